/** A machine's problems, then its parts, sensors and events, and how its crawls went. */
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { DocumentError, DocumentsReply, Inventory, LogEvent, TargetSummary } from "../../server/api/types.ts";
import { amount, count, matcher, time } from "../format.ts";
import type { Live } from "../hooks.ts";
import { Badge } from "../parts/badge.tsx";
import { Card, Empty, Facts, Notice, Progress, Search } from "../parts/basics.tsx";
import { type Column, Table } from "../parts/table.tsx";
import { hardwareSections } from "./hardware.tsx";
import { Problems } from "./problems.tsx";
import { type Section, section } from "./section.tsx";
import { sensorSections } from "./sensors.tsx";

interface Props {
  readonly name: string;
  readonly target: TargetSummary | undefined;
  /** The target is down or stale. */
  readonly isOld: boolean;
  readonly inventory: Inventory;
  readonly documents: Live<DocumentsReply>;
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

function cost(crawl: TargetSummary["last_crawl"] | undefined): string {
  return crawl ? `${count(crawl.requests, "request")} in ${amount(crawl.duration_seconds, "s")}` : "";
}

function Crawl({ target, inventory: { source }, documents }: Props): VNode {
  // A dangling link is harmless, and a BMC may have hundreds.
  const errors = documents.data?.errors.toSorted(
    (a, b) => Number(a.reason === "missing") - Number(b.reason === "missing"),
  );
  return (
    <Card title="Crawl">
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
    </Card>
  );
}

function jumpTo(title: string): void {
  const card = document.querySelector<HTMLElement>(`section[aria-label="${CSS.escape(title)}"]`);
  card?.setAttribute("tabindex", "-1");
  card?.focus({ preventScroll: true });
  card?.scrollIntoView();
}

function Contents({ sections }: { sections: readonly Pick<Section, "title">[] }): VNode {
  return (
    <nav class="contents" aria-label="Sections">
      {sections.map(({ title }) => (
        <button key={title} type="button" class="quiet" onClick={(): void => jumpTo(title)}>
          {title}
        </button>
      ))}
    </nav>
  );
}

export function Overview(props: Props): VNode {
  const { name, isOld, inventory } = props;
  const [query, setQuery] = useState("");
  const scope = { name, matches: matcher(query) };
  const sections = [
    ...hardwareSections(inventory.hardware, scope),
    ...sensorSections(inventory.sensors, scope),
    ...section("Events", inventory.events, EVENT_COLUMNS, scope, 10),
  ];
  return (
    <>
      {inventory.source.missing_sections && (
        <Notice tone="warning" title="The file was not read in full">
          {inventory.source.missing_sections.map(({ message }) => (
            <div key={message}>{message}</div>
          ))}
        </Notice>
      )}
      {inventory.problems.length > 0 ? (
        <Problems name={name} problems={inventory.problems} />
      ) : (
        <p class="card inset">
          <Badge
            tone={isOld ? "unknown" : "ok"}
            word={isOld ? "No problems when it was last read" : "No problems found"}
          />
        </p>
      )}
      <div class="toolbar">
        <Contents sections={[...sections, { title: "Crawl" }]} />
        <Search label="Filter parts, sensors and events" value={query} onValue={setQuery} />
      </div>
      {sections.map(({ card }) => card)}
      {sections.length === 0 && <Empty title={query ? "Nothing matches" : "The snapshot lists no parts"} />}
      <Crawl {...props} />
    </>
  );
}
