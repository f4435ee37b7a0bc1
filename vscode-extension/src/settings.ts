import os from "node:os";
import path from "node:path";
import * as vscode from "vscode";

type PathSetting = "pythonPath" | "serverPath" | "run.upstreamPath" | "run.cwd";

/** In an untrusted workspace VS Code gives the user's value alone: see `restrictedConfigurations`. */
function pathSetting(name: PathSetting, resource?: vscode.Uri): { value: string; base: string } {
  const folder = (resource && vscode.workspace.getWorkspaceFolder(resource)) ?? vscode.workspace.workspaceFolders?.[0];
  const base = folder && vscode.workspace.isTrusted ? folder.uri.fsPath : os.homedir();
  const value = vscode.workspace.getConfiguration("forge", resource).get(name, "").trim();
  return {
    base,
    value: value
      .replace(/^(~(?=$|[\\/])|\$\{userHome\})/, () => os.homedir())
      .replace("${workspaceFolder}", () => base),
  };
}

/** A bare name is left for PATH to find; a relative path starts at the workspace folder. */
export function programSetting(name: Exclude<PathSetting, "run.cwd">, resource?: vscode.Uri): string | undefined {
  const { value, base } = pathSetting(name, resource);
  return /[\\/]/.test(value) ? path.resolve(base, value) : value || undefined;
}

export function workingDirectorySetting(resource: vscode.Uri): string | undefined {
  const { value, base } = pathSetting("run.cwd", resource);
  return value ? path.resolve(base, value) : undefined;
}

export function allowsShell(resource?: vscode.Uri): boolean {
  return vscode.workspace.getConfiguration("forge", resource).get("run.allowShell", false);
}

export function shellFlag(resource?: vscode.Uri): string[] {
  return allowsShell(resource) ? ["--allow-run"] : [];
}
