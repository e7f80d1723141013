// Scrolls the panel and nothing else: `scrollIntoView` would also move a page that embeds it.
// The window scrolls up and down, and a tree's own box sideways.

const MARGIN = 12;

/** Puts the text of `target` in the middle. Of one that is too wide, it shows the start. */
export function centre(target: Element, box: Element): void {
  const [text, { left, width }] = [textOf(target), box.getBoundingClientRect()];
  box.scrollLeft += text.left - left - Math.max(0, (width - text.width) / 2);
  const { top, bottom } = visibleBand();
  window.scrollBy(0, text.top - top - Math.max(0, (bottom - top - text.height) / 2));
}

/** Scrolls as little as it can. Of a target that is too tall, it shows the start. */
export function reveal(target: Element): void {
  const [own, band] = [target.getBoundingClientRect(), visibleBand()];
  window.scrollBy(0, Math.min(own.top - band.top, Math.max(0, own.bottom - band.bottom)));
}

/** What `find` gives is in the same place after `redraw`, as far as scrolling allows. */
export function keepInPlace(find: () => Element | null, box: Element, redraw: () => void): void {
  const before = find();
  const was = before === null ? undefined : middleOf(before);
  redraw();
  const after = find();
  if (was === undefined || after === null) return;
  const { x, y } = middleOf(after);
  box.scrollLeft += x - was.x;
  window.scrollBy(0, y - was.y);
}

export function nearestToCentre(candidates: HTMLElement[]): HTMLElement | undefined {
  const { top, bottom } = visibleBand();
  const measured = candidates.map((candidate) => {
    const { x, y } = middleOf(candidate);
    return { candidate, distance: Math.hypot(x - window.innerWidth / 2, y - (top + bottom) / 2) };
  });
  return measured.sort((a, b) => a.distance - b.distance)[0]?.candidate;
}

/** What the toolbar leaves of the window. */
function visibleBand(): { top: number; bottom: number } {
  const toolbar = document.querySelector("nav")?.offsetHeight ?? 0;
  return { top: toolbar + MARGIN, bottom: document.documentElement.clientHeight - MARGIN };
}

/** A conclusion's own box is as wide as all its premises. */
function textOf(target: Element): DOMRect {
  const range = document.createRange();
  range.selectNodeContents(target);
  return range.getBoundingClientRect();
}

function middleOf(target: Element): { x: number; y: number } {
  const { left, top, width, height } = textOf(target);
  return { x: left + width / 2, y: top + height / 2 };
}
