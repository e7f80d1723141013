// Finds a lamlens binary that runs: the one in the setting, then the bundled one, then one on PATH.

import { execFile } from "node:child_process";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import * as vscode from "vscode";

const EXECUTABLE = process.platform === "win32" ? "lamlens.exe" : "lamlens";
const PROBE_TIMEOUT_MS = 10_000;

export async function findBinary(
  extensionPath: string,
  log: vscode.LogOutputChannel,
): Promise<string | undefined> {
  const configured = vscode.workspace.getConfiguration("lamlens").get("server.path", "").trim();
  if (configured !== "") {
    const found = await firstThatRuns(candidatesFor(configured), log);
    if (found !== undefined) return found;
    void vscode.window.showWarningMessage(
      "lamlens.server.path doesn't name a lamlens that runs, so it is ignored.",
    );
  }
  return firstThatRuns(
    [path.join(extensionPath, "out", "server", EXECUTABLE), ...onPath(EXECUTABLE)],
    log,
  );
}

function candidatesFor(configured: string): string[] {
  const expanded = configured.replace(/^~(?=[\\/])/, () => homedir());
  if (path.isAbsolute(expanded)) return [expanded];
  if (path.basename(expanded) === expanded) return onPath(expanded);
  // Even from the user's own settings, a relative path would let the workspace supply the binary.
  const folders = vscode.workspace.isTrusted ? (vscode.workspace.workspaceFolders ?? []) : [];
  return folders.map((folder) => path.resolve(folder.uri.fsPath, expanded));
}

/** The system's own search may look in the current folder, which is the workspace's. */
function onPath(name: string): string[] {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  return folders
    .filter((folder) => path.isAbsolute(folder))
    .map((folder) => path.join(folder, name));
}

async function firstThatRuns(
  candidates: string[],
  log: vscode.LogOutputChannel,
): Promise<string | undefined> {
  for (const candidate of candidates) {
    try {
      const { stdout } = await promisify(execFile)(candidate, ["--version"], {
        timeout: PROBE_TIMEOUT_MS,
      });
      if (stdout.startsWith("lamlens ")) {
        log.info(`Starting ${stdout.trim()} from ${candidate}`);
        return candidate;
      }
      log.warn(`${candidate} is not lamlens`);
    } catch (error) {
      log.info(`${candidate} doesn't run: ${String(error)}`);
    }
  }
  return undefined;
}
