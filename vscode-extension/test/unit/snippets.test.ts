import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";

const EXTENSION = path.join(import.meta.dirname, "../..");
const FORGE_LS = path.join(EXTENSION, "../.venv/bin/forge-ls");
// A member is valid only inside its declaration.
const AROUND = { has: (field) => `struct Outer {\n    ${field}\n}` };

function expand({ prefix, body }) {
  const text = body
    .join("\n")
    .replace(/\$\{\d+:([^}]*)\}/g, "$1")
    .replace(/\t\$\d/g, "\tbody()")
    .replace(/\$\d/g, "")
    .replaceAll("\t", "    ");
  return AROUND[prefix]?.(text) ?? text;
}

for (const spelling of ["classic", "natural"]) {
  test(`the ${spelling} snippets parse, and are already formatted`, () => {
    const snippets = JSON.parse(fs.readFileSync(path.join(EXTENSION, `snippets/${spelling}.json`), "utf8"));
    const input = `${Object.values(snippets).map(expand).join("\n\n")}\n`;
    const { stdout, stderr } = spawnSync(FORGE_LS, ["fmt", "-"], { input, encoding: "utf8" });
    assert.equal(stderr, "");
    assert.equal(stdout, input);
  });
}
