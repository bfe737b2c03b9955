/** The fleet's causes and its unreachable BMCs, worst first. Those with one remedy form a group. */
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { FleetProblem, TargetSummary } from "../../../server/api/types.ts";
import { get } from "../../api.ts";
import { ago, amount, count, joined, kindName, sentence, time } from "../../format.ts";
import { useLoad } from "../../hooks.ts";
import { Badge, rankOf, type Tone } from "../../parts/badge.tsx";
import { Card, Progress, serial } from "../../parts/basics.tsx";
import { type Column, ShowAll, Table } from "../../parts/table.tsx";
import { machineLink } from "../../route.ts";

const POLL_MS = 5000;
const GROUPS_SHOWN = 8;
const ROWS_SHOWN = 3;

const FINDINGS: Readonly<Record<string, string>> = {
  leak: "coolant leak",
  threshold: "reading past its limit",
  no_input: "no input power",
  breaker: "tripped breaker",
  intrusion: "opened",
  predicted: "failure predicted",
  ecc: "memory errors",
  health: "bad health",
  link_width: "narrow PCIe link",
  input_voltage: "input voltage out of range",
  wear: "worn",
  summary: "fault in an unnamed part",
};

interface Row extends Pick<FleetProblem, "target" | "slot" | "serial" | "message" | "since" | "action"> {
  readonly tone: Tone;
  readonly title: string;
}

function rowOf(problem: FleetProblem): Row {
  const { kind, finding, level } = problem;
  return { ...problem, tone: level, title: `${kindName(kind)}: ${FINDINGS[finding] ?? finding.replaceAll("_", " ")}` };
}

/** It has been down since its last good crawl, as far as anyone knows. */
function outageOf({ name, last_error, collected_at }: TargetSummary): Row[] {
  if (!last_error) return [];
  const { reason, message, cure } = last_error;
  const row = { target: name, slot: "", serial: "", message: sentence(message), since: collected_at, action: cure };
  return [{ ...row, tone: "down", title: `BMC cannot be read (${reason})` }];
}

/** Of equally severe groups, the largest comes first. */
function grouped(rows: readonly Row[]): [key: string, rows: [Row, ...Row[]]][] {
  const groups = new Map<string, [Row, ...Row[]]>();
  for (const row of rows) {
    // A cure may quote a fingerprint or an address, and so differ for each BMC.
    const key = [row.tone, row.title, row.tone === "down" ? "" : row.action].join();
    if (!groups.get(key)?.push(row)) groups.set(key, [row]);
  }
  return [...groups].sort(([, a], [, b]) => rankOf(a[0].tone) - rankOf(b[0].tone) || b.length - a.length);
}

function since({ since: iso }: Row): VNode {
  if (iso === null) return <span class="muted">never read</span>;
  return (
    <time dateTime={iso} title={time(iso)}>
      {ago(Math.max(0, (Date.now() - Date.parse(iso)) / 1000))}
    </time>
  );
}

function Group({ rows }: { rows: readonly [Row, ...Row[]] }): VNode {
  const [{ tone, title, action }] = rows;
  const isOneAction = rows.every((row) => row.action === action);
  const machines = new Set(rows.map(({ target }) => target)).size;
  const columns: Column<Row>[] = [
    { head: "Machine", style: "name", cell: ({ target }) => <a href={machineLink(target)}>{target}</a> },
    {
      head: "Finding",
      style: "text",
      cell: (row) => (
        <>
          {row.message}
          {!isOneAction && <div class="muted">{row.action}</div>}
        </>
      ),
    },
    { head: "Slot", cell: ({ slot }) => slot && <b>{slot}</b> },
    { head: "Serial", cell: (row) => serial(row.serial) },
    { head: "Since", style: "number", cell: since },
  ];
  return (
    <div class={`group ${tone}`}>
      <div class="about">
        <h3>
          <Badge tone={tone} /> {title}
        </h3>
        <span class="muted">
          {joined(rows.length > machines && count(rows.length, "part"), count(machines, "machine"))}
        </span>
        {isOneAction && action && (
          <p>
            <b>What to do:</b> {action}
          </p>
        )}
      </div>
      <div>
        <Table rows={rows} columns={columns} limit={rows.length > ROWS_SHOWN + 1 ? ROWS_SHOWN : rows.length} />
      </div>
    </div>
  );
}

export function FleetProblems({ targets }: { targets: readonly TargetSummary[] }): VNode {
  const [isWhole, setWhole] = useState(false);
  const reply = useLoad("problems", (signal) => get("fleet/problems", {}, signal), { everyMs: (): number => POLL_MS });
  const names = new Set(targets.map(({ name }) => name));
  const causes = reply.data?.problems.filter(({ target }) => names.has(target)) ?? [];
  const rows = [...causes.map(rowOf), ...targets.flatMap(outageOf)];
  const groups = grouped(rows);
  const cut = reply.data?.truncated === true && `only the worst ${amount(reply.data.problems.length)} are listed`;
  return (
    <Card title="Problems in the fleet" note={reply.data && joined(amount(rows.length), cut)}>
      <Progress of={reply} what="the problems" />
      {reply.data && rows.length === 0 && <p class="inset muted">No problem is known on these machines.</p>}
      {reply.data &&
        (isWhole ? groups : groups.slice(0, GROUPS_SHOWN)).map(([key, alike]) => <Group key={key} rows={alike} />)}
      {reply.data && !isWhole && groups.length > GROUPS_SHOWN && (
        <ShowAll total={count(groups.length, "group")} onClick={(): void => setWhole(true)} />
      )}
    </Card>
  );
}
