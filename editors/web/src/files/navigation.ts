// Decides which file the page shows. Each one that is visited is an entry of the browser's history,
// and keeps its place.

import { editor, Emitter, type IPosition, type IRange, type Uri } from "monaco-editor/editor";
import type { Editor } from "../editor";
import { notify, withdraw } from "../notices";
import { messageOf } from "../wording";
import type { ProgramFile } from "./file";
import { BUILT_IN, isLink, sourceAt } from "./folders";
import type { Library, Source, Where } from "./library";
import { attempt, lastShown, linksOf, storeLink, storeShown } from "./storage";

/** In the tab's own storage, for a reload. */
const PLACE = "lamlens/2/place";

export class Navigation {
  shown: ProgramFile;
  private readonly places = new Map<string, editor.ICodeEditorViewState | null>();
  private readonly showing = new Emitter<ProgramFile>();
  /** The editor has just been given another file. */
  readonly onShow = this.showing.event;
  private readonly arriving = new Emitter<ProgramFile>();
  /** The visitor has followed a link to this file. */
  readonly onArrive = this.arriving.event;

  constructor(
    private readonly shownIn: Editor,
    private readonly library: Library,
    private readonly isEmbedded: boolean,
  ) {
    for (const source of BUILT_IN) library.open(source);
    if (!isEmbedded) this.recallLinks();
    this.shown = this.home();
    library.onChange((where) => {
      this.onChange(where);
    });
    shownIn.onDidChangeModelContent(() => {
      withdraw("event");
    });
    editor.registerEditorOpener({ openCodeEditor: (_, uri, place) => this.goTo(uri, place) });
    window.addEventListener("popstate", () => {
      this.openAddress();
    });
    if (!isEmbedded) this.keepPlaceThroughReload();
  }

  openAddress(): void {
    // An entry of the history has this once it has been shown.
    const { file: remembered } = (history.state ?? {}) as { file?: string };
    let source: Source | undefined;
    try {
      source = sourceAt(location.hash);
    } catch (error) {
      this.show(this.shown);
      notify(messageOf(error));
      return;
    }
    const given = source && this.library.open(source);
    const isHandedOn = location.search === "?keep";
    this.show(this.library.get(remembered) ?? given ?? this.shown);
    // An embedded editor stores nothing, so it hands its reader's work on in this way.
    if (isHandedOn && given !== undefined) this.library.keep(given);
    if (remembered === undefined && given !== undefined) this.arriving.fire(given);
  }

  /** Back leads to the file that it leaves. */
  visit(file: ProgramFile): void {
    // An embedded page shares the history of the one around it.
    if (file.id !== this.shown.id && !this.isEmbedded) history.pushState(null, "");
    this.show(file);
  }

  show(file: ProgramFile): void {
    withdraw("event");
    if (this.shownIn.getModel() !== file.model) {
      if (this.shownIn.getModel() !== null)
        this.places.set(this.shown.id, this.shownIn.saveViewState());
      this.shown = file;
      this.shownIn.setModel(file.model);
      this.showing.fire(file);
      this.shownIn.restoreViewState(this.places.get(file.id) ?? null);
    }
    this.remember();
  }

  /** Starting again needs a link's own text. */
  private recallLinks(): void {
    for (const fragment of linksOf(new Set(this.library.edited().map(({ folder }) => folder)))) {
      const source = attempt(() => sourceAt(fragment));
      if (source !== undefined) this.library.recall(source);
    }
  }

  /** Someone who returns gets their own work, and a newcomer the tour. */
  private home(): ProgramFile {
    const [latest] = this.library.edited();
    const last = this.isEmbedded ? undefined : this.library.get(lastShown());
    const isBetter = last?.edited !== undefined || latest === undefined;
    const [firstStep] = BUILT_IN;
    if (firstStep === undefined) throw new Error("the tour has no steps");
    return (isBetter ? last : undefined) ?? latest ?? this.library.open(firstStep);
  }

  private onChange(where: Where): void {
    const { id, name, folder } = this.shown;
    const now = this.library.get(id);
    for (const source of BUILT_IN)
      if (this.library.inFolder(source.folder).length === 0) this.library.open(source);
    if (now === this.shown) {
      this.remember();
      return;
    }
    const source = this.library.sourceOf(folder);
    if (
      now === undefined &&
      where === "other tab" &&
      source?.files.some((file) => file.name === name)
    ) {
      const first = this.library.open(source);
      this.show(this.library.namesake(folder, name) ?? first);
      notify(`Another tab has put its work on ${name} away. This is the file as it was given.`);
      return;
    }
    const latest = this.library.edited().find((file) => file.folder === folder);
    this.show(now ?? latest ?? this.library.inFolder(folder)[0] ?? this.home());
    if (where === "other tab" && now === undefined)
      notify(`Another tab has deleted or moved ${name}.`);
  }

  private remember(): void {
    const { id, folder, edited } = this.shown;
    if (this.isEmbedded) return;
    const isWork = edited !== undefined;
    const given = this.library.sourceOf(folder)?.fragment ?? "";
    const isFolderEdited = this.library.lastEdit(folder) !== undefined;
    if (isFolderEdited && isLink(folder) && given !== "") storeLink(folder, given);
    // Whoever copies the address must not take it for a link to their work.
    const fragment = isFolderEdited ? "" : given;
    const { file: remembered } = (history.state ?? {}) as { file?: string };
    if (remembered !== id || fragment !== location.hash)
      history.replaceState({ file: id }, "", location.pathname + fragment);
    const isWorthReturning = isWork || (!isLink(folder) && this.library.edited().length === 0);
    if (isWorthReturning && document.hasFocus()) storeShown(id);
  }

  private keepPlaceThroughReload(): void {
    attempt(() => {
      const stored = JSON.parse(sessionStorage.getItem(PLACE) ?? "[]") as [
        string,
        editor.ICodeEditorViewState,
      ][];
      for (const [id, place] of stored) this.places.set(id, place);
    });
    window.addEventListener("pagehide", () => {
      this.places.set(this.shown.id, this.shownIn.saveViewState());
      attempt(() => {
        sessionStorage.setItem(PLACE, JSON.stringify([...this.places]));
      });
    });
  }

  private goTo(uri: Uri, place: IRange | IPosition | undefined): boolean {
    const [left, file] = [this.shown, this.library.withModel(editor.getModel(uri))];
    if (file === undefined) return false;
    if (file !== left) {
      this.visit(file);
      const act = (): void => {
        this.visit(this.library.get(left.id) ?? this.shown);
        this.shownIn.focus();
      };
      notify(`This is ${file.name}.`, { label: `Back to ${left.name}`, act });
    }
    const position =
      place !== undefined && "startLineNumber" in place
        ? { lineNumber: place.startLineNumber, column: place.startColumn }
        : place;
    if (position !== undefined) {
      this.shownIn.setPosition(position);
      this.shownIn.revealPositionInCenter(position);
    }
    this.shownIn.focus();
    return true;
  }
}
