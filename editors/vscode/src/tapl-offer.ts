// Offers to open a `.f` file as lamlens, if it looks like one of TAPL's.

import * as vscode from "vscode";
import { hasChoice } from "./calculus-choices";
import { looksLikeTapl } from "./tapl";

const SAMPLE_LINES = 200;
const [ONCE, ALWAYS] = ["Open with lamlens", "Always in This Workspace"];

/** Each file is asked about once in a window. */
const asked = new Set<string>();

/** Says whether the user has just taken the offer. */
export async function offerForTapl(document: vscode.TextDocument): Promise<boolean> {
  const uri = document.uri.toString();
  if (!document.fileName.endsWith(".f") || document.languageId === "lamlens" || asked.has(uri))
    return false;
  if (!looksLikeTapl(document.getText(new vscode.Range(0, 0, SAMPLE_LINES, 0)))) return false;
  // A calculus that has been chosen for it is an answer that was given before.
  if (hasChoice(document.uri.fsPath)) {
    await vscode.languages.setTextDocumentLanguage(document, "lamlens");
    return false;
  }
  asked.add(uri);
  const choices =
    vscode.workspace.getWorkspaceFolder(document.uri) === undefined ? [ONCE] : [ONCE, ALWAYS];
  const name = vscode.workspace.asRelativePath(document.uri).replace(/[[\]]/g, "");
  const choice = await vscode.window.showInformationMessage(
    `${name} looks like a program for TAPL's checkers.`,
    ...choices,
  );
  if (choice === undefined) return false;
  await vscode.languages.setTextDocumentLanguage(document, "lamlens");
  if (choice === ALWAYS) {
    const files = vscode.workspace.getConfiguration("files");
    const associations = files.inspect<Record<string, string>>("associations")?.workspaceValue;
    await files.update(
      "associations",
      { ...associations, "*.f": "lamlens" },
      vscode.ConfigurationTarget.Workspace,
    );
  }
  return true;
}
