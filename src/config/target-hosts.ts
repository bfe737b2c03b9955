/** A plain list of hosts, one on each line. */
import { isIP } from "node:net";
import { InputError } from "../input/errors.ts";
import { visible } from "../input/text.ts";
import { MAX_TARGETS, TOO_MANY_TARGETS } from "./schema.ts";
import { type Entry, placed, type TargetList, withoutRepeats } from "./target-list.ts";

const TITLE_WORD = /^(hosts?|hostnames?|servers?|machines|targets?|address(es)?|(bmc|idrac|ilo|ip)s?|ipmi)$|[^:]:$/i;

/** What a line holds before its comment, without the quotes and the empty cells that a spreadsheet adds. */
export function wordsOf(line: string): string[] {
  return visible(line)
    .split(/(?:^|[\s,;|"])#/, 1)
    .flatMap((text) => text.split(/[\s,;|]+/))
    .map((word) => word.replace(/^=?["']+|["']+$/g, ""))
    .filter(Boolean);
}

function isFullAddress(word: string): boolean {
  return isIP(word) !== 0 || /^(\w+:\/\/|\[[\da-f:]+\]|\d+(\.\d+){3}|[a-z][\w-]*\.[\w-]{2})/i.test(word);
}

/** An address, or a short name with a number in it, such as node7. */
export function looksLikeHost(word: string): boolean {
  return isFullAddress(word) || /^[a-z][\w-]*\d/i.test(word);
}

function isTitle(words: readonly string[]): boolean {
  if (words.length === 1) return TITLE_WORD.test(words[0] ?? "") || /^sep=/i.test(words[0] ?? "");
  return !words.some(isFullAddress) && !words.every(looksLikeHost);
}

export function parseHostList(file: string, text: string): TargetList {
  const rows: (Entry | InputError)[] = [];
  let [line, hosts, titles] = [0, 0, 0];
  for (const written of text.split("\n")) {
    line++;
    const words = written === "" ? [] : wordsOf(written);
    const [address] = words;
    if (address === undefined) continue;
    const place = placed(`${file}:${line}`);
    if (rows.length === MAX_TARGETS) throw place.errorAt([], TOO_MANY_TARGETS);
    if (rows.length === 0 && isTitle(words)) titles++;
    else if (words.length > 1)
      rows.push(
        place.errorAt([], "this line has more than one value. Put one host on each line, or add a header row."),
      );
    else {
      rows.push({ address, fields: {}, ...place });
      hosts++;
    }
  }
  if (hosts === 0 && rows.length + titles > 0)
    throw new InputError(`${file}:1: there is no header row with an "address" column. Add one above the targets.`);
  return { rows: withoutRepeats(rows), skipped: 0, isExplicit: false };
}
