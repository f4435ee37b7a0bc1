// Show Composition: one panel beside the editor, redrawn when a Forge file is saved.

import { randomUUID } from "node:crypto";
import * as vscode from "vscode";
import type { Location } from "vscode-languageclient/node";
import { registerCommand, showFailure } from "../messages.ts";
import { activeForgeEditor } from "../run/preparation.ts";
import type { Server } from "../server/server.ts";
import { renderPage } from "./page.ts";
import type { TypeNode } from "./types.ts";

async function typeAt(
  server: Server,
  uri: string,
  { line, character }: Location["range"]["start"],
): Promise<TypeNode | null> {
  const client = await server.ready();
  return client.sendRequest("forge/composition", { textDocument: { uri }, position: { line, character } });
}

/** The same type as it is now. Edits may have moved it, so it is found again by its name. */
async function typeAgain(server: Server, { name, location }: TypeNode): Promise<TypeNode | null> {
  if (!location) return null;
  const uri = vscode.Uri.parse(location.uri);
  const symbols = await vscode.commands.executeCommand<vscode.DocumentSymbol[] | undefined>(
    "vscode.executeDocumentSymbolProvider",
    uri,
  );
  const symbol = symbols?.find((candidate) => candidate.name === name);
  return symbol ? typeAt(server, location.uri, symbol.selectionRange.start) : null;
}

export function registerComposition(server: Server, extension: vscode.Uri): vscode.Disposable {
  const media = vscode.Uri.joinPath(extension, "media");
  let panel: vscode.WebviewPanel | undefined;
  let shown: { type: TypeNode; targets: Location[] } | undefined;
  let sourceColumn: vscode.ViewColumn | undefined;

  async function goToSource(index: unknown): Promise<void> {
    const target = typeof index === "number" ? shown?.targets[index] : undefined;
    if (!target) return;
    const { uri, range } = (await server.ready()).protocol2CodeConverter.asLocation(target);
    await vscode.window.showTextDocument(uri, { selection: range, viewColumn: sourceColumn });
  }

  function createPanel(): vscode.WebviewPanel {
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const created = vscode.window.createWebviewPanel("forge.composition", "", place, {
      enableScripts: true,
      localResourceRoots: [media],
    });
    created.iconPath = vscode.Uri.joinPath(media, "file.svg");
    created.webview.onDidReceiveMessage((index: unknown) => goToSource(index).catch(showFailure));
    created.onDidDispose(() => {
      panel = shown = undefined;
    });
    return created;
  }

  function draw(into: vscode.WebviewPanel, type: TypeNode): void {
    const asset = (name: string): string => into.webview.asWebviewUri(vscode.Uri.joinPath(media, name)).toString();
    const assets = {
      source: into.webview.cspSource,
      style: asset("composition.css"),
      script: asset("composition.js"),
      nonce: randomUUID(),
    };
    const { markup, targets } = renderPage(type, assets);
    shown = { type, targets };
    into.title = `Composition of ${type.name}`;
    into.webview.html = markup;
  }

  return vscode.Disposable.from(
    { dispose: () => void panel?.dispose() },
    registerCommand("forge.showComposition", async () => {
      const { document, selection, viewColumn } = activeForgeEditor();
      const type = await typeAt(server, document.uri.toString(), selection.active);
      if (!type) {
        void vscode.window.showInformationMessage(
          "Put the cursor on a type, or on a value of one, to see its composition.",
        );
        return;
      }
      sourceColumn = viewColumn;
      if (panel) panel.reveal(undefined, true);
      draw((panel ??= createPanel()), type);
    }),
    vscode.workspace.onDidSaveTextDocument(async (document) => {
      const before = shown?.type;
      if (!before || document.languageId !== "forge") return;
      const now = await typeAgain(server, before).catch(() => null);
      if (now && panel && shown?.type === before && JSON.stringify(now) !== JSON.stringify(before)) draw(panel, now);
    }),
  );
}
