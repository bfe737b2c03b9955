/** A row for each target, with trouble first. */
import type { VNode } from "preact";
import type { TargetSummary } from "../../../server/api/types.ts";
import { ago, amount, count, joined, sentence, time, watts } from "../../format.ts";
import { Badges, rankOf, tonesOf } from "../../parts/badge.tsx";
import { Card, Labels, serial } from "../../parts/basics.tsx";
import { type Column, type Sort, Table } from "../../parts/table.tsx";
import { machineLink } from "../../route.ts";
import { choose } from "./choice.tsx";

function trouble({ last_error, failing_documents, truncated }: TargetSummary): VNode | string {
  if (!last_error)
    return joined(
      failing_documents > 0 && `${count(failing_documents, "document")} unreadable`,
      truncated && "Crawl cut short",
    );
  return (
    <>
      {sentence(last_error.message)}
      <div class="muted">{last_error.cure}</div>
    </>
  );
}

function worstCause({ problem, problems }: TargetSummary): VNode | string {
  return (
    problem && (
      <>
        {problem}
        {problems > 1 && <div class="muted">and {count(problems - 1, "more problem")}</div>}
      </>
    )
  );
}

function serialAndTag({ serial: number, service_tag: tag }: TargetSummary): VNode | string {
  if (tag === "" || tag === number) return serial(number);
  return (
    <>
      {serial(number)}
      <div>
        <span class="muted">Tag</span> {serial(tag)}
      </div>
    </>
  );
}

const COLUMNS: readonly Column<TargetSummary>[] = [
  { head: "Health", style: "status", cell: (one) => <Badges machine={one} />, order: (one) => rankOf(tonesOf(one)[0]) },
  {
    head: "Target",
    style: "name",
    cell: ({ name }) => <a href={machineLink(name)}>{name}</a>,
    order: ({ name }) => name,
  },
  { head: "Problem", style: "text", cell: worstCause },
  { head: "Model", cell: ({ model }) => model, order: ({ model }) => model },
  { head: "Serial", cell: serialAndTag, order: (one) => one.serial },
  { head: "Labels", cell: ({ labels }) => Object.keys(labels).length > 0 && <Labels labels={labels} /> },
  { head: "Power", style: "number", cell: (one) => watts(one.power_watts), order: (one) => one.power_watts ?? -1 },
  {
    head: "Inlet",
    style: "number",
    cell: (one) => amount(one.inlet_celsius && Math.round(one.inlet_celsius), "°C"),
    order: (one) => one.inlet_celsius ?? -1000,
  },
  {
    head: "Read",
    style: "number",
    cell: (one) => <span title={time(one.collected_at)}>{ago(one.age_seconds) || "never"}</span>,
    order: (one) => one.age_seconds ?? Number.MAX_SAFE_INTEGER,
  },
  { head: "Last error", style: "text", cell: trouble },
];

function sortOf(sort: string): Sort {
  const column = COLUMNS.find(({ head }) => head.toLowerCase() === sort.replace(/^-/, ""));
  return { head: column?.head ?? "Health", descending: sort.startsWith("-") };
}

export function Targets({ targets, sort }: { targets: readonly TargetSummary[]; sort: string }): VNode {
  return (
    <Card title="Targets" note={amount(targets.length)}>
      <div class="fleet">
        <Table
          rows={targets}
          columns={COLUMNS}
          limit={100}
          keyOf={({ name }): string => name}
          classOf={(one): string => tonesOf(one)[0]}
          sort={sortOf(sort)}
          onSort={({ head, descending }): void => choose({ sort: `${descending ? "-" : ""}${head.toLowerCase()}` })}
        />
      </div>
    </Card>
  );
}
