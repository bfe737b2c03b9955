/** Parts that were added, removed, replaced, moved or given new firmware. */
import { nounOf, sentenceStart } from "../diagnosis/wording.ts";
import { changesIn } from "../inventory/diff.ts";
import type { Change, ListedPart } from "../inventory/types.ts";
import { pairParts } from "../machine/pairs.ts";
import type { EntryType, Happening } from "./entry.ts";

/** What may be concluded from a difference between two lists. */
export interface Certainty {
  /** Whether a part that is no longer listed has gone. */
  isGone(part: ListedPart): boolean;
  /** Whether a part that is listed for the first time would have been seen before. */
  isNew(part: ListedPart): boolean;
  /** Whether the document that the part was known from can be read. */
  isReadable(part: ListedPart): boolean;
}

function described({ kind, name, slot }: ListedPart): string {
  return sentenceStart(`${nounOf(kind)} "${name}"${slot && !name.includes(slot) ? ` in ${slot}` : ""}`);
}

function happening(type: EntryType, part: ListedPart, words: string, before: string, after: string): Happening {
  const { kind, name, resource, slot } = part;
  const fields = { kind, name, resource, ...(slot && { slot }), ...(before && { before }), ...(after && { after }) };
  return { type, message: `${described(part)} ${words}.`, ...fields };
}

function identityOf({ kind, serial, model, part_number, firmware }: ListedPart): string {
  return kind === "firmware" ? firmware : serial || part_number || model;
}

function inBrackets(part: ListedPart): string {
  return identityOf(part) && ` (${identityOf(part)})`;
}

function replacement({ before, after }: Change): Happening {
  const [was, is] = [identityOf(before), identityOf(after)];
  return happening("replaced", after, `was replaced: it was ${was}, and is now ${is}`, was, is);
}

/** A host that is off tells less. What was known of the part is kept, so that a change shows when it is on again. */
function keepingFacts({ before, after }: Change): ListedPart {
  const stated = Object.entries(after).filter(([, value]) => value.length > 0);
  return { ...before, ...Object.fromEntries(stated) };
}

export function followParts(
  known: readonly ListedPart[],
  listed: readonly ListedPart[],
  { isGone, isNew, isReadable }: Certainty,
): { parts: ListedPart[]; happenings: Happening[] } {
  const { pairs, gone, come } = pairParts(known, listed);
  const sure = pairs.filter(({ before }) => isReadable(before));
  const { replaced, moved, firmware_changed } = changesIn(sure, listed);
  const removed = gone.filter(isGone);
  const successors = new Map(
    pairs.map((pair) => [
      pair.after,
      !isReadable(pair.before) ? pair.before : replaced.includes(pair) ? pair.after : keepingFacts(pair),
    ]),
  );
  return {
    parts: [...listed.map((part) => successors.get(part) ?? part), ...gone.filter((part) => !removed.includes(part))],
    happenings: [
      ...removed.map((part) => happening("removed", part, `was removed${inBrackets(part)}`, identityOf(part), "")),
      ...come
        .filter(isNew)
        .map((part) => happening("added", part, `was added${inBrackets(part)}`, "", identityOf(part))),
      ...replaced.map(replacement),
      ...moved.map(({ before, after }) =>
        happening("moved", after, `was moved there from ${before.slot}`, before.slot, after.slot),
      ),
      ...firmware_changed.map(({ before: { firmware: was }, after }) =>
        happening("firmware", after, `went from version ${was} to ${after.firmware}`, was, after.firmware),
      ),
    ],
  };
}
