const editor = acquireVsCodeApi();

document.addEventListener("click", (event) => {
  const link = event.target.closest("[data-target]");
  if (link) editor.postMessage(Number(link.dataset.target));
});
