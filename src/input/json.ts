import { messageOf } from "./errors.ts";
import { lineAt } from "./text.ts";

/** " at line 3" for an error of `JSON.parse`, if it tells. Its own message may quote a password. */
export function whereInJson(json: string, error: unknown): string {
  const [, offset] = /at position (\d+)/.exec(messageOf(error)) ?? [];
  return offset ? ` at line ${lineAt(json, Number(offset))}` : "";
}
