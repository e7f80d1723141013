// The panel's buttons. Each is made once, so none is taken from under the focus or a finger.

import type { Content, Switches, View } from "../protocol";
import type { DerivationView } from "./derivation";
import { button, element, send, setPressed, setUsable } from "./dom";
import type { Stepper } from "./stepper";

export class Toolbar {
  readonly root = element("nav", "");
  private readonly tabs = {
    derivation: tab("derivation", "Derivation"),
    steps: tab("steps", "Steps"),
  };
  private readonly switches = {
    declarative: flip(
      "declarative",
      "Declarative",
      "Derive subtyping by S-Trans, width, depth and permutation",
    ),
    full: flip("full", "Whole terms", "Unfold definitions, and leave nothing out"),
    followsCursor: flip("followsCursor", "Follow cursor", "Show whichever item the cursor is in"),
  };
  private readonly rows: Record<View, HTMLElement>;

  constructor(derivation: DerivationView, stepper: Stepper) {
    const { declarative, full, followsCursor } = this.switches;
    this.rows = {
      derivation: element("div", "", derivation.tools, declarative, derivation.copy),
      steps: element("div", "", stepper.tools, full),
    };
    const tabs = element("span", "group", ...Object.values(this.tabs));
    this.root.append(element("div", "", tabs, followsCursor), ...Object.values(this.rows));
    this.root.hidden = true;
  }

  update({ view, answer }: Content, switches: Switches): void {
    this.root.hidden = false;
    for (const own of ["derivation", "steps"] as const) {
      setPressed(this.tabs[own], own === view);
      this.rows[own].hidden = own !== view;
    }
    for (const name of ["declarative", "full", "followsCursor"] as const)
      setPressed(this.switches[name], switches[name]);
    // Work by hand has the rules that its author chose.
    setUsable(this.switches.declarative, "tree" in answer && answer.tree.mark === null);
    setUsable(this.switches.full, "states" in answer);
  }
}

function tab(view: View, label: string): HTMLElement {
  return button("", label, () => {
    send({ wants: "view", view });
  });
}

function flip(name: keyof Switches, label: string, title: string): HTMLElement {
  return button(
    "",
    label,
    () => {
      send({ wants: "switch", name });
    },
    title,
  );
}
