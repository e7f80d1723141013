// A proof tree, drawn with inference bars.

import type { Derivation, Range, Tree } from "../protocol";
import { button, element, send } from "./dom";

/** A subtree starts collapsed below this depth, unless it fails. */
const OPEN_DEPTH = 7;
const TERM_COLUMNS = 48;

/** The nodes that the user has opened or closed, by path. They stay so through edits. */
const toggled = new Map<string, boolean>();

export function derivationTools(declarative: boolean): HTMLElement[] {
  const toggle = button("", "Declarative", () => {
    send({ wants: "declarative", declarative: !declarative });
  }, "Derive subtyping by S-Trans, width, depth and permutation");
  toggle.setAttribute("aria-pressed", String(declarative));
  return [toggle, button("", "Copy as LaTeX", () => {
    send({ wants: "latex" });
  })];
}

export function drawDerivation({ tree, contexts, inference }: Derivation): HTMLElement[] {
  const sections = [element("div", "proof", drawNode(tree, "", 0))];
  if (contexts.length > 0) {
    sections.push(element("h2", "", "Contexts"), ...contexts.map(([name, context]) => element("div", "code", `${name} = ${context}`)));
  }
  if (inference.length > 0) {
    const rows = inference.map(({ text, source, fails, range }) =>
      pointingAt(range, element("tr", fails ? "fails" : "", element("td", "code", text), element("td", "code source", source))),
    );
    sections.push(element("h2", "", "Inference, in order"), element("table", "inference", ...rows));
  }
  return sections;
}

function drawNode(tree: Tree, path: string, depth: number): HTMLElement {
  const isOpen = toggled.get(path) ?? (depth < OPEN_DEPTH || !tree.holds);
  const premises = isOpen ? tree.premises.map((premise, index) => drawNode(premise, `${path}/${index}`, depth + 1)) : [];
  const above = element("div", "premises", ...premises, ...(!isOpen && tree.premises.length > 0 ? ["⋮"] : []));
  if (tree.note !== null) above.append(element("span", "note", tree.note));

  const [before, term, after] = tree.brief;
  const characters = Array.from(term);
  const shown = characters.length > TERM_COLUMNS ? `${characters.slice(0, TERM_COLUMNS - 1).join("")}…` : term;
  const node = element("div", `node${tree.holds ? "" : " fails"}${tree.rule === "" && tree.note === null ? " bare" : ""}`);
  const conclusion = button("conclusion code", before + shown + after, () => {
    toggled.set(path, !isOpen);
    const redrawn = drawNode(tree, path, depth);
    node.replaceWith(redrawn);
    redrawn.querySelector<HTMLElement>(":scope > .conclusion")?.focus();
  }, tree.conclusion);
  if (tree.premises.length > 0) conclusion.setAttribute("aria-expanded", String(isOpen));
  node.append(above, element("span", "rule", tree.holds ? tree.rule : `✗ ${tree.rule}`), pointingAt(tree.range, conclusion));
  return node;
}

/** Highlights the source while the pointer or the keyboard is on `target`. */
function pointingAt(range: Range | null, target: HTMLElement): HTMLElement {
  for (const [event, shown] of [["mouseenter", range], ["focus", range], ["mouseleave", null], ["blur", null]] as const) {
    target.addEventListener(event, () => {
      send({ wants: "highlight", range: shown });
    });
  }
  return target;
}
