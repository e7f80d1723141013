// Shows progress while the server and the editor are fetched, and then starts the playground.

import "./page.css";
import { byId } from "./dom";

async function fetchServer(): Promise<WebAssembly.Module> {
  const response = await fetch(WASM.path);
  if (!response.ok || response.body === null)
    throw new Error(`the server could not be fetched (${response.status})`);
  const progress = byId("progress", HTMLProgressElement);
  [progress.max, progress.value] = [WASM.bytes, 0];
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform: (chunk, output) => {
      progress.value += chunk.length;
      output.enqueue(chunk);
    },
  });
  // With a type of our own, it doesn't matter which one the host gives.
  return WebAssembly.compileStreaming(
    new Response(response.body.pipeThrough(counter), {
      headers: { "content-type": "application/wasm" },
    }),
  );
}

const isEmbedded = new URLSearchParams(location.search).has("embed");
document.body.classList.toggle("is-embedded", isEmbedded);
const loading = byId("loading", HTMLElement);
try {
  const [server, { Playground }] = await Promise.all([fetchServer(), import("./playground")]);
  await new Playground(server, isEmbedded).start();
  loading.remove();
  document.querySelector("header")?.removeAttribute("inert");
} catch (error) {
  loading.setAttribute("role", "alert");
  loading.textContent = `The playground didn't load: ${error instanceof Error ? error.message : String(error)}. Reload the page to try again.`;
}
