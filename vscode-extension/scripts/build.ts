// Bundles the extension, and writes the generated files that the .vsix carries.

import { build } from "esbuild";
import fs from "node:fs";
import path from "node:path";
import { forgeGrammar, markdownGrammar } from "../syntaxes/forge.ts";

process.chdir(path.join(import.meta.dirname, ".."));

const { metafile } = await build({
  entryPoints: ["src/extension.ts"],
  outfile: "dist/extension.cjs",
  bundle: true,
  minify: true,
  platform: "node",
  target: "node20",
  external: ["vscode"],
  metafile: true,
});

function notice(packageFolder: string): string {
  const licence = fs.readdirSync(packageFolder).find((name) => /^licen[cs]e/i.test(name));
  if (!licence) throw new Error(`${packageFolder} is bundled, and has no licence file`);
  return `${path.basename(packageFolder)}\n\n${fs.readFileSync(path.join(packageFolder, licence), "utf8")}`;
}

/** VS Code loads a README's pictures over HTTPS alone, so only a build in a GitHub repository can keep them. */
function packagedReadme(): string {
  const readme = fs.readFileSync("README.md", "utf8");
  const { GITHUB_REPOSITORY: repository, GITHUB_SHA: commit } = process.env;
  if (!repository || !commit) return readme.replace(/^!\[.*\s+/gm, "").replace(/\[([^\]]*)\]\(\.\.\/[^)]*\)/g, "$1");
  return readme.replace(/\]\(\.\.\/(docs\/images\/)?/g, (_, images?: string) =>
    images
      ? `](https://github.com/${repository}/raw/${commit}/${images}`
      : `](https://github.com/${repository}/blob/${commit}/`,
  );
}

const bundled = Object.keys(metafile.inputs).flatMap(
  (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
);
const notices = [...new Set(bundled)].map(notice);
notices.push("Each wheel in server/ holds its own licence, in its .dist-info folder.\n");
fs.writeFileSync("ThirdPartyNotices.txt", notices.join(`\n${"-".repeat(80)}\n\n`));
fs.writeFileSync("dist/README.md", packagedReadme());
fs.copyFileSync("../LICENSE", "LICENSE");
fs.writeFileSync("syntaxes/forge.tmLanguage.json", JSON.stringify(forgeGrammar, null, 2));
fs.writeFileSync("syntaxes/markdown.tmLanguage.json", JSON.stringify(markdownGrammar, null, 2));
