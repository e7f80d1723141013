// Walks through a reduction, and lists the steps so far. It holds a window of states, and asks for
// another when it steps out of that.

import type { Parts, State, Steps } from "../protocol";
import { button, element, keepingFocus, keyed, send, setUsable } from "./dom";
import { reveal } from "./scrolling";

/** A new window starts this far behind the state that it is for. */
const LOOK_BEHIND = 100;
const MAX_CONGRUENCES = 6;

interface Move {
  key: string;
  goesOn: boolean;
  tool: HTMLElement;
}

export class Stepper {
  private readonly history = element("div", "");
  private readonly term = element("div", "state code");
  /** A screen reader announces it only if it stays in the page. */
  private readonly status = element("p", "status");
  private readonly cells = element("div", "");
  private readonly current = element("div", "current", this.term, this.status, this.cells);
  readonly root = element("div", "stepper", this.history, this.current);
  private steps: Steps | undefined;
  private index = 0;
  private readonly moves: Move[] = [
    {
      key: "Home",
      goesOn: false,
      tool: button(
        "",
        "Start",
        () => {
          this.goTo(0);
        },
        "To the start (Home)",
      ),
    },
    {
      key: "ArrowLeft",
      goesOn: false,
      tool: button(
        "",
        "Back",
        () => {
          this.goTo(this.index - 1);
        },
        "One step back (←)",
      ),
    },
    {
      key: "ArrowRight",
      goesOn: true,
      tool: button(
        "",
        "Forward",
        () => {
          this.goTo(this.index + 1);
        },
        "One step on (→)",
      ),
    },
    {
      key: "ArrowDown",
      goesOn: true,
      tool: button(
        "",
        "Over",
        () => {
          send({ wants: "stepOver", from: this.index });
        },
        "To where this call has its result (↓)",
      ),
    },
    {
      key: "End",
      goesOn: true,
      tool: button(
        "",
        "Run",
        () => {
          this.goTo(Infinity);
        },
        "To the end (End)",
      ),
    },
  ];
  readonly tools = element("span", "group", ...this.moves.map(({ tool }) => tool));

  constructor() {
    this.status.setAttribute("aria-live", "polite");
  }

  onKey(event: KeyboardEvent): void {
    const move = this.moves.find(({ key }) => key === event.key);
    if (move === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    move.tool.click();
  }

  /** There are no steps to show, for now. */
  clear(): void {
    this.steps = undefined;
    for (const { tool } of this.moves) setUsable(tool, false);
  }

  update(steps: Steps, isNewItem: boolean): void {
    this.steps = steps;
    this.index = isNewItem ? 0 : Math.min(this.index, steps.count);
    // Having just asked, it shows what it got, even if a trace too large to show left the wanted
    // state out.
    this.index =
      steps.states.findLast((state) => state.index <= this.index)?.index ??
      steps.states[0]?.index ??
      0;
    this.goTo(this.index);
  }

  goTo(index: number): void {
    if (this.steps === undefined) return;
    const previous = this.index;
    this.index = Math.max(0, Math.min(index, this.steps.count));
    const { states, count } = this.steps;
    for (const { goesOn, tool } of this.moves) setUsable(tool, this.index !== (goesOn ? count : 0));
    const at = states.findIndex((state) => state.index === this.index);
    const state = states[at];
    // The last state is in every window, without those that lead to it.
    const lacksHistory =
      at > 0 && states[at - 1]?.index !== this.index - 1 && previous !== this.index;
    if (state === undefined || lacksHistory)
      send({ wants: "steps", from: Math.max(0, this.index - LOOK_BEHIND) });
    else this.draw(states.slice(0, at), state, this.steps);
  }

  private draw(earlier: State[], state: State, { count, summary }: Steps): void {
    const { index, term, next } = state;
    const first = earlier[0]?.index ?? index;
    const further =
      first > 0 ? [keyed("earlier", this.link(`${first} earlier steps`, first - 1))] : [];
    const context = next === null ? [] : next.context.slice(-MAX_CONGRUENCES);
    const under = context.flatMap((rule, at) => [
      at === 0 ? ", under " : ", ",
      element("span", "unbroken", rule),
    ]);
    this.status.replaceChildren(
      `Step ${index} of ${count}. `,
      next === null ? `The end: ${summary}.` : `Next: ${next.rule}`,
      ...under,
    );
    this.term.replaceChildren(...marked(term));
    this.cells.replaceChildren(...store(state, earlier.at(-1)));
    keepingFocus(() => {
      this.history.replaceChildren(...further, ...earlier.map((past) => this.pastStep(past)));
    });
    reveal(this.current);
  }

  private link(label: string, index: number): HTMLElement {
    return button("link", label, () => {
      this.goTo(index);
    });
  }

  private pastStep({ index, term, next }: State): HTMLElement {
    return element(
      "div",
      "past",
      element("div", "state code", ...marked(term)),
      keyed(`step ${index}`, this.link(`${index + 1}. ${next?.rule ?? ""}`, index + 1)),
    );
  }
}

function store({ cells, hiddenCells }: State, previous: State | undefined): HTMLElement[] {
  const rows = cells.map(({ name, content, type }) => {
    const hasChanged =
      previous !== undefined &&
      previous.cells.find((cell) => cell.name === name)?.content.join("") !== content.join("");
    return element(
      "div",
      `code hanging${hasChanged ? " changed" : ""}`,
      `${name} ↦ `,
      ...marked(content),
      type === null ? "" : ` : ${type}`,
    );
  });
  const hidden = hiddenCells > 0 ? [element("div", "source", `${hiddenCells} earlier cells`)] : [];
  return rows.length > 0
    ? [element("div", "store", element("h2", "", "Store"), ...hidden, ...rows)]
    : [];
}

function marked([before, redex, after]: Parts): (Node | string)[] {
  return redex === "" ? [before] : [before, element("mark", "", redex), after];
}
