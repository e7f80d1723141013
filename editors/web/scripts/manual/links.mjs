// Where a link to a file of the repository leads in the manual.

import { posix as path } from "node:path";
import { EXAMPLES, listing, read } from "./pages.mjs";
import { addressOf } from "./programs.mjs";

export class Links {
  /** The files that the pages need beside them, by source. */
  pictures = new Set();
  listings = new Map();

  constructor(pages) {
    this.pages = pages;
  }

  resolve(written, from) {
    if (/^(?:#|[a-z]+:)/.test(written)) return written;
    const [, file, anchor] = /^([^#]*)(.*)$/.exec(written);
    const source = path.join(path.dirname(from), decodeURI(file)).replace(/\/$/, "");
    const name = path.basename(source);
    const page = this.pages.find((page) => page.source === source);
    if (page !== undefined) return `${page.name}.html${anchor}`;
    if (path.dirname(source) === EXAMPLES) return `../#example=${name}`;
    if (name.endsWith(".lam")) return addressOf(name, read(source), source);
    if (/\.(?:png|svg|jpg|gif)$/.test(name)) {
      this.pictures.add(source);
      return name;
    }
    this.listings.set(source, listing(source));
    return `${this.listings.get(source).name}.html`;
  }
}
