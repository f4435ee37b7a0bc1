// The Test Explorer's three profiles, and the commands behind the server's test lenses.

import * as vscode from "vscode";
import { Failure } from "../failure.ts";
import { registerCommand, showFailure } from "../messages.ts";
import { messageOf } from "../process.ts";
import { fileToRun, requireTrust, saveSources } from "../run/preparation.ts";
import type { Server } from "../server/server.ts";
import { Coverage } from "./coverage.ts";
import { Discovery } from "./discovery.ts";
import { debugTests, runTests } from "./launch.ts";
import { FileReport } from "./report.ts";

const { Run, Debug, Coverage: WithCoverage } = vscode.TestRunProfileKind;

const itemsOf = (collection: vscode.TestItemCollection): vscode.TestItem[] => [...collection].map(([, item]) => item);

function requestedTests(file: vscode.TestItem, { include, exclude }: vscode.TestRunRequest): vscode.TestItem[] {
  const lists = (items: readonly vscode.TestItem[], test: vscode.TestItem): boolean =>
    items.includes(test) || items.includes(file);
  return itemsOf(file.children).filter((test) => (!include || lists(include, test)) && !lists(exclude ?? [], test));
}

export function registerTestExplorer(server: Server, log: vscode.LogOutputChannel): vscode.Disposable {
  const controller = vscode.tests.createTestController("forge", "Forge");
  const discovery = new Discovery(controller, server, log);
  const coveredLines = new WeakMap<vscode.FileCoverage, vscode.StatementCoverage[]>();
  controller.refreshHandler = () => discovery.refreshAll();

  function showCoverage(run: vscode.TestRun, coverage: Coverage): void {
    for (const [file, lines] of coverage.files) {
      const details = [...lines].map(
        ([line, ran]) => new vscode.StatementCoverage(ran, new vscode.Position(line - 1, 0)),
      );
      const summary = vscode.FileCoverage.fromDetails(vscode.Uri.file(file), details);
      coveredLines.set(summary, details);
      run.addCoverage(summary);
    }
  }

  async function execute(request: vscode.TestRunRequest): Promise<void> {
    requireTrust();
    await saveSources();
    await discovery.settle();
    const forgeLs = await server.command();
    const run = controller.createTestRun(request);
    const coverage = new Coverage();
    const reports = itemsOf(controller.items).flatMap((file) => {
      const tests = requestedTests(file, request);
      return file.uri && tests.length > 0 ? [new FileReport(run, coverage, file.uri, tests)] : [];
    });
    const kind = request.profile?.kind;
    let goOn = true;
    for (const report of reports) {
      try {
        if (!goOn || run.token.isCancellationRequested) report.skipTheRest();
        else if (kind === Debug) goOn = await debugTests(report, run.token);
        else await runTests(forgeLs, report, kind === WithCoverage, run.token);
      } catch (error) {
        report.failTheRest(messageOf(error));
      }
    }
    showCoverage(run, coverage);
    run.end();
  }

  function addProfile(label: string, kind: vscode.TestRunProfileKind): vscode.TestRunProfile {
    const handler = (request: vscode.TestRunRequest): Promise<void> =>
      execute(request).catch((error: unknown) => void showFailure(error));
    return controller.createRunProfile(label, kind, handler, true);
  }

  function registerLensCommand(id: string, profile: vscode.TestRunProfile): vscode.Disposable {
    return registerCommand(id, async (uri: string, name: string) => {
      const file = await fileToRun(vscode.Uri.parse(uri));
      if (!file) return;
      await discovery.refresh(file);
      const test = controller.items.get(file.toString())?.children.get(name);
      if (!test) throw new Failure(`${name} is not one of this project's tests.`);
      const [continuous, preserveFocus] = [false, false];
      await execute(new vscode.TestRunRequest([test], undefined, profile, continuous, preserveFocus));
    });
  }

  addProfile("Coverage", WithCoverage).loadDetailedCoverage = (_, summary) =>
    Promise.resolve(coveredLines.get(summary) ?? []);
  return vscode.Disposable.from(
    controller,
    discovery,
    registerLensCommand("forge.runTest", addProfile("Run", Run)),
    registerLensCommand("forge.debugTest", addProfile("Debug", Debug)),
  );
}
