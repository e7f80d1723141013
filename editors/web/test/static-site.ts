// The built site, served on loopback, for a test that brings its own browser.

import { context } from "esbuild";
import { DIST } from "./site";

export interface StaticSite {
  url: string;
  /** A page that runs nothing, and has no content policy. */
  blank: string;
  stop(): Promise<void>;
}

export async function serve(): Promise<StaticSite> {
  const server = await context({});
  const { port } = await server.serve({ host: "127.0.0.1", port: 0, servedir: DIST });
  const url = `http://127.0.0.1:${port}/`;
  return { url, blank: `${url}licences.txt`, stop: () => server.dispose() };
}
