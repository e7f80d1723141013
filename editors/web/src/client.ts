// Monaco's own LSP client turns the server's answers into the editor's features. This stands
// between the two, and adds what that client lacks: it outlives a restart, refreshes lenses, shows
// refusals, and keeps three commands for the page.

import { editor, Emitter, languages } from "monaco-editor/editor";
import { MonacoLspClient } from "monaco-lsp-client";
import { VIEWS } from "../../vscode/src/panel-model";
import { NEXT_BLANK, type Target, type View } from "../../vscode/src/protocol";
import { Connection, type ConnectionListener, type Message } from "./connection";
import { notify } from "./dom";
import type { Files } from "./files";

type Transport = ConstructorParameters<typeof MonacoLspClient>[0];
type Listener = (message: Message) => void;

interface Initialize extends Message {
  params: {
    capabilities: {
      workspace: Record<string, unknown>;
      textDocument: { completion: { completionItem: Record<string, unknown> } };
    };
  };
}

export interface ClientListener {
  onCalculi(names: string[]): void;
  onReasoning(view: View, target: Target): void;
  onNextBlank(target: Target): void;
  /** The server has started, or has stopped for good. */
  onStateChange(): void;
}

/**
 * The code of a request that the server understood and refused, such as a rename that would
 * capture.
 */
const REQUEST_FAILED = -32803;

export class Client implements ConnectionListener {
  readonly connection: Connection;
  private toMonaco: Listener | undefined;
  private initialize: Initialize | undefined;
  private isInitialized = false;
  private readonly lensesChanged = new Emitter<languages.CodeLensProvider>();
  /** When any provider says that it has changed, Monaco asks them all again. */
  private readonly noLenses: languages.CodeLensProvider = {
    onDidChange: this.lensesChanged.event,
    provideCodeLenses: () => null,
  };

  constructor(
    module: WebAssembly.Module,
    files: Files,
    private readonly listener: ClientListener,
  ) {
    this.connection = new Connection(module, files, this);
    languages.registerCodeLensProvider("lamlens", this.noLenses);
    const transport: Transport = {
      state: { value: { state: "open" }, onChange: new Emitter<never>().event },
      send: (message) => {
        void this.fromMonaco(message as Message);
        return Promise.resolve();
      },
      setListener: (toMonaco) => {
        this.toMonaco = toMonaco as Listener | undefined;
      },
    };
    new MonacoLspClient(transport);
  }

  initialization(): unknown {
    return this.initialize?.params;
  }

  onInitialized(result: unknown): void {
    if (this.isInitialized) this.onCall({ id: "restart", method: "workspace/inlayHint/refresh" });
    else this.tell({ id: this.initialize?.id, result });
    this.isInitialized = true;
    this.lensesChanged.fire(this.noLenses);
    this.listener.onStateChange();
  }

  onCalculi(names: string[]): void {
    this.listener.onCalculi(names);
  }

  onCall(call: Message): void {
    if (call.method === "workspace/codeLens/refresh") this.lensesChanged.fire(this.noLenses);
    else if (call.method === "window/showMessage")
      notify((call.params as { message: string }).message);
    else this.tell(call);
  }

  onDeath(willRestart: boolean): void {
    if (willRestart) {
      notify("The language server stopped, and has been started again. Your text is as it was.");
      return;
    }
    editor.removeAllMarkers("lsp");
    this.listener.onStateChange();
    this.lensesChanged.fire(this.noLenses);
    const act = (): void => {
      this.connection.start();
    };
    notify(
      "The language server keeps stopping, perhaps on this program, so it is off. Your text is safe, and you can still edit and save it.",
      { label: "Start it again", act },
    );
  }

  private tell(message: Message): void {
    this.toMonaco?.({ jsonrpc: "2.0", ...message } as Message);
  }

  private async fromMonaco(message: Message): Promise<void> {
    const { id, method } = message;
    // The connection has its own way with documents, and has answered the server's requests.
    if (id === undefined || method === undefined) return;
    if (method === "initialize") {
      this.initialize = withOwnCapabilities(message as Initialize);
      this.connection.start();
    } else {
      this.tell({ id, result: await this.answer(method, message.params) });
    }
  }

  private async answer(method: string, params: unknown): Promise<unknown> {
    if (method === "workspace/executeCommand") {
      const {
        command,
        arguments: [target],
      } = params as { command: string; arguments: [Target] };
      if (command === NEXT_BLANK) {
        this.listener.onNextBlank(target);
        return null;
      }
      const view = VIEWS.get(command);
      if (view !== undefined) {
        this.listener.onReasoning(view, target);
        return null;
      }
    }
    const askedAbout = this.connection.shown;
    const response = await this.connection.request(method, params);
    // Monaco's client throws at an answer about a draft that has been disposed of.
    const { result, error }: Message = askedAbout?.isDisposed() ? {} : response;
    if (error?.code === REQUEST_FAILED) notify(error.message);
    if (method === "textDocument/rename" && editsExample(result)) {
      notify("That name is an example's, and examples can't be changed.");
      return null;
    }
    // Any other failure means that an edit or a restart came first, and Monaco will ask again.
    return result ?? (method === "codeLens/resolve" ? params : null);
  }
}

function withOwnCapabilities(initialize: Initialize): Initialize {
  const { workspace, textDocument } = initialize.params.capabilities;
  workspace.codeLens = { refreshSupport: true };
  textDocument.completion.completionItem.snippetSupport = true;
  return initialize;
}

function editsExample(edit: unknown): boolean {
  const changes = (edit as { changes?: object } | null | undefined)?.changes ?? {};
  return Object.keys(changes).some((uri) => uri.startsWith("file:///examples/"));
}
