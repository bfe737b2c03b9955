/** Finds the NVIDIA driver's Xid events in dmesg, the journal or a syslog file. */
import type { Steps } from "../../../snapshot/pace.ts";
import { eachLine, pciAddress } from "./lines.ts";
import { FELL_OFF_THE_BUS, type Xid, xidOf } from "./xids.ts";

/** All of one GPU's events of one Xid and severity. A faulty GPU can log a million. */
export interface XidEvent extends Xid {
  readonly address: string;
  readonly code: number;
  readonly count: number;
  /** Of the last one: the driver's words, the start of its line, and the GPU that then had the address. */
  readonly detail: string;
  readonly stamp: string;
  readonly uuid: string;
  /** It is known to have happened since the machine last started. */
  readonly isThisBoot: boolean;
}

export const KERNEL_LOG: RegExp = /NVRM: (?:Xid \(|[^\n]{0,60}fallen off the bus)/;

const MAX_EVENTS = 2000;

export function* readKernelLog(text: string, isThisBoot: boolean): Steps<Map<string, XidEvent>> {
  const events = new Map<string, XidEvent>();
  const uuids = new Map<string, string>();
  let probed = "";
  yield* eachLine(text, (line) => {
    const at = line.indexOf("NVRM: ");
    if (at < 0) return;
    const said = line.slice(at + 6);
    const named = pciAddress(/\b[\da-f]{4,8}:[\da-f]{2}:[\da-f]{2}\b/i.exec(said)?.[0]);
    const uuid = /^GPU at \S+ (GPU-[\da-f-]{36})/.exec(said)?.[1];
    if (uuid) uuids.set(named, uuid);
    // A GPU that is gone when the driver loads gets no Xid, but a sentence over three lines.
    if (said.startsWith("The NVIDIA GPU ")) probed = named;
    const [, number, rest = ""] = /^Xid \([^)]{1,30}\): (\d{1,4}),? ?(.*)/.exec(said) ?? [];
    if (!number && !said.includes("fallen off the bus")) return;
    const [address, code] = [named || probed, number ? Number(number) : FELL_OFF_THE_BUS];
    const xid = xidOf(code, rest);
    const key = `${address} ${code} ${xid.severity}`;
    const earlier = events.get(key);
    // The driver follows Xid 79 with the same news in plain words.
    if (!address || (earlier ? !number : events.size >= MAX_EVENTS)) return;
    events.set(key, {
      ...xid,
      address,
      code,
      count: (earlier?.count ?? 0) + 1,
      detail: rest.replace(/^pid=[^,]*, (?:name=[^,]*, )?/, ""),
      stamp: line.slice(0, Math.min(at, 40)),
      uuid: uuids.get(address) ?? "",
      isThisBoot,
    });
  });
  return events;
}

/** Several logs hold the same events, so the counts are not added. */
export function mergeEvents(into: Map<string, XidEvent>, more: ReadonlyMap<string, XidEvent>): void {
  for (const [key, event] of more) {
    const known = into.get(key);
    if (!known && into.size >= MAX_EVENTS) continue;
    const [kept, other = kept] = known && (known.isThisBoot || !event.isThisBoot) ? [known, event] : [event, known];
    // dmesg counts seconds since the start, and another log may have the date.
    const stamp = kept.stamp.startsWith("[") ? other.stamp : kept.stamp;
    into.set(key, { ...kept, stamp, count: Math.max(kept.count, other.count) });
  }
}

/** When a file was made, and the machine's offset from UTC, such as "+08:00". */
export interface Clock {
  readonly now: number;
  readonly zone: string;
}

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const DAY_MS = 86_400_000;

/** In ISO 8601, or "". Syslog writes no year, so it is the last such day before the file was made. */
export function timeOfStamp(stamp: string, clock: Clock | undefined): string {
  const iso = /^\d{4}-\d\d-\d\dT[\d:.]{8,18}(?:Z|[+-]\d\d:?\d\d)/.exec(stamp)?.[0];
  if (iso) return iso;
  const [, month = "", day = "", time] = /^(\S{1,6}) {1,2}(\d\d?) (\d\d:\d\d:\d\d) /.exec(stamp) ?? [];
  const number = Number.parseInt(month, 10) || MONTHS.indexOf(month.slice(0, 3).toLowerCase()) + 1;
  if (!clock || !number) return "";
  const year = new Date(clock.now + DAY_MS).getUTCFullYear();
  const rest = `${String(number).padStart(2, "0")}-${day.padStart(2, "0")}T${time}${clock.zone}`;
  return [`${year}-${rest}`, `${year - 1}-${rest}`].find((one) => Date.parse(one) <= clock.now + DAY_MS) ?? "";
}
