// The panel's page: a toolbar, and either a derivation or the stepper.

import type { Content, Switches, ToPanel, View } from "../protocol";
import { DerivationView } from "./derivation";
import { button, element, send, toggle } from "./dom";
import { Stepper } from "./stepper";

const RESIZING_MS = 150;
/** The room that the stepper's numbers and margins take. */
const MARGIN_COLUMNS = 4;

const [derivation, stepper] = [new DerivationView(), new Stepper()];
const [toolbar, content] = [element("nav", ""), element("main", "")];
document.body.append(toolbar, content);

function tools({ view, switches, answer }: Content & { switches: Switches }): HTMLElement[] {
  const tab = (own: View, label: string): HTMLElement =>
    toggle(label, own === view, () => {
      send({ wants: "view", view: own });
    });
  const flip = (name: keyof Switches, label: string, title: string): HTMLElement =>
    toggle(
      label,
      switches[name],
      () => {
        send({ wants: "switch", name });
      },
      title,
    );
  const copy = button("", "Copy as LaTeX", () => {
    send({ wants: "latex" });
  });
  const declarative = flip(
    "declarative",
    "Declarative",
    "Derive subtyping by S-Trans, width, depth and permutation",
  );
  const isByHand = "tree" in answer && answer.tree.mark !== null;
  const [own, options] =
    view === "steps"
      ? [stepper.tools, [flip("full", "Whole terms", "Unfold definitions, and leave nothing out")]]
      : [derivation.tools, isByHand ? [copy] : [declarative, copy]];
  const follow = flip("followsCursor", "Follow cursor", "Show whichever item the cursor is in");
  return [
    element(
      "div",
      "",
      element("span", "tools", tab("derivation", "Derivation"), tab("steps", "Steps")),
      follow,
    ),
    element("div", "", own, element("span", "tools", ...options)),
  ];
}

/** Replacing an element by itself would lose its scroll position. */
function showOnly(child: HTMLElement): void {
  if (!child.isConnected) content.replaceChildren(child);
}

function askForContent(): void {
  const sample = element("span", "code state", "0".repeat(10));
  content.append(sample);
  const columns =
    Math.floor((10 * content.clientWidth) / Math.max(sample.offsetWidth, 1)) - MARGIN_COLUMNS;
  sample.remove();
  send({ wants: "content", columns: Math.max(columns, 30) });
}

window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
  if ("index" in data) {
    stepper.goTo(data.index);
    return;
  }
  toolbar.replaceChildren(...tools(data));
  if ("message" in data.answer) {
    showOnly(element("p", "source", `Nothing to show: ${data.answer.message}.`));
  } else if ("tree" in data.answer) {
    showOnly(derivation.root);
    derivation.update(data.answer, data.isNewItem);
  } else {
    showOnly(stepper.root);
    stepper.update(data.answer, data.isNewItem);
  }
});

window.addEventListener("keydown", (event) => {
  if (stepper.root.isConnected) stepper.onKey(event);
});

let resizing: number | undefined;
window.addEventListener("resize", () => {
  window.clearTimeout(resizing);
  resizing = window.setTimeout(askForContent, RESIZING_MS);
});

askForContent();
