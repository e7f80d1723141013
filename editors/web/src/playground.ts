// Puts the page together, and decides which file it shows.

import {
  editor,
  type IPosition,
  type IRange,
  KeyCode,
  KeyMod,
  type Uri,
} from "monaco-editor/editor";
import { Blanks } from "./blanks";
import { CalculusMenu } from "./calculus-menu";
import { Client } from "./client";
import { byId, notify, onClick } from "./dom";
import { createEditor, type Editor, fromLsp } from "./editor";
import { Files, isExample, type Model, nameOf } from "./files";
import { registerLanguage } from "./language";
import { fragmentOf, programIn } from "./link";
import { Panel } from "./panel";
import { Problems } from "./problems";
import { pageWith, share } from "./sharing";
import { lastShown, storeShown } from "./storage";
import { download, readFile } from "./transfer";

/** The menu's entry for what is neither the visitor's nor a copy of an example. */
const OTHER = "other";
const TOUR = "example:tour.lam";

export class Playground {
  private readonly editor: Editor;
  private readonly files: Files;
  private readonly client: Client;
  private readonly panel: Panel;
  private readonly menu = byId("files", HTMLSelectElement);
  /** The menu's entry for what is shown: `own:NAME`, `example:NAME`, or `OTHER`. */
  private entry = OTHER;

  constructor(
    server: WebAssembly.Module,
    private readonly isEmbedded: boolean,
  ) {
    this.editor = createEditor(byId("editor", HTMLElement), isEmbedded);
    registerLanguage();
    this.files = new Files(!isEmbedded);
    const calculusMenu = new CalculusMenu(this.editor);
    this.client = new Client(server, this.files, {
      onCalculi: (names) => {
        calculusMenu.offer(names);
      },
      onReasoning: (view, { position, range }) =>
        void this.panel.show(view, fromLsp(range ?? { start: position, end: position })),
      onNextBlank: ({ position }) => void blanks.goToNext(position),
      onStateChange: () => {
        void blanks.refresh();
        problems.update();
        this.panel.model.refreshSoon();
      },
    });
    this.panel = new Panel(this.editor, this.client.connection);
    const blanks: Blanks = new Blanks(this.editor, this.client.connection);
    const problems: Problems = new Problems(this.editor, this.client.connection);
    editor.registerEditorOpener({ openCodeEditor: (_, uri, place) => this.goTo(uri, place) });
    this.files.onChange((model) => {
      this.onChange(model);
    });
    this.files.onDraftRenamed((draft) => {
      this.show(draft, this.entry);
    });
    this.connectControls();
  }

  async start(): Promise<void> {
    await this.openAddress();
    window.addEventListener("hashchange", () => void this.openLink());
    if (!this.isEmbedded) this.editor.focus();
  }

  private connectControls(): void {
    const picker = byId("picker", HTMLInputElement);
    this.menu.addEventListener("change", () => {
      forgetLink();
      this.choose(this.menu.value);
    });
    picker.addEventListener("change", () => {
      void this.openFiles([...(picker.files ?? [])]);
      picker.value = "";
    });
    const save = (): void => {
      const model = this.editor.getModel();
      if (model !== null) download(nameOf(model).replace("examples/", ""), model.getValue());
    };
    const actions: Record<string, () => unknown> = {
      new: () => {
        this.add("untitled.lam", "");
      },
      open: () => {
        picker.click();
      },
      save,
      delete: () => {
        this.deleteShown();
      },
      format: () => this.editor.getAction("editor.action.formatDocument")?.run(),
      share: () => share(this.editor.getValue()).catch(complain),
      reset: () => this.openAddress(),
    };
    for (const [id, act] of Object.entries(actions)) onClick(id, act);
    this.editor.addCommand(KeyMod.CtrlCmd | KeyCode.KeyS, save);
    for (const [view, label] of [
      ["derivation", "Show the Derivation"],
      ["steps", "Show the Steps"],
    ] as const) {
      const run = async (): Promise<void> => {
        await this.panel.show(view);
        this.panel.focus();
      };
      onClick(view, run);
      this.editor.addAction({
        id: `lamlens.${view}`,
        label,
        contextMenuGroupId: "navigation",
        run,
      });
    }
  }

  private async openAddress(): Promise<void> {
    if (!(await this.openLink())) this.choose(this.isEmbedded ? TOUR : (lastShown() ?? TOUR));
  }

  /** Says whether the address has a program. */
  private async openLink(): Promise<boolean> {
    const program = await programIn(location.hash).catch(complain);
    if (program === undefined) return false;
    // This is what a reload after Share finds.
    const own = this.isEmbedded
      ? undefined
      : this.files.visitors().find((model) => model.getValue() === program);
    this.show(own ?? this.files.draft("shared.lam", program), OTHER);
    return true;
  }

  private choose(entry: string): void {
    const own = this.files.visitors().find((model) => entry === `own:${nameOf(model)}`);
    const example = EXAMPLES.find(({ name }) => entry === `example:${name}`);
    if (own !== undefined) this.show(own, entry);
    else if (example !== undefined) this.show(this.files.draft(example.name, example.text), entry);
    else if (entry !== OTHER) this.choose(TOUR);
  }

  private add(name: string, text: string): void {
    const model = this.files.draft(name, text);
    forgetLink();
    this.files.keep(model);
    this.show(model, OTHER);
    this.editor.focus();
  }

  private async openFiles(files: File[]): Promise<void> {
    for (const file of files) {
      const read = await readFile(file).catch(complain);
      if (read !== undefined) this.add(file.name, read.text);
      if (read?.warning !== undefined) notify(read.warning);
    }
  }

  private deleteShown(): void {
    const model = this.editor.getModel();
    if (model === null || !confirm(`Delete ${nameOf(model)} from this browser?`)) return;
    forgetLink();
    this.choose(TOUR);
    this.files.delete(model);
  }

  private goTo(uri: Uri, place: IRange | IPosition | undefined): boolean {
    const model = editor.getModel(uri);
    if (model === null) return false;
    const left = this.editor.getModel();
    if (left !== null && left !== model) {
      // A draft is disposed of when it is left, and a file may be deleted meanwhile.
      const [name, text] = [nameOf(left), left.getValue()];
      notify(`This is ${nameOf(model)}.`, {
        label: "Go back",
        act: () => {
          this.show(left.isDisposed() ? this.files.draft(name, text) : left, OTHER);
        },
      });
      this.show(model, OTHER);
    }
    const position =
      place !== undefined && "startLineNumber" in place
        ? { lineNumber: place.startLineNumber, column: place.startColumn }
        : place;
    if (position !== undefined) {
      this.editor.setPosition(position);
      this.editor.revealPositionInCenter(position);
    }
    return true;
  }

  private show(model: Model, entry: string): void {
    const previous = this.editor.getModel();
    if (previous !== model) {
      this.client.connection.show(model);
      this.editor.setModel(model);
      this.editor.updateOptions({ readOnly: isExample(model) });
      if (previous !== null && this.files.isDraft(previous)) this.files.delete(previous);
    }
    this.entry = entry;
    this.updateControls();
  }

  private onChange(model: Model): void {
    // The address no longer has what is shown.
    if (model === this.editor.getModel() && !this.isEmbedded) forgetLink();
    this.updateControls();
  }

  private updateControls(): void {
    const model = this.editor.getModel();
    if (model === null) return;
    if (this.isEmbedded) {
      const link = byId("expand", HTMLAnchorElement);
      fragmentOf(model.getValue()).then(
        (fragment) => (link.href = pageWith("", fragment)),
        complain,
      );
      return;
    }
    if (this.files.isOwn(model)) this.entry = `own:${nameOf(model)}`;
    if (this.entry !== OTHER) storeShown(this.entry);
    const other =
      this.entry === OTHER
        ? [new Option(isExample(model) ? nameOf(model) : "Shared program", OTHER)]
        : [];
    const own = this.files
      .visitors()
      .map((each) => new Option(nameOf(each), `own:${nameOf(each)}`));
    const examples = EXAMPLES.map(({ name, title }) => new Option(title, `example:${name}`));
    this.menu.replaceChildren(
      ...other,
      ...group("Your files", own),
      ...group("Examples", examples),
    );
    this.menu.value = this.entry;
    byId("delete", HTMLButtonElement).disabled = !this.files.isOwn(model);
  }
}

function group(label: string, options: HTMLOptionElement[]): HTMLElement[] {
  const made = Object.assign(document.createElement("optgroup"), { label });
  made.append(...options);
  return options.length > 0 ? [made] : [];
}

function forgetLink(): void {
  if (location.hash !== "") history.replaceState(null, "", pageWith(location.search, ""));
}

function complain(error: unknown): undefined {
  notify(error instanceof Error ? error.message : String(error));
  return undefined;
}
