/** Markup that is safe to insert. Only the `html` tag makes it. */
export interface Html {
  readonly markup: string;
}

type Part = string | number | Html | Html[];

function render(part: Part): string {
  if (Array.isArray(part)) return part.map(render).join("");
  if (typeof part === "object") return part.markup;
  return String(part).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template tag that escapes every string put into it. */
export function html(literals: TemplateStringsArray, ...parts: Part[]): Html {
  return { markup: literals.map((literal, index) => literal + render(parts[index] ?? "")).join("") };
}
