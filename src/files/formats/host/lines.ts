/** What the readers of tools' text have in common. */
import { stripVTControlCharacters } from "node:util";
import type { Steps } from "../../../snapshot/pace.ts";
import { realText } from "../../../snapshot/placeholders.ts";

/** No tool writes a longer line. The cut also bounds the work of every pattern that is tried on a line. */
const MAX_LINE = 400;
const LINES_PER_STEP = 2000;

/** Text that was copied from a terminal or a web page has colour codes or no-break spaces. */
function plain(line: string): string {
  return (line.includes("\x1b") ? stripVTControlCharacters(line) : line).replaceAll("\u00a0", " ");
}

/** Visits each line that is not blank, without the spaces at its end. */
export function* eachLine(text: string, visit: (line: string) => void): Steps<void> {
  for (let start = 0, count = 1; start < text.length; count++) {
    const found = text.indexOf("\n", start);
    const end = found < 0 ? text.length : found;
    const line = plain(text.slice(start, Math.min(end, start + MAX_LINE))).trimEnd();
    if (line !== "") visit(line);
    start = end + 1;
    if (count % LINES_PER_STEP === 0) yield;
  }
}

export function indentOf(line: string): number {
  return line.length - line.trimStart().length;
}

/** The two sides of "Name : value", or undefined. */
export function fieldOf(line: string): [name: string, value: string] | undefined {
  const colon = line.indexOf(":");
  return colon < 0 ? undefined : [line.slice(0, colon).trim(), line.slice(colon + 1).trim()];
}

const PLACEHOLDER =
  /^(<.*>|\[.*\]|\?[?.-]*|unspecified|not settable|o\.?e\.?m\.?|system (manufacturer|product name|version|sku)|sku|(manufacturer|sernum|partnum|modulepartnumber)\d*)$/i;

/** The value, or "" for what a tool or a firmware writes where it knows nothing. */
export function stated(value = ""): string {
  return PLACEHOLDER.test(value) ? "" : realText(value);
}

/** The number that a value starts with, as in "41 C" and "7.82 W". */
export function leadingNumber(value = ""): number | undefined {
  const digits = /^-?\d{1,20}(?:\.\d{1,9})?/.exec(value)?.[0];
  return digits === undefined ? undefined : Number(digits);
}

/** An address as lspci writes it, from any of "3B:00.0", "0000:3b:00" and "00000000:3B:00.0". Otherwise "". */
export function pciAddress(written = ""): string {
  const [, domain = "0", device, func = "0"] =
    /^(?:([\da-f]{4,8}):)?([\da-f]{2}:[\da-f]{2})(?:\.([0-7]))?$/.exec(written.toLowerCase()) ?? [];
  return device ? `${Number.parseInt(domain, 16).toString(16).padStart(4, "0")}:${device}.${func}` : "";
}
