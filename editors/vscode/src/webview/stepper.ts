// Walks through a reduction. It holds a window of states, and asks for another when it steps out of that.

import type { Parts, State, Steps } from "../protocol";
import { button, element, send } from "./dom";

/** When stepping back out of the window, the new one starts this far behind. */
const LOOK_BEHIND = 100;

export class Stepper {
  readonly root = element("div", "stepper");
  private steps: Steps | undefined;
  private index = 0;
  private readonly moves: [key: string, label: string, target: () => number][] = [
    ["Home", "Start", () => 0],
    ["ArrowLeft", "Back", () => this.index - 1],
    ["ArrowRight", "Forward", () => this.index + 1],
    ["End", "Run", () => Infinity],
  ];

  tools(): HTMLElement[] {
    return this.moves.map(([key, label, target]) => button("", label, () => {
      this.goTo(target());
    }, key.replace("Arrow", "")));
  }

  onKey(event: KeyboardEvent): void {
    const move = this.moves.find(([key]) => key === event.key);
    if (move === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    this.goTo(move[2]());
  }

  update(steps: Steps, isNewItem: boolean): void {
    this.steps = steps;
    this.index = isNewItem ? 0 : Math.min(this.index, steps.count);
    // Having just asked, it shows what it got, even if a trace too large to show left the wanted state out.
    this.index = steps.states.findLast((state) => state.index <= this.index)?.index ?? steps.states[0]?.index ?? 0;
    this.goTo(this.index);
  }

  private goTo(index: number): void {
    if (this.steps === undefined) return;
    this.index = Math.max(0, Math.min(index, this.steps.count));
    const state = this.steps.states.find((each) => each.index === this.index);
    if (state === undefined) send({ wants: "steps", from: Math.max(0, this.index - LOOK_BEHIND) });
    else this.draw(state, this.steps);
  }

  private draw({ index, term, cells, hiddenCells, next }: State, { count, summary }: Steps): void {
    const context = next === null || next.context.length === 0 ? "" : `, under ${next.context.slice(-8).join(", ")}`;
    const rows = cells.map(({ name, content, type }) => element("div", "code", `${name} ↦ `, ...marked(content), type === null ? "" : ` : ${type}`));
    const hidden = hiddenCells > 0 ? [element("div", "source", `${hiddenCells} earlier cells`)] : [];
    const status = element("p", "status", `Step ${index} of ${count}. `, next === null ? `The end: ${summary}.` : `Next: ${next.rule}${context}`);
    status.setAttribute("aria-live", "polite");
    const store = rows.length > 0 ? [element("div", "store", element("h2", "", "Store"), ...hidden, ...rows)] : [];
    this.root.replaceChildren(status, element("div", "state", element("div", "term code", ...marked(term)), ...store));
  }
}

function marked([before, redex, after]: Parts): (Node | string)[] {
  return redex === "" ? [before] : [before, element("mark", "", redex), after];
}
