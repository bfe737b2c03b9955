/** What has happened to the fleet or to one machine, newest first. */
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { HistoryEntry, HistoryReply, TargetsReply } from "../../server/api/types.ts";
import { get } from "../api.ts";
import { amount, joined, matcher, time } from "../format.ts";
import { useLoad } from "../hooks.ts";
import { Badge, TONES } from "../parts/badge.tsx";
import { Card, Empty, Progress, Search } from "../parts/basics.tsx";
import { machineLink, replaceAddress, type TimelineFilter, timelineLink } from "../route.ts";
import { AcceptRemoval } from "./problems.tsx";

const POLL_MS = 5000;
const FIRST_ENTRIES = 100;
/** The API's own maximum. */
const PAGE_SIZE = 1000;

const TYPES: Readonly<Record<string, string>> = {
  "": "Everything",
  "problem_began,problem_ended": "Problems",
  "added,removed,replaced,moved": "Changed parts",
  firmware: "Firmware",
  log_entry: "BMC logs",
};

const PERIODS: Readonly<Record<string, string>> = {
  "": "Any time",
  "1h": "The last hour",
  "24h": "The last 24 hours",
  "7d": "The last 7 days",
  "30d": "The last 30 days",
};

const CHANGES: Readonly<Partial<Record<HistoryEntry["type"], string>>> = {
  added: "Added",
  removed: "Removed",
  replaced: "Replaced",
  moved: "Moved",
  firmware: "Firmware",
};

async function newest(
  wanted: number,
  { target, type, since }: TimelineFilter,
  signal: AbortSignal,
): Promise<HistoryReply> {
  const entries: HistoryEntry[] = [];
  let cursor: number | null = null;
  do {
    const limit = String(Math.min(PAGE_SIZE, wanted - entries.length));
    const query = { ...(target && { target }), type, since, limit, cursor: String(cursor ?? "") };
    const page: HistoryReply = await get("history", query, signal);
    entries.push(...page.entries);
    cursor = page.next_cursor;
  } while (cursor !== null && entries.length < wanted);
  return { entries, next_cursor: cursor };
}

/** The entries of parts that are still missing: no newer entry tells of the same problem. */
function stillMissing(entries: readonly HistoryEntry[]): Set<HistoryEntry> {
  const vanished = entries.filter(({ finding }) => finding === "vanished").reverse();
  const last = new Map(vanished.map((entry) => [`${entry.target}\n${entry.resource}`, entry]));
  return new Set([...last.values()].filter(({ type }) => type === "problem_began"));
}

function Kind({ entry: { type, severity = "ok" } }: { entry: HistoryEntry }): VNode {
  if (type === "problem_began") return <Badge tone={severity} />;
  if (type === "problem_ended") return <Badge tone="ok" word="Ended" />;
  if (type === "log_entry" && severity !== "ok")
    return <Badge tone={severity} word={`Log: ${TONES[severity].word.toLowerCase()}`} />;
  return <span class="tag">{CHANGES[type] ?? "Log"}</span>;
}

function detailOf({ type, action, log, logged_at }: HistoryEntry): string {
  if (type === "log_entry") return joined(log ?? "", !!logged_at && `${time(logged_at)} by the BMC's clock`);
  return action ?? "";
}

function Choose(props: {
  label: string;
  options: Readonly<Record<string, string>>;
  value: string;
  onValue(value: string): void;
}): VNode {
  const { label, options, value, onValue } = props;
  // An address may hold any value that the API takes.
  const all = Object.hasOwn(options, value) ? options : { ...options, [value]: value };
  return (
    <select aria-label={label} value={value} onChange={(event): void => onValue(event.currentTarget.value)}>
      {Object.entries(all).map(([option, words]) => (
        <option key={option} value={option}>
          {words}
        </option>
      ))}
    </select>
  );
}

function byDay(entries: readonly HistoryEntry[]): [string, HistoryEntry[]][] {
  const days = new Map<string, HistoryEntry[]>();
  for (const entry of entries) {
    const day = entry.time.slice(0, 10);
    if (!days.get(day)?.push(entry)) days.set(day, [entry]);
  }
  return [...days];
}

interface Props {
  /** The machine whose page this is. Without one it is the fleet's. */
  readonly machine?: string;
  readonly filter: TimelineFilter;
  readonly machines: TargetsReply;
  onChange(): Promise<void>;
}

export function Timeline({ machine, filter, machines, onChange }: Props): VNode {
  const asked = { ...filter, target: machine ?? filter.target };
  const key = JSON.stringify([asked.target, filter.type, filter.since]);
  const [more, setMore] = useState({ key, wanted: FIRST_ENTRIES });
  const wanted = more.key === key ? more.wanted : FIRST_ENTRIES;
  const history = useLoad(key, (signal) => newest(wanted, asked, signal), {
    version: wanted,
    everyMs: (): number => POLL_MS * Math.ceil(wanted / PAGE_SIZE),
  });
  const { entries = [], next_cursor = null } = history.data ?? {};
  const matches = matcher(filter.q);
  const shown = entries.filter((one) => matches(joined(one.target, one.message, one.slot ?? "", one.log ?? "")));
  const targets = new Set(machines.targets.map(({ name }) => name));
  // Without the ends of problems, there is no telling which are still open.
  const missing = stillMissing(filter.type === "" || filter.type.includes("problem_ended") ? entries : []);
  const change = (changed: Partial<TimelineFilter>): void =>
    replaceAddress(timelineLink({ ...filter, ...changed }, machine));
  const isFiltered = Object.values(filter).some(Boolean);

  function row(entry: HistoryEntry): VNode {
    const { id, target, name = "", resource = "" } = entry;
    return (
      <li key={id}>
        <time class="muted" dateTime={entry.time}>
          {entry.time.slice(11, 19)}
        </time>
        <span class="kind">
          <Kind entry={entry} />
        </span>
        {!machine && (
          <a class="target" href={targets.has(target) ? machineLink(target) : timelineLink({ target })}>
            {target}
          </a>
        )}
        <div class="words">
          {entry.message}
          <div class="muted">{detailOf(entry)}</div>
        </div>
        {missing.has(entry) && targets.has(target) && (
          <AcceptRemoval
            target={target}
            part={{ name, resource }}
            onChange={(): Promise<void> => history.reload().then(onChange)}
          />
        )}
      </li>
    );
  }

  return (
    <>
      <div class="toolbar timeline-filters">
        <Choose label="Kind of entry" options={TYPES} value={filter.type} onValue={(type): void => change({ type })} />
        <Choose label="Period" options={PERIODS} value={filter.since} onValue={(since): void => change({ since })} />
        {isFiltered && <a href={timelineLink({}, machine)}>Clear the filters</a>}
        <Search label="Search the entries" value={filter.q} onValue={(q): void => change({ q })} />
      </div>
      <Progress of={history} what="the history" />
      {byDay(shown).map(([day, ofDay]) => (
        <Card key={day} title={day} note="UTC">
          <ol class="timeline">{ofDay.map(row)}</ol>
        </Card>
      ))}
      {history.data && shown.length === 0 && (
        <Empty title={isFiltered ? "No entry matches" : "Nothing has happened yet"}>
          Problems that begin or end, parts that change and new entries of a BMC's log show here.
        </Empty>
      )}
      {next_cursor !== null && (
        <div class="toolbar">
          <span class="muted">
            The newest {amount(entries.length)} entries are {filter.q ? "searched" : "shown"}.
          </span>
          <button
            type="button"
            onClick={(): void => setMore({ key, wanted: entries.length + Math.min(PAGE_SIZE, 2 * entries.length) })}
          >
            Load older entries
          </button>
        </div>
      )}
    </>
  );
}

export function FleetTimeline(props: Props): VNode {
  const { target } = props.filter;
  return (
    <>
      <div class="heading">
        <h1>{target ? `Timeline of ${target}` : "Timeline"}</h1>
        <span class="muted">Problems, changed parts and new log entries, at the time when the exporter saw them.</span>
      </div>
      <Timeline {...props} />
    </>
  );
}
