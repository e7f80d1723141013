// Monaco's own LSP client turns the server's answers into the editor's features. This stands
// between the two, and adds what that client lacks: it outlives a restart, shows refusals, and keeps
// results, problems and commands for the page.

import { Emitter } from "monaco-editor/editor";
import { MonacoLspClient } from "monaco-lsp-client";
import { fileAt, forMonaco, forServer } from "./addresses";
import { Connection, type ConnectionListener, type Message } from "./connection";
import type { ProgramFile } from "./files/file";
import { editTogether } from "./files/joint-edit";
import type { Library } from "./files/library";
import type { CodeAction, Command, Published, WorkspaceEdit } from "./lsp";
import { announce, notify, withdraw } from "./notices";
import { type Edit, editsFromLsp } from "./ranges";

type Transport = ConstructorParameters<typeof MonacoLspClient>[0];
type Listener = (message: Message) => void;

interface Initialize extends Message {
  params: {
    capabilities: {
      textDocument: {
        completion: { completionItem: Record<string, unknown> };
        publishDiagnostics: Record<string, unknown>;
      };
    };
  };
}

export interface ClientListener {
  onCalculi(names: string[]): void;
  onCommand(command: Command): void;
  onDiagnostics(published: Published): void;
  /** Monaco doesn't ask again by itself when a key has overtaken its request. */
  onCompletionOvertaken(): void;
}

/**
 * The code of a request that the server understood and refused, such as a rename that would
 * capture.
 */
const REQUEST_FAILED = -32803;
const CONTENT_MODIFIED = -32801;

export class Client implements ConnectionListener {
  readonly connection: Connection;
  private toMonaco: Listener | undefined;
  private initialize: Initialize | undefined;
  private isInitialized = false;

  constructor(
    module: WebAssembly.Module,
    library: Library,
    private readonly listener: ClientListener,
  ) {
    this.connection = new Connection(module, library, this);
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
    withdraw("server");
    return this.initialize?.params;
  }

  onInitialized(result: unknown): void {
    const { capabilities } = result as { capabilities: Record<string, unknown> };
    // Monaco's lenses and messages don't wrap, and can't be tapped, so the page draws its own.
    delete capabilities.codeLensProvider;
    delete capabilities.diagnosticProvider;
    if (this.isInitialized) this.tell({ id: "restart", method: "workspace/inlayHint/refresh" });
    else this.tell({ id: this.initialize?.id, result });
    this.isInitialized = true;
  }

  onCalculi(names: string[]): void {
    this.listener.onCalculi(names);
  }

  onCall(call: Message): void {
    if (call.method === "textDocument/publishDiagnostics")
      this.listener.onDiagnostics(call.params as Published);
    // The only message is the result of a longer run, which is shown in its place.
    else if (call.method !== "window/showMessage") this.tell(call);
  }

  onDeath(willRestart: boolean): void {
    if (willRestart) {
      notify("The language server stopped, and has been started again. Your text is as it was.");
      return;
    }
    withdraw("event");
    const act = (): void => {
      this.connection.start();
    };
    announce(
      "server",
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
    const { shown, files, version } = this.connection;
    const request = forServer(params, files);
    if (method === "workspace/executeCommand") {
      this.listener.onCommand(request as Command);
      return null;
    }
    const { result, error } = await this.connection.request(method, request);
    // Monaco's client throws at an answer about a file that has been disposed of.
    if (shown !== this.connection.shown || files.some(({ model }) => model.isDisposed()))
      return null;
    if (error?.code === REQUEST_FAILED) notify(error.message);
    if (error?.code === CONTENT_MODIFIED && method === "textDocument/completion")
      this.listener.onCompletionOvertaken();
    // Any other failure means that an edit or a restart came first, and Monaco will ask again.
    if (result === undefined || result === null) return null;
    if (method === "textDocument/rename") {
      if (version === this.connection.version) rename(result as WorkspaceEdit, files);
      return { changes: {} };
    }
    const answer =
      method === "textDocument/codeAction" ? withKinds(result as CodeAction[]) : result;
    return forMonaco(answer, files);
  }
}

function withOwnCapabilities(initialize: Initialize): Initialize {
  const { completion, publishDiagnostics } = initialize.params.capabilities.textDocument;
  completion.completionItem.snippetSupport = true;
  // A code leads to the manual, and not to a file of the server's.
  publishDiagnostics.codeDescriptionSupport = false;
  return initialize;
}

/** Monaco's client takes an action that has no kind for a bare command, and drops it. */
function withKinds(actions: CodeAction[]): CodeAction[] {
  return actions.map((action) => ({ kind: "", ...action }));
}

function rename({ changes }: WorkspaceEdit, files: ProgramFile[]): void {
  const edits = new Map<ProgramFile, Edit[]>();
  for (const [uri, own] of Object.entries(changes)) {
    const file = fileAt(uri, files);
    if (file === undefined || file.isReadOnly) {
      notify("That name is an example's, and examples can't be changed.");
      return;
    }
    edits.set(file, editsFromLsp(own));
  }
  editTogether(edits);
}
