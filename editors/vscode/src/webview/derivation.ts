// A derivation: the classical tree where that fits, and otherwise an outline that wraps. A reduction
// by hand is a list of links.

import type { Derivation, Range, Tree } from "../protocol";
import { button, element, send, toggle, whilePointing } from "./dom";
import { hideRuleCard, withRuleCard } from "./rule-card";

type Layout = "tree" | "outline";

/** A subtree starts folded below this depth, unless it fails. */
const OPEN_DEPTH = 7;
const ZOOM_STEP = 1.25;
const [MIN_ZOOM, MAX_ZOOM] = [0.3, 2];

export class DerivationView {
  readonly root = element("div", "");
  readonly tools = element("span", "tools");
  private derivation: Derivation | undefined;
  /** The nodes that the user has folded or unfolded, by path. They stay so through edits. */
  private readonly unfolded = new Map<string, boolean>();
  /** What the user has chosen for this item, if anything. */
  private chosen: Layout | undefined;
  private zoom: number | undefined;

  update(derivation: Derivation, isNewItem: boolean): void {
    const hasNewFailure = !derivation.tree.holds && this.derivation?.tree.holds !== false;
    this.derivation = derivation;
    if (isNewItem) {
      this.unfolded.clear();
      [this.chosen, this.zoom] = [undefined, undefined];
    }
    this.draw();
    if (isNewItem || hasNewFailure) this.scrollToWhatMatters();
  }

  draw(): void {
    if (this.derivation === undefined) return;
    const { tree, contexts, inference, isChain } = this.derivation;
    const [scrollTop, scrollLeft] = [
      window.scrollY,
      this.root.querySelector(".proof")?.scrollLeft ?? 0,
    ];
    const proof = element("div", "proof");
    hideRuleCard();
    this.root.replaceChildren(proof, ...legend(contexts), ...equations(inference));
    if (isChain) {
      const links = [tree, ...tree.premises].map((link) => this.link(link));
      proof.append(...links);
      this.tools.replaceChildren();
      window.scrollTo(0, scrollTop);
      return;
    }
    const layout = this.chosen === "outline" ? "outline" : this.drawTree(tree, proof);
    if (layout === "outline") proof.replaceChildren(this.node(tree, layout, "", 0));
    proof.classList.add(layout);
    this.tools.replaceChildren(...this.layoutTools(layout));
    window.scrollTo(0, scrollTop);
    proof.scrollLeft = scrollLeft;
  }

  /** Says whether the tree is to stay. */
  private drawTree(tree: Tree, proof: HTMLElement): Layout {
    const top = this.node(tree, "tree", "", 0);
    proof.append(top);
    const fit = proof.clientWidth / (top.offsetWidth + 1);
    if (this.chosen === undefined) return fit >= 1 ? "tree" : "outline";
    this.zoom ??= Math.max(MIN_ZOOM, Math.min(1, fit));
    top.style.setProperty("zoom", String(this.zoom));
    return "tree";
  }

  private layoutTools(current: Layout): HTMLElement[] {
    const choose = (layout: Layout, zoom?: number) => (): void => {
      [this.chosen, this.zoom] = [layout, zoom];
      this.draw();
      this.scrollToWhatMatters();
    };
    const zoomed = (factor: number): number =>
      Math.max(MIN_ZOOM, Math.min(MAX_ZOOM, (this.zoom ?? 1) * factor));
    const zooms = [
      button("", "−", choose("tree", zoomed(1 / ZOOM_STEP)), "Zoom out"),
      button("", "+", choose("tree", zoomed(ZOOM_STEP)), "Zoom in"),
    ];
    return [
      toggle(
        "Outline",
        current === "outline",
        choose("outline"),
        "Each conclusion above its premises",
      ),
      toggle("Tree", current === "tree", choose("tree"), "Premises above the line, as in a book"),
      ...(current === "tree" ? zooms : []),
    ];
  }

  private scrollToWhatMatters(): void {
    const target =
      this.root.querySelector(".culprit > .conclusion, .culprit > .row") ??
      this.root.querySelector(".tree > .node > .conclusion");
    if (target === null) window.scrollTo(0, 0);
    else target.scrollIntoView({ block: "center", inline: "center" });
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
        this.draw();
        this.root
          .querySelector<HTMLElement>(`[data-path="${path}"]`)
          ?.focus({ preventScroll: true });
      },
      tree.conclusion,
    );
    conclusion.dataset.path = path;
    if (tree.premises.length > 0) conclusion.setAttribute("aria-expanded", String(isOpen));
    pointingAt(tree.range, conclusion);

    const [rule, note] = [this.rule(tree), noteOf(tree)];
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
            element("div", "below", ...premises),
          );
    node.classList.toggle("bare", tree.rule === "" && tree.note === null);
    return marked(node, tree);
  }

  private link(link: Tree): HTMLElement {
    const line = pointingAt(link.range, element("span", "code hanging", link.conclusion));
    const row = element("div", "row", line, this.rule(link), ...noteOf(link));
    return marked(element("div", "entry", row), link);
  }

  private rule(tree: Tree): HTMLElement {
    const schema = this.derivation?.rules.find(({ name }) => name === tree.rule);
    const label =
      tree.mark === "open" || tree.mark === "unchecked" ? `${tree.rule} (${tree.mark})` : tree.rule;
    return withRuleCard(element("span", "rule", isFailing(tree) ? `✗ ${label}` : label), schema);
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
