// From a machine with no Python to a running server, and every way in which that can go wrong.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { scenarios } from "./scenario.ts";
import { python, VSCode } from "./vscode.ts";
import { eventually } from "./workbench.ts";

const code = new VSCode();
code.addPythonExtension(path.join(code.folder, ".venv/bin/python"));
const window = await code.start("main.fg");
const scenario = scenarios(window, async () => {});
const environments = () => fs.readdirSync(path.join(code.storage, "servers"));

async function onlyMessageIs(pattern) {
  await window.sees(window.notifications, pattern);
  await window.serverIs("failed");
  await eventually(async () => assert.equal(await window.notifications.count(), 1));
}

const click = (button) => window.notifications.getByRole("button", { name: button }).click();

function python3Is(script) {
  fs.rmSync(path.join(code.bin, "python3"), { force: true });
  if (script) fs.writeFileSync(path.join(code.bin, "python3"), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  else code.putPythonOnPath();
}

scenario("with no Python there is one message, and the file is still highlighted", async () => {
  await onlyMessageIs(/Get Python.*Forge needs Python 3\.11 or later, and none was found\./);
  assert.ok((await window.editor.locator(".view-line").first().locator("span span").count()) > 4);
  await window.lens("Run File");
  await window.screenshot("no-python");
  await onlyMessageIs(/none was found/);
});

scenario("an old Python is named", async () => {
  python3Is(`echo '{"executable": "python3", "major": 3, "minor": 10, "standard": true}'`);
  await click("Try Again");
  await onlyMessageIs(/python3 is Python 3\.10\./);
});

scenario("a failed install gives its reason, and the log has the rest", async () => {
  const answer = JSON.stringify({ executable: path.join(code.bin, "python3"), major: 3, minor: 12, standard: true });
  python3Is(`case "$*" in *venv*) echo "No space left on device" >&2; exit 1;; esac; echo '${answer}'`);
  await click("Try Again");
  await onlyMessageIs(/could not be installed for Python 3\.12: No space left on device/);
  assert.deepEqual(environments(), []);
  await click("Show Log");
  await window.sees(window.page.locator(".part.panel .view-lines"), /-m venv --without-pip/);
  await window.press("Control+J");
});

scenario("the first start needs Python alone, and no workspace file shadows a module", async () => {
  for (const name of ["forge_ls.py", "json.py", "venv.py"]) code.write(name, "raise SystemExit('shadowed')");
  python3Is(undefined);
  await window.statusBar.getByText("forge-ls").click();
  await window.row("Restart Language Server").click();
  await window.sees(window.notifications, /Preparing Forge: installing the server/);
  await window.editor.click();
  await window.screenshot("first-start");
  await window.serverIs("running");
  await window.goTo(code.read("main.fg"), "emp.ci¦ty");
  await window.hover(/emp\.addr\.city/);
  assert.equal(environments().length, 1);
});

scenario("a crashed server comes back twice, and then asks", async () => {
  const before = environments();
  const killed = [];
  while (killed.length < 3) {
    await eventually(() => assert.equal(code.processes("--stdio").filter((id) => !killed.includes(id)).length, 1));
    await window.serverIs("running");
    assert.equal(await window.notifications.count(), 0);
    killed.push(code.processes("--stdio")[0]);
    process.kill(killed.at(-1), "SIGKILL");
  }
  await onlyMessageIs(/crashed 3 times/);
  await window.screenshot("crash");
  await click("Restart");
  await window.serverIs("running");
  assert.deepEqual(environments(), before);
});

scenario("a damaged environment is mended by Reinstall", async () => {
  const [damaged] = environments();
  const [main] = fs.globSync(path.join(code.storage, "servers", damaged, "lib/*/site-packages/forge_ls/__main__.py"));
  fs.rmSync(main);
  await window.command("Forge: Restart Language Server");
  await onlyMessageIs(/could not start/);
  await click("Reinstall");
  await window.serverIs("running");
  assert.equal(environments().length, 1);
  assert.notEqual(environments()[0], damaged);
});

scenario("the Python extension's choice is used, and nothing is installed into it", async () => {
  const venv = path.join(code.folder, ".venv");
  execFileSync(python, ["-m", "venv", "--without-pip", venv]);
  const before = fs.readdirSync(venv, { recursive: true });
  python3Is("exit 1");
  const [earlier] = code.processes("--stdio");
  await window.command("Forge: Restart Language Server");
  await eventually(() =>
    assert.deepEqual(
      code.processes("--stdio").map((id) => id === earlier),
      [false],
    ),
  );
  await window.serverIs("running");
  assert.deepEqual(fs.readdirSync(venv, { recursive: true }), before);
});

scenario("a setting names another server, and takes effect at once", async () => {
  code.write(".vscode/settings.json", JSON.stringify({ "forge.serverPath": python }));
  await onlyMessageIs(/forge\.serverPath names .*, but it is not forge-ls\./);

  const bundled = path.join(code.storage, "servers", environments()[0], "bin/forge-ls");
  code.write("tools/my forge-ls", `#!/bin/sh\necho "$1" >> "$0.log"\nexec '${bundled}' "$@"\n`, 0o755);
  code.write(".vscode/settings.json", JSON.stringify({ "forge.serverPath": "tools/my forge-ls" }));
  await window.serverIs("running");
  assert.equal(code.read("tools/my forge-ls.log"), "--version\n--stdio\n");
});
