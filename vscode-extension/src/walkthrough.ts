import * as vscode from "vscode";
import { registerCommand } from "./messages.ts";

/** The walkthrough's button opens an unsaved copy of the example, with the cursor on its outermost type. */
export function registerWalkthrough(extension: vscode.Uri): vscode.Disposable {
  return registerCommand("forge.openExample", async () => {
    const bytes = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(extension, "walkthrough", "example.fg"));
    const content = Buffer.from(bytes).toString();
    const document = await vscode.workspace.openTextDocument({ language: "forge", content });
    const cursor = document.positionAt(content.indexOf("Employee"));
    await vscode.window.showTextDocument(document, {
      viewColumn: vscode.ViewColumn.Beside,
      selection: new vscode.Range(cursor, cursor),
    });
  });
}
