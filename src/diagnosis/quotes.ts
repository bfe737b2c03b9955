/** A message may quote a reading that moves at every refresh. That changes its words, and needs no new diagnosis. */
import type { Sample } from "../machine/observation.ts";
import type { Finding } from "./problem.ts";

/** The finding's `says` for a value. It is kept between refreshes, so it must hold no part of the machine. */
export type Wording = (value: number) => string;

export interface Quote {
  /** The finding's position in the diagnosis. */
  readonly finding: number;
  readonly sample: Sample;
  readonly wording: Wording;
}

/** The findings with a new `says` for some of them, by their positions. */
export function reworded(findings: readonly Finding[], words: ReadonlyMap<number, string>): Finding[] {
  return findings.map((finding, at) => {
    const says = words.get(at);
    if (says === undefined) return finding;
    const subject = finding.message.slice(0, -`${finding.says}.`.length);
    return { ...finding, says, message: `${subject}${says}.` };
  });
}
