// Keeps the Test Explorer's tree, of files and their @test functions, in step with editors and the disk.

import path from "node:path";
import * as vscode from "vscode";
import type * as lsp from "vscode-languageclient/node";
import { messageOf } from "../process.ts";
import type { Server } from "../server/server.ts";

interface FoundTest {
  name: string;
  range: lsp.Range;
  selectionRange: lsp.Range;
  skipped: boolean;
}

const TYPING_PAUSE_MS = 300;
const NOT_OURS = ["forge_modules", "node_modules", ".git", ".venv"];

export class Discovery implements vscode.Disposable {
  private readonly controller: vscode.TestController;
  private readonly server: Server;
  private readonly log: vscode.LogOutputChannel;
  private readonly pauses = new Map<string, NodeJS.Timeout>();
  private readonly listeners: vscode.Disposable;

  constructor(controller: vscode.TestController, server: Server, log: vscode.LogOutputChannel) {
    this.controller = controller;
    this.server = server;
    this.log = log;
    const watcher = vscode.workspace.createFileSystemWatcher("**/*.fg");
    // A deleted or renamed folder is reported once, under its own name.
    const everything = vscode.workspace.createFileSystemWatcher("**", true, true, false);
    const afterEdit = (document: vscode.TextDocument): void => {
      if (document.languageId === "forge" || controller.items.get(document.uri.toString()))
        this.refreshSoon(document.uri);
    };
    this.listeners = vscode.Disposable.from(
      watcher,
      everything,
      watcher.onDidCreate((uri) => this.refreshSoon(uri)),
      watcher.onDidChange((uri) => this.refreshSoon(uri)),
      everything.onDidDelete((uri) => this.forget(uri)),
      vscode.workspace.onDidOpenTextDocument(afterEdit),
      vscode.workspace.onDidCloseTextDocument(afterEdit),
      vscode.workspace.onDidChangeTextDocument((event) => afterEdit(event.document)),
      vscode.workspace.onDidRenameFiles(() => this.refreshAll()),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.refreshAll()),
      server.onDidChangeState((state) => state.kind === "running" && this.refreshAll()),
    );
  }

  dispose(): void {
    this.listeners.dispose();
    this.pauses.forEach(clearTimeout);
  }

  async refreshAll(): Promise<void> {
    const onDisk = await vscode.workspace.findFiles("**/*.fg", `**/{${NOT_OURS.join(",")}}/**`);
    const open = vscode.workspace.textDocuments.filter((document) => document.languageId === "forge");
    const uris = new Map([...onDisk, ...open.map((document) => document.uri)].map((uri) => [uri.toString(), uri]));
    for (const [id] of [...this.controller.items]) if (!uris.has(id)) this.controller.items.delete(id);
    for (const uri of uris.values()) await this.refresh(uri);
  }

  /** Takes in the edits whose pause has not ended yet. */
  async settle(): Promise<void> {
    await Promise.all([...this.pauses.keys()].map((id) => this.refresh(vscode.Uri.parse(id))));
  }

  private refreshSoon(uri: vscode.Uri): void {
    clearTimeout(this.pauses.get(uri.toString()));
    this.pauses.set(
      uri.toString(),
      setTimeout(() => void this.refresh(uri), TYPING_PAUSE_MS),
    );
  }

  async refresh(uri: vscode.Uri): Promise<void> {
    clearTimeout(this.pauses.get(uri.toString()));
    this.pauses.delete(uri.toString());
    const folders = vscode.workspace.getWorkspaceFolder(uri)
      ? vscode.workspace.asRelativePath(uri, false).split("/")
      : [];
    if (uri.scheme !== "file" || folders.some((folder) => NOT_OURS.includes(folder))) return;
    try {
      this.show(uri, (await mayHoldTests(uri)) ? await this.ask(uri) : []);
    } catch (error) {
      this.log.debug(`No tests read from ${uri.fsPath}: ${messageOf(error)}`);
    }
  }

  private async ask(uri: vscode.Uri): Promise<FoundTest[]> {
    const client = await this.server.ready();
    return client.sendRequest("forge/tests", { textDocument: { uri: uri.toString() } });
  }

  private show(uri: vscode.Uri, tests: FoundTest[]): void {
    if (tests.length === 0) {
      this.controller.items.delete(uri.toString());
      return;
    }
    const file = this.controller.items.get(uri.toString()) ?? this.addFile(uri);
    const byName = new Map(tests.map((test) => [test.name, test]));
    file.children.replace(
      [...byName.values()].map(({ name, range, selectionRange, skipped }) => {
        const item = file.children.get(name) ?? this.controller.createTestItem(name, name, uri);
        item.range = new vscode.Range(selectionRange.start.line, 0, range.end.line, range.end.character);
        item.description = skipped ? "@skip" : undefined;
        return item;
      }),
    );
  }

  private addFile(uri: vscode.Uri): vscode.TestItem {
    const file = this.controller.createTestItem(uri.toString(), path.basename(uri.fsPath), uri);
    const folder = path.dirname(vscode.workspace.asRelativePath(uri));
    file.description = folder === "." ? undefined : folder;
    this.controller.items.add(file);
    return file;
  }

  private forget(deleted: vscode.Uri): void {
    for (const [id] of [...this.controller.items]) {
      if (`${id}/`.startsWith(`${deleted.toString()}/`)) this.controller.items.delete(id);
    }
  }
}

/** Spares the server the parsing of every file in a large workspace. */
async function mayHoldTests(uri: vscode.Uri): Promise<boolean> {
  const open = vscode.workspace.textDocuments.find((document) => document.uri.toString() === uri.toString());
  if (!open && !vscode.workspace.getWorkspaceFolder(uri)) return false;
  const text =
    open?.getText() ??
    (await vscode.workspace.fs.readFile(uri).then(
      (bytes) => Buffer.from(bytes).toString(),
      () => "",
    ));
  return /@\s*test\b/.test(text);
}
