// The setting `lamlens.calculi`, which remembers a calculus for a file or a folder.

import * as path from "node:path";
import * as vscode from "vscode";

type Choices = Record<string, string>;

const setting = (): vscode.WorkspaceConfiguration => vscode.workspace.getConfiguration("lamlens");

function isWithin(file: string, folder: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}

function pathsOf(key: string): string[] {
  const roots = vscode.workspace.workspaceFolders ?? [];
  return path.isAbsolute(key) ? [key] : roots.map(({ uri }) => path.join(uri.fsPath, key));
}

function relativeKey(root: string, absolute: string): string {
  return path.relative(root, absolute).replaceAll(path.sep, "/") || ".";
}

export function hasChoice(file: string): boolean {
  const keys = Object.keys(setting().get<Choices>("calculi") ?? {});
  return keys.flatMap(pathsOf).some((chosen) => isWithin(file, chosen));
}

/**
 * A path in a workspace of one folder is kept there, relative to it, so that it goes with the
 * folder. A choice for a folder replaces that of `file`, which would hide it.
 */
export async function remember(name: string, target: string, file: string): Promise<void> {
  const [root, ...others] = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => uri.fsPath);
  const isLocal = root !== undefined && others.length === 0 && isWithin(target, root);
  const keyOf = (absolute: string): string => (isLocal ? relativeKey(root, absolute) : absolute);
  const { workspaceValue, globalValue } = setting().inspect<Choices>("calculi") ?? {};
  const kept = Object.entries((isLocal ? workspaceValue : globalValue) ?? {}).filter(
    ([key]) => key !== keyOf(file),
  );
  const scope = isLocal ? vscode.ConfigurationTarget.Workspace : vscode.ConfigurationTarget.Global;
  await setting().update("calculi", { ...Object.fromEntries(kept), [keyOf(target)]: name }, scope);
}

/** A choice moves with its file or folder. */
export async function followRenames({ files }: vscode.FileRenameEvent): Promise<void> {
  const moved = (key: string): string => {
    const root = path.isAbsolute(key)
      ? undefined
      : vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
    const chosen = root === undefined ? key : path.join(root, key);
    const move = files.find(({ oldUri }) => isWithin(chosen, oldUri.fsPath));
    if (move === undefined) return key;
    const now = path.join(move.newUri.fsPath, path.relative(move.oldUri.fsPath, chosen));
    return root === undefined ? now : relativeKey(root, now);
  };
  const { workspaceValue = {}, globalValue = {} } = setting().inspect<Choices>("calculi") ?? {};
  for (const [choices, scope] of [
    [workspaceValue, vscode.ConfigurationTarget.Workspace],
    [globalValue, vscode.ConfigurationTarget.Global],
  ] as const) {
    const entries = Object.entries(choices).map(([key, name]) => [moved(key), name] as const);
    if (entries.some(([key]) => !(key in choices)))
      await setting().update("calculi", Object.fromEntries(entries), scope);
  }
}
