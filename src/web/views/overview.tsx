/** A machine's problems and its map of slots. Its parts, sensors, events and crawl are folded below them. */
import type { VNode } from "preact";
import type { DocumentError, DocumentsReply, LogEvent, TargetSummary } from "../../server/api/types.ts";
import { amount, count, joined, matcher, time } from "../format.ts";
import type { Live } from "../hooks.ts";
import { Badge } from "../parts/badge.tsx";
import { Empty, Facts, Notice, Progress, Search } from "../parts/basics.tsx";
import { type Column, Table } from "../parts/table.tsx";
import { machineLink, type OverviewChoice, replaceAddress } from "../route.ts";
import { hardwareSections } from "./hardware.tsx";
import { CopyTicket, type Diagnosed, Problems } from "./problems.tsx";
import { Folded, type Section, section } from "./section.tsx";
import { sensorSections } from "./sensors.tsx";
import { SlotMap } from "./slot-map.tsx";

interface Props extends Diagnosed {
  /** The target is down or stale. */
  readonly isOld: boolean;
  readonly documents: Live<DocumentsReply>;
  readonly choice: OverviewChoice;
}

const EVENT_COLUMNS: readonly Column<LogEvent>[] = [
  { head: "Severity", style: "status", cell: ({ severity }) => <Badge tone={severity} /> },
  { head: "Time", style: "code", cell: (event) => time(event.time) },
  { head: "Log", cell: ({ log }) => log },
  { head: "Message", style: "text", cell: ({ message }) => message },
];

const ERROR_COLUMNS: readonly Column<DocumentError>[] = [
  { head: "Not read", style: "text", cell: ({ path }) => <code>{path}</code> },
  { head: "Reason", cell: ({ reason }) => reason },
  { head: "Error", style: "text", cell: ({ message }) => message },
];

function newestOf([newest]: readonly LogEvent[]): string {
  return newest?.time ? `The newest is from ${time(newest.time)}` : "";
}

function cost(crawl: TargetSummary["last_crawl"] | undefined): string {
  return crawl ? `${count(crawl.requests, "request")} in ${amount(crawl.duration_seconds, "s")}` : "";
}

function crawlSection({ machine, inventory: { source }, documents }: Props): Section {
  const target = "state" in machine ? machine : undefined;
  // A dangling link is harmless, and a BMC may have hundreds.
  const errors = documents.data?.errors.toSorted(
    (a, b) => Number(a.reason === "missing") - Number(b.reason === "missing"),
  );
  const failing = machine.failing_documents;
  const body = (
    <>
      <Facts
        facts={{
          "Last crawl": cost(target?.last_crawl),
          "Last discovery": cost(target?.last_discovery),
          "Last success": time(source.collected_at),
          Protocol: source.protocol,
          Documents: amount(source.documents),
          "Failed reads": amount(source.fetch_errors),
        }}
      />
      <Progress of={documents} what="the failed reads" />
      {errors && errors.length > 0 && <Table rows={errors} columns={ERROR_COLUMNS} limit={10} />}
    </>
  );
  const note = joined(count(source.documents, "document"), failing > 0 && `${amount(failing)} unreadable`);
  return { title: "Crawl", note, body };
}

function idOf({ title }: Section): string {
  return title.toLowerCase().replaceAll(" ", "-");
}

function Details(props: Props): VNode {
  const { machine, inventory, choice } = props;
  const scope = { name: machine.name, matches: matcher(choice.q) };
  const isFiltered = choice.q.trim() !== "";
  const sections = [
    ...hardwareSections(inventory.hardware, scope),
    ...sensorSections(inventory.sensors, scope),
    ...section("Events", inventory.events, EVENT_COLUMNS, scope, { summary: newestOf, limit: 10 }),
    ...(isFiltered ? [] : [crawlSection(props)]),
  ];
  const ids = sections.map(idOf);
  const open =
    choice.open === "all" || (choice.open === "" && isFiltered)
      ? ids
      : ids.filter((id) => choice.open.split(",").includes(id));
  const change = (changed: OverviewChoice): void => replaceAddress(machineLink(machine.name, changed));
  function unfold(chosen: readonly string[]): void {
    const [all, none] = isFiltered ? ["", "none"] : ["all", ""];
    change({ q: choice.q, open: chosen.length === ids.length ? all : chosen.join(",") || none });
  }
  const toggle = (id: string): void => unfold(open.includes(id) ? open.filter((one) => one !== id) : [...open, id]);
  return (
    <>
      <div class="toolbar fold-controls">
        <button type="button" onClick={(): void => unfold(open.length > 0 ? [] : ids)}>
          {open.length > 0 ? "Fold all" : "Unfold all"}
        </button>
        <Search
          label="Filter parts, sensors and events"
          value={choice.q}
          onValue={(q): void => change({ q, open: "" })}
        />
      </div>
      <div class="card" hidden={sections.length === 0}>
        {sections.map((one) => (
          <Folded key={one.title} {...one} isOpen={open.includes(idOf(one))} onToggle={(): void => toggle(idOf(one))} />
        ))}
      </div>
      {sections.length === 0 && <Empty title="Nothing matches" />}
    </>
  );
}

export function Overview(props: Props): VNode {
  const { machine, isOld, inventory, causes } = props;
  return (
    <>
      {inventory.source.missing_sections && (
        <Notice tone="warning" title="The file was not read in full">
          {inventory.source.missing_sections.map(({ message }) => (
            <div key={message}>{message}</div>
          ))}
        </Notice>
      )}
      {causes.length > 0 ? (
        <Problems {...props} />
      ) : (
        <div class="card inset toolbar">
          <Badge
            tone={isOld ? "unknown" : "ok"}
            word={isOld ? "No problems when it was last read" : "No problems found"}
          />
          <CopyTicket {...props} />
        </div>
      )}
      <SlotMap name={machine.name} inventory={inventory} />
      <Details {...props} />
    </>
  );
}
