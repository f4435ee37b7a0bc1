// The server's private virtual environments: one for each bundle and Python, in the extension's storage.
// Each install gets a new folder and marks it ready last, so windows that start together need no lock.

import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import fs from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { Failure } from "../failure.ts";
import { capture, type Command, type Log, messageOf, withArguments } from "../process.ts";
import type { Python } from "./python.ts";

/** server/bundle.json, which scripts/bundle_server.py writes, and the folder it is in. */
export interface Bundle {
  readonly folder: string;
  readonly id: string;
  readonly wheel: string;
  readonly pip: string;
  readonly pythons: string[];
}

const READY = "ready";
const KEPT_UNUSED_MS = 30 * 24 * 3600_000;
const STEP_TIMEOUT_MS = 10 * 60_000;

export async function readBundle(folder: string): Promise<Bundle> {
  const manifest = await fs.readFile(path.join(folder, "bundle.json"), "utf8").catch(() => {
    throw new Failure(
      "This build of the Forge extension carries no server. Name one in forge.serverPath.",
      "chooseServer",
    );
  });
  return { ...(JSON.parse(manifest) as Omit<Bundle, "folder">), folder };
}

function prefixOf(bundle: Bundle, python: Python): string {
  const hash = createHash("sha256").update(`${bundle.id} ${python.executable}`).digest("hex");
  return `${python.major}.${python.minor}-${hash.slice(0, 8)}-`;
}

/** `-I` keeps the working directory, PYTHONPATH and the user's packages from shadowing any module. */
function pythonIn(environment: string): Command {
  const program = path.join(environment, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");
  return { program, args: ["-I"] };
}

export function serverIn(environment: string): Command {
  return withArguments(pythonIn(environment), "-m", "forge_ls");
}

async function environmentsIn(storage: string): Promise<string[]> {
  return (await fs.readdir(storage)).sort().map((name) => path.join(storage, name));
}

export async function findEnvironment(storage: string, bundle: Bundle, python: Python): Promise<string | undefined> {
  const found = (await environmentsIn(storage)).find(
    (folder) =>
      path.basename(folder).startsWith(prefixOf(bundle, python)) &&
      existsSync(path.join(folder, READY)) &&
      existsSync(pythonIn(folder).program),
  );
  if (found) await fs.utimes(found, new Date(), new Date());
  return found;
}

export async function createEnvironment(
  storage: string,
  bundle: Bundle,
  python: Python,
  log: Log,
  report: (step: string) => void,
): Promise<string> {
  const version = `${python.major}.${python.minor}`;
  const offline = bundle.pythons.includes(version);
  const environment = await fs.mkdtemp(path.join(storage, prefixOf(bundle, python)));
  // Offline, none of the user's pip settings apply. Online, they name the index and the proxy.
  const env = offline ? { ...process.env, PIP_CONFIG_FILE: os.devNull } : process.env;
  const run = (command: Command): Promise<string> =>
    capture(command, { cwd: storage, timeout: STEP_TIMEOUT_MS, env, log });
  const bundled = (name: string): string => path.join(bundle.folder, name);
  try {
    report(`creating an environment for Python ${version}`);
    // Debian and Ubuntu ship Python without ensurepip, so pip runs from its wheel.
    await run({ program: python.executable, args: ["-I", "-m", "venv", "--without-pip", environment] });
    report(offline ? "installing the server" : `downloading the server's libraries for Python ${version}`);
    const pip = withArguments(pythonIn(environment), path.join(bundled(bundle.pip), "pip"), "install");
    const source = offline ? ["--isolated", "--no-index"] : ["--no-user"];
    const options = ["--quiet", "--disable-pip-version-check", "--no-compile", "--only-binary=:all:"];
    await run(
      withArguments(
        pip,
        ...source,
        ...options,
        "--find-links",
        bundle.folder,
        bundled(bundle.wheel),
        bundled(bundle.pip),
      ),
    );
    await fs.writeFile(path.join(environment, READY), "");
    return environment;
  } catch (error) {
    await removeEnvironment(environment);
    const message = `The Forge server could not be installed for Python ${version}: ${messageOf(error)}`;
    throw new Failure(message, "showLog", "retry", "choosePython");
  }
}

export async function removeEnvironment(environment: string): Promise<void> {
  await fs.rm(path.join(environment, READY), { force: true });
  // Windows keeps the files of a running server; they go with the next clean-up.
  await fs.rm(environment, { recursive: true, force: true }).catch(() => undefined);
}

/** Another window may still run an older extension, so an environment goes only after a month unused. */
export async function removeUnusedEnvironments(storage: string): Promise<void> {
  for (const environment of await environmentsIn(storage)) {
    const { mtimeMs } = await fs.stat(environment);
    if (Date.now() - mtimeMs > KEPT_UNUSED_MS) await removeEnvironment(environment);
  }
}
