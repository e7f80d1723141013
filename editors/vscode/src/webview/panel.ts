// The panel's page: a toolbar, and either a derivation or the stepper.

import type { ToPanel, View } from "../protocol";
import { derivationTools, drawDerivation } from "./derivation";
import { button, element, send } from "./dom";
import { Stepper } from "./stepper";

const stepper = new Stepper();
const [toolbar, content] = [element("nav", ""), element("main", "")];
document.body.append(toolbar, content);

function tab(view: View, label: string, current: View): HTMLElement {
  const made = button("tab", label, () => {
    send({ wants: "view", view });
  });
  made.setAttribute("aria-pressed", String(view === current));
  return made;
}

window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
  const tools = data.view === "steps" ? stepper.tools() : derivationTools(data.declarative);
  toolbar.replaceChildren(tab("derivation", "Derivation", data.view), tab("steps", "Steps", data.view), element("span", "gap"), ...tools);
  if ("message" in data.answer) {
    content.replaceChildren(element("p", "source", `Nothing to show: ${data.answer.message}.`));
  } else if ("tree" in data.answer) {
    content.replaceChildren(...drawDerivation(data.answer));
    (content.querySelector(".proof > .fails .note") ?? content.querySelector(".proof > .node > .conclusion"))?.scrollIntoView({ block: "nearest", inline: "center" });
  } else {
    stepper.update(data.answer, data.view === "steps" && data.isNewItem);
    content.replaceChildren(stepper.root);
  }
});

window.addEventListener("keydown", (event) => {
  if (stepper.root.isConnected) stepper.onKey(event);
});

send({ wants: "ready" });
