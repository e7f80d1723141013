// Shows a rule while its name is pointed at.

import type { Rule } from "../protocol";
import { element, whilePointing } from "./dom";

const MARGIN = 6;

const card = element("div", "rule-card");
card.setAttribute("role", "tooltip");

export function withRuleCard(name: HTMLElement, rule: Rule | undefined): HTMLElement {
  if (rule === undefined) return name;
  name.tabIndex = 0;
  return whilePointing(name, (isThere) => {
    if (isThere) show(rule, name.getBoundingClientRect());
    else hideRuleCard();
  });
}

export function hideRuleCard(): void {
  card.remove();
}

function show({ name, source, premises, conclusion }: Rule, anchor: DOMRect): void {
  const above = element(
    "div",
    "rule-premises",
    ...premises.map((premise) => element("span", "code", premise)),
  );
  const label = element("div", "source", name);
  if (source !== null) label.append(element("div", "citation", `TAPL, ${source}`));
  card.replaceChildren(
    element("div", "", above, element("div", "rule-conclusion code", conclusion)),
    label,
  );
  card.style.left = "0";
  document.body.append(card);
  const { width, height } = card.getBoundingClientRect();
  const fitsBelow = anchor.bottom + height + 2 * MARGIN < window.innerHeight;
  const maxLeft = document.documentElement.clientWidth - width - MARGIN;
  card.style.left = `${Math.max(MARGIN, Math.min(anchor.left, maxLeft))}px`;
  card.style.top = `${fitsBelow ? anchor.bottom + MARGIN : anchor.top - height - MARGIN}px`;
}
