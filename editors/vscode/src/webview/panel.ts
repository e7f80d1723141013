// The panel's page: a toolbar, and either a derivation or the stepper.

import type { Content, ToPanel } from "../protocol";
import { DerivationView } from "./derivation";
import { element, keepingFocus, send } from "./dom";
import { Stepper } from "./stepper";
import { Toolbar } from "./toolbar";

const RESIZING_MS = 150;
/** The room that the stepper's numbers and margins take. */
const MARGIN_COLUMNS = 4;

const [derivation, stepper] = [new DerivationView(), new Stepper()];
const [toolbar, content] = [new Toolbar(derivation, stepper), element("main", "")];
content.tabIndex = -1;
document.body.append(toolbar.root, content);

function show({ answer }: Content, isNewItem: boolean): void {
  if (!("tree" in answer)) derivation.clear();
  if (!("states" in answer)) stepper.clear();
  if ("message" in answer) {
    showOnly(element("p", "source", `Nothing to show: ${answer.message}.`));
  } else if ("tree" in answer) {
    showOnly(derivation.root);
    derivation.update(answer, isNewItem);
  } else {
    showOnly(stepper.root);
    stepper.update(answer, isNewItem);
  }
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
  keepingFocus(() => {
    toolbar.update(data, data.switches);
    show(data, data.isNewItem);
  });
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
