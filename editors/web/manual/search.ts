// The search box. The index is fetched when it is first used.

interface Section {
  raw_url: string;
  content: string;
  /** HTML, in which the text is escaped and the matches are marked. */
  excerpt: string;
  meta: { title: string; page: string };
}

interface Pagefind {
  options(options: object): Promise<void>;
  search(query: string): Promise<{ results: { data(): Promise<Section> }[] }>;
}

const MAX_RESULTS = 20;

const root = document.querySelector(".search") as HTMLElement;
const input = root.querySelector("input") as HTMLInputElement;
const found = root.querySelector(".found") as HTMLElement;
const status = root.querySelector("p") as HTMLElement;
const list = root.querySelector("ul") as HTMLElement;

let engine: Promise<Pagefind> | undefined;
/** It is settled when the list is for what has been typed. */
let searching = Promise.resolve();

async function load(): Promise<Pagefind> {
  const pagefind = (await import(new URL("pagefind/pagefind.js", location.href).href)) as Pagefind;
  await pagefind.options({ excerptLength: 22 });
  return pagefind;
}

async function search(): Promise<void> {
  const query = input.value.trim();
  found.hidden = query === "";
  if (query === "" || list.childElementCount === 0) show("Searching…", []);
  if (query === "") return;
  try {
    const { results } = await (await (engine ??= load())).search(query);
    const shown = await Promise.all(results.slice(0, MAX_RESULTS).map((result) => result.data()));
    if (query !== input.value.trim()) return;
    if (isAbout(query, shown[0])) show(summary(results.length), shown);
    else show(`Nothing matches “${query}”.`, []);
  } catch {
    show("The search didn't load. Check your connection, and reload the page.", []);
  }
}

/** Pagefind shortens a word until it is found, even to the `z` of some program. */
function isAbout(query: string, best: Section | undefined): boolean {
  const letters = best?.content.toLowerCase().replace(/[^a-z ]/g, "");
  const words = query.toLowerCase().match(/[a-z]{3,}/g) ?? [];
  return letters !== undefined && words.every((word) => letters.includes(word.slice(0, 3)));
}

function summary(count: number): string {
  if (count > MAX_RESULTS) return `The best ${MAX_RESULTS} of ${count} sections`;
  return count === 1 ? "1 section" : `${count} sections`;
}

function show(message: string, sections: Section[]): void {
  status.textContent = message;
  list.replaceChildren(...sections.map(entry));
  found.scrollTop = 0;
}

function entry({ raw_url, excerpt, meta }: Section): HTMLElement {
  const make = document.createElement.bind(document);
  const [item, link, title, page, text] = [
    make("li"),
    make("a"),
    make("b"),
    make("small"),
    make("span"),
  ];
  link.href = raw_url;
  title.textContent = meta.title;
  page.textContent = meta.page === meta.title ? "" : meta.page;
  text.innerHTML = excerpt;
  // The title is indexed as the text's first sentence.
  if (text.textContent.startsWith(`${meta.title}. `))
    text.innerHTML = excerpt.replace(/^.*?\.(?:<\/mark>)? /, "");
  link.append(title, " ", page, text);
  item.append(link);
  return item;
}

function moveFocus(by: number): void {
  const stops = [input, ...list.querySelectorAll("a")];
  stops[stops.findIndex((stop) => stop === document.activeElement) + by]?.focus();
}

for (const event of ["input", "focus"]) {
  input.addEventListener(event, () => {
    if (event === "input" || found.hidden) searching = search();
  });
}

root.addEventListener("keydown", (event) => {
  if (event.isComposing) return;
  if (event.key === "ArrowDown" || event.key === "ArrowUp") {
    event.preventDefault();
    moveFocus(event.key === "ArrowDown" ? 1 : -1);
  } else if (event.key === "Enter" && event.target === input) {
    void searching.then(() => list.querySelector("a")?.click());
  } else if (event.key === "Escape") {
    input.focus();
    found.hidden = true;
  }
});

// A result may be on this very page.
list.addEventListener("click", () => {
  found.hidden = true;
});

for (const event of ["pointerdown", "focusin"]) {
  document.addEventListener(event, ({ target }) => {
    if (!root.contains(target as Node)) found.hidden = true;
  });
}

document.addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target === input || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  input.focus();
  input.select();
});

export {};
