// The files of the playground, each a model of Monaco's: the visitor's own, the examples that can
// be imported, and a draft.
//
// An example or a link opens as a draft, under a name that is free. Its first edit makes it one of
// the visitor's own, so opening something never replaces their work.

import { editor, Emitter, Uri } from "monaco-editor/editor";
import { notify } from "./dom";
import { onChangeInOtherTab, storedFiles, storeFile } from "./storage";

export type Model = editor.ITextModel;

export function nameOf(model: Model): string {
  return model.uri.path.slice(1);
}

export function isExample(model: Model): boolean {
  return nameOf(model).startsWith("examples/");
}

export class Files {
  private readonly own = new Set<Model>();
  private readonly changed = new Emitter<Model>();
  /** A file has been made, edited or disposed of. */
  readonly onChange = this.changed.event;
  private readonly renamed = new Emitter<Model>();
  /** Another tab has taken the draft's name. The listener must show this copy in its place. */
  readonly onDraftRenamed = this.renamed.event;
  private isFollowingOtherTab = false;

  /** Without `areKept`, the browser's storage is neither read nor written. */
  constructor(private readonly areKept: boolean) {
    for (const { name, text } of EXAMPLES)
      editor.createModel(text, "lamlens", Uri.file(`/examples/${name}`));
    if (!areKept) return;
    for (const [name, text] of storedFiles()) this.own.add(this.create(name, text));
    onChangeInOtherTab((name, text) => {
      this.follow(name, text);
    });
  }

  /** Those that can be imported. */
  all(): Model[] {
    return [...editor.getModels().filter(isExample), ...this.own];
  }

  visitors(): Model[] {
    return [...this.own].sort((a, b) =>
      nameOf(a).localeCompare(nameOf(b), "en", { numeric: true }),
    );
  }

  isOwn(model: Model): boolean {
    return this.own.has(model);
  }

  isDraft(model: Model): boolean {
    return !isExample(model) && !this.isOwn(model);
  }

  draft(name: string, text: string): Model {
    return this.create(this.freeName(name), text);
  }

  keep(model: Model): void {
    this.own.add(model);
    if (this.areKept && !this.isFollowingOtherTab && !storeFile(nameOf(model), model.getValue())) {
      notify("This browser can't keep the text, so a reload would lose it. Use Save or Share.");
    }
    this.changed.fire(model);
  }

  delete(model: Model): void {
    if (this.own.delete(model) && this.areKept) storeFile(nameOf(model), undefined);
    model.dispose();
    this.changed.fire(model);
  }

  private create(name: string, text: string): Model {
    const model = editor.createModel(text, "lamlens", Uri.file(`/${name}`));
    model.updateOptions({ tabSize: 2, insertSpaces: true });
    model.onDidChangeContent(() => {
      this.keep(model);
    });
    return model;
  }

  /** Monaco's client takes no account of case in an address, and doesn't decode one. */
  private freeName(wanted: string): string {
    const [, stem = "", extension = ".lam"] =
      /^(.*?)(\.\w+)?$/.exec(wanted.replace(/[^\w.-]+/g, "-")) ?? [];
    const taken = new Set(editor.getModels().map((model) => nameOf(model).toLowerCase()));
    let name = stem + extension;
    for (let number = 2; taken.has(name.toLowerCase()); number++)
      name = `${stem}-${number}${extension}`;
    return name;
  }

  private follow(name: string, text: string): void {
    const uri = Uri.file(`/${name}`);
    // Two tabs that show different links both call their drafts `shared.lam`.
    const namesake = editor.getModel(uri);
    if (namesake !== null && this.isDraft(namesake)) {
      this.renamed.fire(this.draft(name, namesake.getValue()));
    }
    this.isFollowingOtherTab = true;
    const model = editor.getModel(uri);
    if (model === null) this.keep(this.create(name, text));
    // As an edit, it can be undone.
    else model.pushEditOperations(null, [{ range: model.getFullModelRange(), text }], () => null);
    this.isFollowingOtherTab = false;
  }
}
