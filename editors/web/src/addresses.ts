// The server knows a file by its name, in the one folder that it sees. Monaco knows it by the
// address of its model, which its client doesn't encode.

import { Uri } from "monaco-editor/editor";
import type { ProgramFile } from "./files/file";

/** The protocol's fields that hold an address. So does each key of `changes`. */
const FIELDS = new Set(["uri", "targetUri", "target"]);

export function serverUri(name: string): string {
  return `file:///${name.split("/").map(encodeURIComponent).join("/")}`;
}

export function fileAt(uri: string, files: ProgramFile[]): ProgramFile | undefined {
  const { path } = Uri.parse(uri);
  return files.find(({ name }) => `/${name}` === path);
}

export function forServer(params: unknown, files: ProgramFile[]): unknown {
  return translated(params, (uri) => {
    const file = files.find(({ model }) => model.uri.toString(true) === uri);
    return file === undefined ? uri : serverUri(file.name);
  });
}

export function forMonaco(result: unknown, files: ProgramFile[]): unknown {
  return translated(result, (uri) => fileAt(uri, files)?.model.uri.toString(true) ?? uri);
}

function translated(value: unknown, translate: (uri: string) => string, field = ""): unknown {
  if (typeof value === "string") return FIELDS.has(field) ? translate(value) : value;
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((each) => translated(each, translate));
  const entries = Object.entries(value).map(([key, each]) => [
    field === "changes" ? translate(key) : key,
    translated(each, translate, key),
  ]);
  return Object.fromEntries(entries);
}
