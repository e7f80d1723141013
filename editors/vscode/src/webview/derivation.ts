// A derivation: the classical tree where that fits, and otherwise an outline that wraps. A reduction
// by hand is a list of links.

import type { Derivation, Range, Tree } from "../protocol";
import {
  button,
  byKey,
  element,
  keepingFocus,
  keyed,
  send,
  setPressed,
  setUsable,
  whilePointing,
} from "./dom";
import { hideRuleCard, ruleName } from "./rule-card";
import { centre, keepInPlace, nearestToCentre } from "./scrolling";

type Layout = "tree" | "outline";

/** A subtree starts folded below this depth, unless it fails. */
const OPEN_DEPTH = 7;
/** Below this depth a narrow outline is hardly indented, which leaves room for its text. */
const INDENTED_DEPTH = 10;
const ZOOM_STEP = 1.25;
const [MIN_ZOOM, MAX_ZOOM] = [0.3, 2];

export class DerivationView {
  readonly root = element("div", "");
  private readonly proof = element("div", "proof");
  private derivation: Derivation | undefined;
  /** The nodes that the user has folded or unfolded, by path. They stay so through edits. */
  private readonly unfolded = new Map<string, boolean>();
  /** What the user has chosen for this item, if anything. */
  private chosen: Layout | undefined;
  private zoom = 1;

  private readonly layouts = {
    outline: button(
      "",
      "Outline",
      () => {
        this.choose("outline");
      },
      "Each conclusion above its premises",
    ),
    tree: button(
      "",
      "Tree",
      () => {
        this.choose("tree");
      },
      "Premises above the line, as in a book",
    ),
  };
  private readonly zoomOut = button(
    "",
    "−",
    () => {
      this.zoomBy(1 / ZOOM_STEP);
    },
    "Zoom out",
  );
  private readonly zoomIn = button(
    "",
    "+",
    () => {
      this.zoomBy(ZOOM_STEP);
    },
    "Zoom in",
  );
  readonly tools = element(
    "span",
    "group",
    ...Object.values(this.layouts),
    this.zoomOut,
    this.zoomIn,
  );
  readonly copy = button("copy", "LaTeX", () => {
    if (this.derivation !== undefined) send({ wants: "copy", latex: this.derivation.latex });
  });

  constructor() {
    this.copy.prepend(element("span", "if-room", "Copy as "));
    this.copy.setAttribute("aria-label", "Copy as LaTeX");
  }

  update(derivation: Derivation, isNewItem: boolean): void {
    const hasNewFailure = !derivation.tree.holds && this.derivation?.tree.holds !== false;
    const wasHidden = this.derivation === undefined;
    this.derivation = derivation;
    if (isNewItem) {
      this.unfolded.clear();
      [this.chosen, this.zoom] = [undefined, 1];
    }
    this.draw();
    if (isNewItem || hasNewFailure || wasHidden) this.scrollToWhatMatters();
  }

  /** There is no derivation to show, for now. */
  clear(): void {
    this.derivation = undefined;
    hideRuleCard();
    this.showTools(undefined);
  }

  private draw(): void {
    const derivation = this.derivation;
    if (derivation === undefined) return;
    const [scrollTop, scrollLeft] = [window.scrollY, this.proof.scrollLeft];
    hideRuleCard();
    keepingFocus(() => {
      this.root.replaceChildren(
        this.proof,
        ...legend(derivation.contexts),
        ...equations(derivation.inference),
      );
      this.showTools(this.drawProof(derivation));
    });
    window.scrollTo(0, scrollTop);
    this.proof.scrollLeft = scrollLeft;
  }

  /** Says which layout it took. A chain has none. */
  private drawProof({ tree, isChain }: Derivation): Layout | undefined {
    if (isChain) {
      this.proof.replaceChildren(
        ...[tree, ...tree.premises].map((link, index) => this.link(link, index)),
      );
      return undefined;
    }
    if (this.chosen !== "outline") {
      const top = this.node(tree, "tree", "", 0);
      top.style.setProperty("zoom", String(this.zoom));
      this.proof.replaceChildren(top);
      if (this.chosen === "tree" || top.offsetWidth < this.proof.clientWidth) return "tree";
    }
    this.proof.replaceChildren(this.node(tree, "outline", "", 0));
    return "outline";
  }

  private showTools(layout: Layout | undefined): void {
    for (const [own, tool] of Object.entries(this.layouts)) {
      setPressed(tool, own === layout);
      setUsable(tool, layout !== undefined);
    }
    setUsable(this.zoomOut, layout === "tree" && this.zoom > MIN_ZOOM);
    setUsable(this.zoomIn, layout === "tree" && this.zoom < MAX_ZOOM);
    setUsable(this.copy, this.derivation !== undefined);
  }

  private choose(layout: Layout): void {
    [this.chosen, this.zoom] = [layout, 1];
    this.draw();
    this.scrollToWhatMatters();
  }

  private zoomBy(factor: number): void {
    this.chosen = "tree";
    this.zoom = Math.max(MIN_ZOOM, Math.min(MAX_ZOOM, this.zoom * factor));
    const conclusions = this.proof.querySelectorAll<HTMLElement>(".conclusion");
    this.drawAround(nearestToCentre([...conclusions])?.dataset.key);
  }

  /** What the user is looking at stays where it is. */
  private drawAround(key: string | undefined): void {
    keepInPlace(
      () => byKey(key),
      this.proof,
      () => {
        this.draw();
      },
    );
  }

  private scrollToWhatMatters(): void {
    const target =
      this.proof.querySelector(".culprit > .conclusion, .culprit > .row") ??
      this.proof.querySelector(":scope > .node > .conclusion");
    if (target === null) window.scrollTo(0, 0);
    else centre(target, this.proof);
  }

  private node(tree: Tree, layout: Layout, path: string, depth: number): HTMLElement {
    const isOpen = this.unfolded.get(path) ?? (depth < OPEN_DEPTH || !tree.holds);
    const premises = isOpen
      ? tree.premises.map((premise, index) =>
          this.node(premise, layout, `${path}/${index}`, depth + 1),
        )
      : [];
    const conclusion = button(
      "conclusion code",
      tree.brief.join(""),
      () => {
        this.unfolded.set(path, !isOpen);
        // Folding must not turn an outline into a tree.
        this.chosen = layout;
        this.drawAround(`conclusion${path}`);
      },
      tree.conclusion,
    );
    keyed(`conclusion${path}`, conclusion).dataset.path = path;
    if (tree.premises.length > 0) conclusion.setAttribute("aria-expanded", String(isOpen));
    pointingAt(tree.range, conclusion);

    const [rule, note] = [this.rule(tree, path), noteOf(tree)];
    const folded = !isOpen && tree.premises.length > 0 ? ["⋮"] : [];
    const node =
      layout === "tree"
        ? element(
            "div",
            "node",
            element("div", "premises", ...premises, ...folded, ...note),
            rule,
            conclusion,
          )
        : element(
            "div",
            "entry",
            element("div", "row", conclusion, rule, ...note),
            element("div", depth < INDENTED_DEPTH ? "below" : "below deep", ...premises),
          );
    node.classList.toggle("bare", tree.rule === "" && tree.note === null);
    return marked(node, tree);
  }

  private link(link: Tree, index: number): HTMLElement {
    const line = pointingAt(link.range, element("span", "code hanging", link.conclusion));
    const row = element("div", "row", line, this.rule(link, `/${index}`), ...noteOf(link));
    return marked(element("div", "entry", row), link);
  }

  private rule(tree: Tree, path: string): HTMLElement {
    const schema = this.derivation?.rules.find(({ name }) => name === tree.rule);
    const label =
      tree.mark === "open" || tree.mark === "unchecked" ? `${tree.rule} (${tree.mark})` : tree.rule;
    return keyed(`rule${path}`, ruleName(isFailing(tree) ? `✗ ${label}` : label, schema));
  }
}

/** The checker's failure is shown all the way down to the root, and a student's slip only where it is. */
function isFailing(tree: Tree): boolean {
  return tree.mark === null ? !tree.holds : tree.mark === "wrong";
}

function marked(node: HTMLElement, tree: Tree): HTMLElement {
  const isOwnFault = tree.mark !== null || tree.premises.every((premise) => premise.holds);
  node.classList.toggle("fails", isFailing(tree));
  node.classList.toggle("culprit", isFailing(tree) && isOwnFault);
  node.classList.toggle("open", tree.mark === "open");
  return node;
}

function noteOf(tree: Tree): HTMLElement[] {
  return tree.note === null ? [] : [element("span", "note", tree.note)];
}

function legend(names: Derivation["contexts"]): HTMLElement[] {
  const lines = names.map(([name, meaning]) =>
    element("div", "code hanging", `${name} = ${meaning}`),
  );
  return lines.length === 0 ? [] : [element("h2", "", "Where"), ...lines];
}

function equations(inference: Derivation["inference"]): HTMLElement[] {
  const rows = inference.map(({ text, source, fails, range }) =>
    pointingAt(
      range,
      element(
        "tr",
        fails ? "fails" : "",
        element("td", "code", text),
        element("td", "code source", source),
      ),
    ),
  );
  return rows.length === 0
    ? []
    : [element("h2", "", "Inference, in order"), element("table", "inference", ...rows)];
}

/** Highlights the source while the pointer or the keyboard is on `target`. */
function pointingAt(range: Range | null, target: HTMLElement): HTMLElement {
  return whilePointing(target, (isThere) => {
    send({ wants: "highlight", range: isThere ? range : null });
  });
}
