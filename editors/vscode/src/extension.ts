// The extension is thin: what it knows about the language comes from the server.

import * as vscode from "vscode";
import { Blanks } from "./blanks";
import { Calculus, CHOOSE_CALCULUS } from "./calculus";
import { followRenames } from "./calculus-choices";
import { Panel, VIEW_TYPE } from "./panel";
import { VIEWS } from "./panel-model";
import { NEXT_BLANK, type Target, type View } from "./protocol";
import { Server } from "./server";
import { SteadyLenses } from "./steady-lenses";
import { offerForTapl } from "./tapl-offer";
import { Typing } from "./typing";

let server: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const lenses = new SteadyLenses();
  const log = vscode.window.createOutputChannel("lamlens", { log: true });
  const started = (server = new Server(context, log, {
    didOpen: async (document, next): Promise<void> => {
      await next(document);
      void blanks.refresh(document);
    },
    didChange: async (change, next): Promise<void> => {
      await next(change);
      void blanks.refresh(change.document);
    },
    // These are asked for after any change: to a text, to an import on the disk, or to a setting.
    provideDiagnostics: (document, previous, token, next) => {
      panel.model.refreshSoon();
      void calculus.refresh();
      return next(document, previous, token);
    },
    provideCodeLenses: async (
      document,
      token,
      next,
    ): Promise<vscode.CodeLens[] | null | undefined> => {
      const found = await next(document, token);
      return found && !token.isCancellationRequested ? lenses.steadied(document, found) : found;
    },
    executeCommand: async (command, args, next): Promise<unknown> => {
      const view = VIEWS.get(command);
      if (view === undefined && command !== NEXT_BLANK) {
        const running = { location: vscode.ProgressLocation.Window, title: "lamlens: running" };
        return vscode.window.withProgress(running, () =>
          Promise.resolve<unknown>(next(command, args)),
        );
      }
      const [{ uri, position, range }] = args as [Target];
      const { start, end } = range ?? { start: position, end: position };
      const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
      if (view === undefined) return blanks.goToNext(document, position);
      return panel.show(
        view,
        document,
        new vscode.Range(start.line, start.character, end.line, end.character),
      );
    },
  }));
  const panel: Panel = new Panel(context, started);
  const calculus: Calculus = new Calculus(started);
  const blanks: Blanks = new Blanks(started);
  const showAtCursor = (view: View) => (editor: vscode.TextEditor) =>
    void panel.show(view, editor.document, editor.selection);
  const typing = new Typing();
  // The extension also wakes for `.f` files, which may turn out to need no server.
  const onOpen = async (document: vscode.TextDocument): Promise<void> => {
    if (document.languageId === "lamlens") await started.ensureStarted();
    else if (await offerForTapl(document)) await calculus.chooseForTapl(document);
  };
  context.subscriptions.push(
    log,
    panel,
    blanks,
    calculus,
    vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, panel),
    vscode.commands.registerTextEditorCommand(
      CHOOSE_CALCULUS,
      ({ document }) => void calculus.choose(document),
    ),
    vscode.commands.registerTextEditorCommand(
      "lamlens.goToNextBlank",
      ({ document, selection }) => void blanks.goToNext(document, selection.start),
    ),
    vscode.window.onDidChangeVisibleTextEditors(() => {
      blanks.draw();
      started.refreshLenses();
    }),
    vscode.window.onDidChangeActiveTextEditor(() => {
      blanks.draw();
      started.refreshLenses();
      void calculus.refresh();
    }),
    vscode.commands.registerTextEditorCommand("lamlens.showDerivation", showAtCursor("derivation")),
    vscode.commands.registerTextEditorCommand("lamlens.showSteps", showAtCursor("steps")),
    vscode.commands.registerCommand("lamlens.restartServer", () => started.restart()),
    vscode.commands.registerCommand("lamlens.showLog", () => {
      log.show(true);
    }),
    vscode.commands.registerCommand("lamlens.openTour", () => openTour(context)),
    vscode.commands.registerCommand("lamlens.openWalkthrough", () =>
      vscode.commands.executeCommand(
        "workbench.action.openWalkthrough",
        `${context.extension.id}#start`,
      ),
    ),
    vscode.workspace.onDidOpenTextDocument(onOpen),
    vscode.workspace.onDidRenameFiles(followRenames),
    vscode.workspace.onDidRenameFiles((renamed) => panel.onRename(renamed)),
    vscode.window.onDidChangeTextEditorSelection((change) => {
      panel.onSelect(change);
    }),
    vscode.workspace.onDidChangeTextDocument(async (change) => {
      lenses.onChange(change);
      panel.onChange(change);
      await typing.onChange(change);
    }),
    // Granting trust changes this setting too, if the workspace sets it.
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("lamlens.server.path")) await started.restart();
    }),
  );
  for (const document of vscode.workspace.textDocuments) void onOpen(document);
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}

/** The tour opens as an untitled copy, to be edited freely. */
async function openTour(context: vscode.ExtensionContext): Promise<void> {
  const bytes = await vscode.workspace.fs.readFile(
    vscode.Uri.joinPath(context.extensionUri, "out", "tour.lam"),
  );
  const content = new TextDecoder().decode(bytes);
  // A page that is no text, such as the walkthrough, stays in view.
  const isBeside =
    vscode.window.tabGroups.activeTabGroup.activeTab !== undefined &&
    vscode.window.activeTextEditor === undefined;
  await vscode.window.showTextDocument(
    await vscode.workspace.openTextDocument({ language: "lamlens", content }),
    isBeside ? vscode.ViewColumn.Beside : vscode.ViewColumn.Active,
  );
}
