// Shows progress while the server and the editor are fetched, and then starts the playground.

import "./page.css";
import { byId } from "./dom";
import { filesIn } from "./files/link";
import { messageOf } from "./wording";

/** With no progress for this long, the page says so. It goes on waiting. */
const STALLED_MS = 20_000;

const status = byId("loading-status", HTMLElement);
const progress = byId("progress", HTMLProgressElement);
let stalling: number | undefined;

function noteProgress(): void {
  status.textContent = "Loading lamlens…";
  clearTimeout(stalling);
  stalling = window.setTimeout(() => {
    status.textContent =
      "The download seems to have stopped. Check your connection, and reload the page.";
  }, STALLED_MS);
}

/** The editor will say so if the link is damaged. */
function linkedText(): string {
  try {
    return filesIn(location.hash)?.[0]?.text ?? "";
  } catch {
    return "";
  }
}

/**
 * Lecture notes may have many embedded editors, and each has a server of its own. Until it is in
 * view, one shows only its text, for whoever prints the notes.
 */
async function comingIntoView(): Promise<void> {
  const preview = byId("loading", HTMLElement).appendChild(document.createElement("pre"));
  preview.textContent = linkedText();
  await new Promise<void>((resolve) => {
    const observer = new IntersectionObserver((sightings) => {
      if (!sightings.some(({ isIntersecting }) => isIntersecting)) return;
      observer.disconnect();
      resolve();
    });
    observer.observe(document.body);
  });
  preview.remove();
}

async function fetchServer(): Promise<WebAssembly.Module> {
  if (typeof WebAssembly === "undefined")
    throw new Error("this browser has WebAssembly switched off");
  const response = await fetch(WASM.path);
  if (!response.ok || response.body === null)
    throw new Error(`the server could not be fetched (${response.status})`);
  [progress.max, progress.value] = [WASM.bytes, 0];
  const counter = new TransformStream<Uint8Array, Uint8Array>({
    transform: (chunk, output) => {
      progress.value += chunk.length;
      noteProgress();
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
byId("not-started", HTMLElement).remove();
if (isEmbedded) await comingIntoView();
progress.hidden = false;
noteProgress();
try {
  const [server, { startPlayground }] = await Promise.all([fetchServer(), import("./playground")]);
  startPlayground(server, isEmbedded);
  byId("loading", HTMLElement).remove();
  for (const part of document.querySelectorAll("[inert].waits")) part.removeAttribute("inert");
} catch (error) {
  const failure = byId("loading", HTMLElement);
  failure.setAttribute("role", "alert");
  failure.textContent = `The playground didn't load: ${messageOf(error).replace(/\.$/, "")}. Reload the page to try again.`;
}
clearTimeout(stalling);
