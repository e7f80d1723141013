// Starts and stops the language server.

import * as vscode from "vscode";
import {
  CodeLensRequest,
  LanguageClient,
  type MessageSignature,
  type Middleware,
} from "vscode-languageclient/node";
import { findBinary } from "./binary";
import type { Refusal } from "./protocol";

class Client extends LanguageClient {
  /**
   * The editor goes on asking while the server stops. Such a request fails, and that is no news to
   * the user.
   */
  override handleFailedRequest<T>(
    type: MessageSignature,
    token: vscode.CancellationToken | undefined,
    error: unknown,
    fallback: T,
    ...options: [showNotification?: boolean, throwOnCancel?: boolean]
  ): T {
    return this.isRunning()
      ? super.handleFailedRequest(type, token, error, fallback, ...options)
      : fallback;
  }
}

export class Server {
  private client: LanguageClient | undefined;
  /** Starts and stops run one after another, however quickly they are asked for. */
  private queue: Promise<void> = Promise.resolve();

  private wasStarted = false;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly log: vscode.LogOutputChannel,
    private readonly middleware: Middleware,
  ) {}

  async ensureStarted(): Promise<void> {
    if (!this.wasStarted) await this.restart();
  }

  restart(): Promise<void> {
    this.wasStarted = true;
    void this.stop();
    return this.enqueue(() => this.start());
  }

  stop(): Promise<void> {
    return this.enqueue(async () => {
      const client = this.client;
      this.client = undefined;
      await client?.dispose();
    });
  }

  /** VS Code drops a pending request for lenses when an editor loses the focus. */
  refreshLenses(): void {
    const lenses = this.client?.getFeature(CodeLensRequest.method);
    for (const { document } of vscode.window.visibleTextEditors)
      lenses?.getProvider(document)?.onDidChangeCodeLensEmitter.fire();
  }

  /** One of the server's own requests. */
  async ask<Answer>(
    method: string,
    params: object,
    token?: vscode.CancellationToken,
  ): Promise<Answer | Refusal> {
    await this.queue;
    try {
      // A token that is undefined would be sent as a second parameter.
      const answer = await (token === undefined
        ? this.client?.sendRequest<Answer | Refusal>(method, params)
        : this.client?.sendRequest<Answer | Refusal>(method, params, token));
      return answer ?? { message: "the server is not running" };
    } catch (error) {
      return { message: error instanceof Error ? error.message : String(error) };
    }
  }

  private enqueue(step: () => Promise<void>): Promise<void> {
    this.queue = this.queue.then(step).catch((error: unknown) => {
      this.log.error(String(error));
    });
    return this.queue;
  }

  private async start(): Promise<void> {
    const command = await findBinary(this.context.extensionPath, this.log);
    if (command === undefined) {
      void this.explainFailure();
      return;
    }
    const client = new Client(
      "lamlens",
      "lamlens",
      { command, args: ["lsp"] },
      {
        documentSelector: [{ language: "lamlens" }],
        outputChannel: this.log,
        middleware: this.middleware,
      },
    );
    try {
      await client.start();
      this.client = client;
    } catch (error) {
      void this.explainFailure();
      throw error;
    }
  }

  private async explainFailure(): Promise<void> {
    const choice = await vscode.window.showErrorMessage(
      "No lamlens server could be started. In a checkout of lamlens, run 'cargo install --locked --path crates/lamlens' " +
        "and try again, or set lamlens.server.path to the binary.",
      "Try Again",
      "Open Setting",
      "Show Log",
    );
    if (choice === "Try Again") await this.restart();
    if (choice === "Open Setting")
      await vscode.commands.executeCommand("workbench.action.openSettings", "lamlens.server.path");
    if (choice === "Show Log") this.log.show(true);
  }
}
