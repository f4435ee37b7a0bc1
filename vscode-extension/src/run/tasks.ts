// Tasks of the type "forge", for tasks.json and the Run Task list.

import { existsSync } from "node:fs";
import path from "node:path";
import * as vscode from "vscode";
import { withArguments } from "../process.ts";
import type { Server } from "../server/server.ts";
import { shellFlag } from "../settings.ts";
import { runCommand } from "./run-file.ts";

interface Definition extends vscode.TaskDefinition {
  command: "run" | "test" | "check";
  file?: string;
  args?: string[];
  cwd?: string;
}

async function createTask(
  server: Server,
  definition: Definition,
  scope: vscode.WorkspaceFolder | vscode.TaskScope,
  name: string,
): Promise<vscode.Task> {
  const folder = typeof scope === "object" ? scope.uri : undefined;
  const start =
    definition.command === "run"
      ? await runCommand(server, folder)
      : withArguments(
          await server.command(),
          definition.command,
          ...(definition.command === "test" ? shellFlag(folder) : []),
        );
  const { program, args } = withArguments(
    start,
    ...(definition.file ? [definition.file] : []),
    ...(definition.args ?? []),
  );
  const execution = new vscode.ProcessExecution(program, [...args], { cwd: definition.cwd });
  const task = new vscode.Task(definition, scope, name, "forge", execution, "$forge");
  task.group = { run: undefined, test: vscode.TaskGroup.Test, check: vscode.TaskGroup.Build }[definition.command];
  task.presentationOptions = { clear: true, echo: false };
  return task;
}

function offeredTasks(server: Server, folder: vscode.WorkspaceFolder): Promise<vscode.Task>[] {
  const offered: [string, Definition][] = [
    ["run the current file", { type: "forge", command: "run", file: "${file}" }],
    ["test", { type: "forge", command: "test" }],
    ["check", { type: "forge", command: "check" }],
  ];
  if (existsSync(path.join(folder.uri.fsPath, "forge.toml"))) offered.push(["run", { type: "forge", command: "run" }]);
  return offered.map(([name, definition]) => createTask(server, definition, folder, name));
}

export function registerTasks(server: Server): vscode.Disposable {
  return vscode.tasks.registerTaskProvider("forge", {
    provideTasks: () =>
      Promise.all((vscode.workspace.workspaceFolders ?? []).flatMap((folder) => offeredTasks(server, folder))),
    resolveTask: (task) =>
      createTask(server, task.definition as Definition, task.scope ?? vscode.TaskScope.Workspace, task.name),
  });
}
