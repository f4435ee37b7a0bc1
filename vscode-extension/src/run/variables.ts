import { Failure } from "../failure.ts";

const VARIABLE =
  /\$\{(?:(?:env|config|command|input|extensionInstallFolder):|workspace|file|relativeFile|cwd|userHome|lineNumber|columnNumber|selectedText|exec|pathSeparator|defaultBuildTask|\/)[^}]*\}/;

/** VS Code replaces its variables in all that a terminal starts, `${command:…}` too, and has no escape for them. */
export function refuseVariables(texts: readonly string[]): void {
  for (const text of texts) {
    const variable = VARIABLE.exec(text);
    if (variable) throw new Failure(`Cannot run with "${text}": VS Code would replace ${variable[0]} in it.`);
  }
}
