// Installs server/ as the extension does, with the Python that $PYTHON names. It needs no VS Code, so the
// release workflow runs it on every platform.

import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { test } from "node:test";
import { capture, withArguments } from "../src/process.ts";
import { createEnvironment, readBundle, serverIn } from "../src/server/environment.ts";
import { pythonFromSetting } from "../src/server/python.ts";

test("the bundled wheels install with no index, lack no dependency, and run a program", async (t) => {
  const cwd = fs.mkdtempSync(path.join(os.tmpdir(), "forge é $x "));
  t.after(() => fs.rmSync(cwd, { recursive: true }));
  const bundle = await readBundle(path.join(import.meta.dirname, "../server"));
  const python = await pythonFromSetting(process.env.PYTHON ?? "python3", cwd);
  assert.ok(bundle.pythons.includes(`3.${python.minor}`));
  const server = serverIn(await createEnvironment(cwd, bundle, python, { info() {} }, () => {}));
  const options = { cwd, timeout: 120_000 };

  assert.match(await capture({ program: server.program, args: ["-I", "-m", "pip", "check"] }, options), /No broken/);
  const example = path.join(import.meta.dirname, "../walkthrough/example.fg");
  assert.equal(
    (await capture(withArguments(server, "run", example), options)).trim(),
    "Ada works at 1 Mill Lane, Leeds",
  );
});
