/** Short names for a map of slots. What neighbours share is said once: "DIMM" before "A1", "A2" and "B1". */
import { naturally } from "./format.ts";

export interface Named {
  readonly name: string;
  readonly slot: string;
}

export interface Run<Part> {
  /** What the names of its parts begin with. It may be "". */
  readonly prefix: string;
  readonly cells: { readonly label: string; readonly part: Part }[];
}

const SHORT_LABEL = 3;
const SEPARATORS = /^[\s_.,:/#-]+|[\s_.,:/#-]+$/g;

/** Whole numbers and single other characters, so that "10" and "11" share nothing. */
function piecesOf(text: string): string[] {
  return text.match(/\d+|\D/gu) ?? [];
}

function sharedStart(texts: readonly string[][]): number {
  const [first = []] = texts;
  const differs = first.findIndex((piece, at) => texts.some((text) => text[at] !== piece || text.length === at + 1));
  return Math.max(0, differs);
}

/** Drops the words that all end with, as in "Slot 6 in Bay 1" and "Slot 7 in Bay 1". */
function withoutSharedEnd(names: readonly string[]): string[] {
  if (names.length < 2) return [...names];
  const words = names.map((name) => name.split(/(?=[\s_])/).reverse());
  const shared = sharedStart(words);
  return words.map((list) => list.slice(shared).reverse().join(""));
}

/** Each name as its prefix and its label. */
function split(names: readonly string[]): [string, string][] {
  const texts = withoutSharedEnd(names.map((name) => name.replace(/[()[\]]/g, "")));
  const pieces = texts.map(piecesOf);
  const shared = sharedStart(pieces);
  const rests = pieces.map((list): [string, string] => [list.slice(0, shared).join(""), list.slice(shared).join("")]);
  if (names.length > 1 && rests.every(([, rest]) => rest.length <= SHORT_LABEL && /\d|^[A-Z]$/.test(rest)))
    return rests;
  return texts.map((text) => {
    const at = text.search(/\d+\D{0,2}$/);
    return at < 0 ? ["", text] : [text.slice(0, at), text.slice(at)];
  });
}

function runsBy<Part>(parts: readonly Part[], nameOf: (part: Part) => string): Run<Part>[] {
  const sorted = parts.toSorted((a, b) => naturally(nameOf(a), nameOf(b)));
  const names = split(sorted.map(nameOf));
  const runs = new Map<string, Run<Part>>();
  for (const [at, part] of sorted.entries()) {
    const [start = "", label = ""] = names[at] ?? [];
    const prefix = start.replace(SEPARATORS, "");
    const run = runs.get(prefix) ?? { prefix, cells: [] };
    runs.set(prefix, run);
    run.cells.push({ label, part });
  }
  return [...runs.values()];
}

function lengthOf(runs: readonly Run<unknown>[]): number {
  return runs.flatMap(({ prefix, cells }) => [prefix, ...cells.map(({ label }) => label)]).join("").length;
}

/** A slot is what is printed on the machine, so a part goes by its slot unless slots repeat or take far more room than names. */
export function runsOf<Part extends Named>(parts: readonly Part[]): Run<Part>[] {
  const placeOf = ({ slot, name }: Part): string => slot || name;
  const [byName, bySlot] = [runsBy(parts, ({ name }) => name), runsBy(parts, placeOf)];
  const repeats = new Set(parts.map(placeOf)).size < parts.length;
  return repeats || lengthOf(bySlot) > 2 * lengthOf(byName) + 20 ? byName : bySlot;
}
