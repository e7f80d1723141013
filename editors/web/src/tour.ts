// The guided tour: beside each of its programs, a few sentences and one thing to try.

import { byId, onClick } from "./dom";
import { TOUR_STEPS } from "./files/folders";
import type { Library } from "./files/library";
import type { Navigation } from "./files/navigation";

export function guideTour(library: Library, navigation: Navigation): void {
  let [index, last] = [-1, 0];
  const goTo = (wanted: number): void => {
    const step = TOUR_STEPS[wanted];
    if (step !== undefined) navigation.visit(library.open(step));
  };
  onClick("tour", () => {
    goTo(last);
  });
  onClick("tour-back", () => {
    goTo(index - 1);
  });
  onClick("tour-next", () => {
    goTo(index + 1);
  });
  navigation.onShow(({ folder }) => {
    index = TOUR_STEPS.findIndex((step) => step.folder === folder);
    const step = TOUR[index];
    byId("guide", HTMLElement).hidden = step === undefined;
    if (step === undefined) return;
    last = index;
    byId("tour-title", HTMLElement).textContent = step.title;
    // The build makes this from the tutorial. It has nothing of a visitor's in it.
    byId("tour-text", HTMLElement).innerHTML = step.html;
    byId("tour-page", HTMLElement).scrollTop = 0;
    byId("tour-count", HTMLElement).textContent = `${index + 1} of ${TOUR.length}`;
    // A button that was disabled would drop the keyboard's focus.
    byId("tour-back", HTMLElement).setAttribute("aria-disabled", String(index === 0));
    byId("tour-next", HTMLElement).setAttribute("aria-disabled", String(index === TOUR.length - 1));
  });
}
