/** What the diagnosis remembers from one snapshot of a machine to the next. It is plain data, so that it can be stored. */
import type { Finding, Subject } from "./problem.ts";

/** A part that would be missed. */
export interface FittedPart extends Subject {
  /** Such as: Drive "PM9A3" in Bay 3. */
  readonly described: string;
  /** The documents that show it or list it. */
  readonly documents: readonly string[];
}

export interface ErrorCount {
  readonly value: number;
  readonly serial: string;
  /** The count before it last fell, and when it fell. */
  readonly fall?: readonly [value: number, time: number];
  /** The rises of the last hour. */
  readonly rises?: readonly (readonly [errors: number, time: number])[];
}

/** All times are in ms. */
export interface Past {
  /** The findings of the last diagnosis, and the time of the last snapshot. */
  readonly findings: readonly Finding[];
  readonly seenAt: number;
  /** The machine's serial number. */
  readonly serial: string;
  /** With those that have gone, until somebody accepts that. */
  readonly fitted: readonly FittedPart[];
  /** By metric, resource and severity. */
  readonly errorCounts: Readonly<Record<string, ErrorCount>>;
  /** The systems and chassis that were off. */
  readonly off: readonly string[];
  /** Until then the BMC may still be finding its parts, after a power-on or an outage. */
  readonly settlesAt: number;
}

/** A saved file has none. */
export const NO_PAST: Past = {
  findings: [],
  seenAt: 0,
  serial: "",
  fitted: [],
  errorCounts: {},
  off: [],
  settlesAt: 0,
};

/** A large machine takes several minutes to start, and its BMC lists drives and modules only as the host finds them. */
export const GRACE_MS = 10 * 60_000;

/** For a BMC that answers again at `time`. It may have restarted. */
export function afterOutage(past: Past, time: number): Past {
  return { ...past, settlesAt: time + GRACE_MS };
}

/** For a snapshot of `time` that has changed before a whole crawl has worked again. No part is missed in it. */
export function duringOutage(past: Past, time: number): Past {
  return { ...past, settlesAt: Math.max(past.settlesAt, time + 1) };
}

/** The first time at which the same documents would be judged differently. */
export function nextReviewOf({ findings, settlesAt, seenAt }: Past): number {
  return Math.min(settlesAt > seenAt ? settlesAt : Infinity, ...findings.map(({ until = Infinity }) => until));
}

/** Forgets these parts, so that they are not missed. */
export function withoutParts(past: Past, isForgotten: (resource: string) => boolean): Past {
  return {
    ...past,
    fitted: past.fitted.filter(({ resource }) => !isForgotten(resource)),
    findings: past.findings.filter(({ finding, resource }) => finding !== "vanished" || !isForgotten(resource)),
  };
}
