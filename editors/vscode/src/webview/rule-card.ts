// Shows a rule while its name is pointed at or focused, or once it is tapped.

import type { Rule } from "../protocol";
import { element } from "./dom";

const MARGIN = 6;

const card = element("div", "rule-card");
card.setAttribute("role", "tooltip");
card.id = "rule-card";
/** The name whose rule is shown. */
let owner: HTMLElement | undefined;

document.addEventListener("pointerdown", ({ target }) => {
  if (target !== owner) hideRuleCard();
});
document.addEventListener("scroll", place, { capture: true });

export function ruleName(label: string, rule: Rule | undefined): HTMLElement {
  if (rule === undefined) return element("span", "rule", label);
  const name = element("button", "rule", label);
  let isTouched = false;
  name.addEventListener("pointerenter", ({ pointerType }) => {
    isTouched = pointerType === "touch";
    if (!isTouched) show(rule, name);
  });
  name.addEventListener("pointerleave", () => {
    if (!isTouched) hideRuleCard();
  });
  name.addEventListener("focus", () => {
    if (name.matches(":focus-visible")) show(rule, name);
  });
  name.addEventListener("blur", () => {
    if (owner === name) hideRuleCard();
  });
  name.addEventListener("click", () => {
    if (isTouched && owner === name) hideRuleCard();
    else show(rule, name);
  });
  return name;
}

export function hideRuleCard(): void {
  card.remove();
  owner?.removeAttribute("aria-describedby");
  owner = undefined;
}

function show({ name, source, premises, conclusion }: Rule, anchor: HTMLElement): void {
  hideRuleCard();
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
  document.body.append(card);
  owner = anchor;
  owner.setAttribute("aria-describedby", card.id);
  place();
}

/** Below its name or else above it, but in the window even if it then covers the name. */
function place(): void {
  if (owner === undefined) return;
  const anchor = owner.getBoundingClientRect();
  const { clientWidth, clientHeight } = document.documentElement;
  card.style.left = "0";
  const { width, height } = card.getBoundingClientRect();
  const fitsBelow = anchor.bottom + height + 2 * MARGIN < clientHeight;
  const top = fitsBelow ? anchor.bottom + MARGIN : anchor.top - height - MARGIN;
  const within = (wanted: number, room: number): string =>
    `${Math.max(MARGIN, Math.min(wanted, room - MARGIN))}px`;
  card.style.left = within(anchor.left, clientWidth - width);
  card.style.top = within(top, clientHeight - height);
}
