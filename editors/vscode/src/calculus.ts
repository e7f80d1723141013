// Shows the active file's calculus in the status bar, and lets the user choose another.

import * as path from "node:path";
import * as vscode from "vscode";
import manifest from "../package.json";
import { remember } from "./calculus-choices";
import { withCalculus } from "./program-text";
import type { CalculusInForce, SuggestedCalculus } from "./protocol";
import type { Server } from "./server";

export const CHOOSE_CALCULUS = "lamlens.chooseCalculus";

const NAMES = manifest.contributes.configuration.properties["lamlens.calculus"].enum;
const WHOLE = "whole language";
/** Where a choice goes that is not for a path. */
const IN_TEXT = "";

export class Calculus implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem(
    "lamlens.calculus",
    vscode.StatusBarAlignment.Right,
    100,
  );

  constructor(private readonly server: Server) {
    this.item.name = "lamlens calculus";
    this.item.tooltip = "Choose this file's calculus";
    this.item.command = CHOOSE_CALCULUS;
  }

  dispose(): void {
    this.item.dispose();
  }

  async refresh(): Promise<void> {
    const document = vscode.window.activeTextEditor?.document;
    const found = document?.languageId === "lamlens" ? await this.inForce(document) : undefined;
    if (document !== vscode.window.activeTextEditor?.document) return;
    this.item.text = `λ ${found?.name === "" ? WHOLE : (found?.name ?? "")}`;
    if (found === undefined) this.item.hide();
    else this.item.show();
  }

  async choose(document: vscode.TextDocument): Promise<void> {
    const current = await this.inForce(document);
    if (current === undefined) return;
    if (current.origin === "imposed") {
      await explainImposed(current.name);
      return;
    }
    if (current.origin === "worksheet") {
      void vscode.window.showInformationMessage(
        "A worksheet is marked in the calculus that its text names, so no other can be chosen for it.",
      );
      return;
    }
    const name = await pickName(current.name, await this.suggested(document));
    if (name === undefined) return;
    const isInText = current.origin === "directive" || document.uri.scheme !== "file";
    const file = document.uri.fsPath;
    const target = isInText ? IN_TEXT : await pickTarget(file, name);
    if (target === IN_TEXT) await writeDirective(document, name);
    else if (target !== undefined) await remember(name, target, file);
  }

  /** Gives one of TAPL's files the calculus that it seems to be for, and says so. */
  async chooseForTapl(document: vscode.TextDocument): Promise<void> {
    if ((await this.inForce(document))?.origin !== "choice" || document.uri.scheme !== "file")
      return;
    const { byFolder, byChecking } = await this.suggested(document);
    const [name, file] = [byFolder ?? byChecking, document.uri.fsPath];
    if (name === null) return;
    await remember(name, byFolder === null ? file : path.dirname(file), file);
    const message =
      byFolder === null
        ? `This file now has the calculus ${name}, under which it has no errors.`
        : `The files of this folder now have the calculus ${name}, after its name.`;
    if (await vscode.window.showInformationMessage(message, "Choose Another"))
      await this.choose(document);
  }

  private async inForce({ uri }: vscode.TextDocument): Promise<CalculusInForce | undefined> {
    const found = await this.server.ask<CalculusInForce>("lamlens/calculus", {
      uri: uri.toString(),
    });
    return "message" in found ? undefined : found;
  }

  private async suggested({ uri }: vscode.TextDocument): Promise<SuggestedCalculus> {
    const found = await this.server.ask<SuggestedCalculus>("lamlens/suggestCalculus", {
      uri: uri.toString(),
    });
    return "message" in found ? { byFolder: null, byChecking: null } : found;
  }
}

async function explainImposed(name: string): Promise<void> {
  const message = `The setting lamlens.calculus gives every file the calculus ${name}. Empty it to choose one for each file.`;
  if (await vscode.window.showInformationMessage(message, "Open Setting"))
    await vscode.commands.executeCommand("workbench.action.openSettings", "lamlens.calculus");
}

async function pickName(
  current: string,
  { byFolder, byChecking }: SuggestedCalculus,
): Promise<string | undefined> {
  const remarks: [string | null, string][] = [
    [byFolder, "the folder's name"],
    [byChecking, "the file has no errors under it"],
    [current, "in force"],
  ];
  const ordered = new Set([...remarks.flatMap(([name]) => name ?? []), ...NAMES]);
  const items = [...ordered].map((name) => ({
    name,
    label: name === "" ? WHOLE : name,
    description: remarks.flatMap(([own, remark]) => (own === name ? remark : [])).join(", "),
  }));
  const placeHolder = "The whole language, or the type system of one of TAPL's checkers";
  return (await vscode.window.showQuickPick(items, { placeHolder }))?.name;
}

async function pickTarget(file: string, name: string): Promise<string | undefined> {
  const folder = path.dirname(file);
  const items = [
    { target: file, label: "For this file", description: "kept in the editor's settings" },
    { target: folder, label: "For this folder", description: path.basename(folder) },
    {
      target: IN_TEXT,
      label: "Write it in the file",
      description: "so that it holds in a shell too",
    },
  ];
  // No directive stands for the whole language.
  const offered = items.filter(({ target }) => target !== IN_TEXT || name !== "");
  return (await vscode.window.showQuickPick(offered, { placeHolder: "Where is it to hold?" }))
    ?.target;
}

async function writeDirective(document: vscode.TextDocument, name: string): Promise<void> {
  const change = withCalculus(document.getText(), name === "" ? "" : `#calculus ${name}`);
  const range = new vscode.Range(
    document.positionAt(change.start),
    document.positionAt(change.end),
  );
  const edit = new vscode.WorkspaceEdit();
  edit.replace(document.uri, range, change.text);
  await vscode.workspace.applyEdit(edit);
}
