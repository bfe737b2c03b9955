/** Parts across the fleet: all of one kind, or those that a search has found. */
import type { VNode } from "preact";
import type { FleetPart, SearchReply } from "../../../server/api/types.ts";
import { download, get } from "../../api.ts";
import { amount, kindName } from "../../format.ts";
import { useAction, useLoad } from "../../hooks.ts";
import { Badge } from "../../parts/badge.tsx";
import { ActionButton, ActionError, Card, Progress, serial } from "../../parts/basics.tsx";
import { type Column, Table } from "../../parts/table.tsx";
import { type Choice, fleetLink, machineLink, rawLink } from "../../route.ts";
import { choose, NoMatch, Select, selectionOf, TYPING_PAUSE_MS } from "./choice.tsx";

const POLL_MS = 30_000;

const COLUMNS: readonly Column<FleetPart>[] = [
  { head: "Machine", style: "name", cell: ({ target }) => <a href={machineLink(target)}>{target}</a> },
  { head: "Part", cell: (part) => <a href={rawLink(part.target, part.resource)}>{part.name}</a> },
  { head: "Kind", cell: ({ kind }) => kindName(kind) },
  { head: "Slot", cell: ({ slot, name }) => slot !== name && slot },
  { head: "Maker", cell: ({ manufacturer }) => manufacturer },
  { head: "Model", cell: ({ model }) => model },
  { head: "Serial", cell: (part) => serial(part.serial) },
  { head: "Part number", cell: (part) => serial(part.part_number) },
  { head: "Firmware", cell: ({ firmware }) => firmware },
  { head: "Problem", cell: ({ problem }) => problem && <Badge tone={problem} /> },
];
const COLUMNS_OF_ONE_KIND = COLUMNS.filter(({ head }) => head !== "Kind");

export function FoundParts({ parts, truncated }: SearchReply): VNode {
  return (
    <Card title="Parts with that number" note={truncated ? `the first ${parts.length}` : parts.length}>
      <Table rows={parts} columns={COLUMNS} limit={5} classOf={({ problem }): string => problem} />
    </Card>
  );
}

export function Parts({ choice }: { choice: Choice }): VNode {
  const action = useAction();
  const kind = choice.kind || "drive";
  const query = { kind, ...selectionOf(choice) };
  const reply = useLoad("parts", (signal) => get("fleet/parts", { ...query, from: choice.from }, signal), {
    version: JSON.stringify([query, choice.from]),
    delayMs: TYPING_PAUSE_MS,
    everyMs: (): number => POLL_MS,
  });
  const { parts = [], counts, next_from } = reply.data ?? {};
  const kinds = Object.entries(counts ?? {}).map(
    ([one, total]) => [one, `${kindName(one)} (${amount(total)})`] as const,
  );
  const isPaged = Boolean(next_from || choice.from);
  const pages = isPaged && (
    <span class="tags">
      {choice.from && <a href={fleetLink({ ...choice, from: "" })}>First page</a>}
      {next_from && <a href={fleetLink({ ...choice, from: next_from })}>Next page</a>}
    </span>
  );
  return (
    <>
      <div class="controls">
        <Select
          label="Kind"
          value={kind}
          options={counts ? kinds : [[kind, kindName(kind)]]}
          onValue={(one): void => choose({ kind: one })}
        />
        <ActionButton
          action={action}
          label="Download this list as CSV"
          act={(): Promise<void> => download("fleet/parts", { ...query, format: "csv" })}
        />
        {pages}
      </div>
      <ActionError action={action} />
      <Progress of={reply} what="the parts" />
      {parts.length > 0 && (
        <Card title="Parts" note={`${amount(parts.length)}${isPaged ? " on this page" : ""}`}>
          <Table
            rows={parts}
            columns={COLUMNS_OF_ONE_KIND}
            limit={parts.length}
            classOf={({ problem }): string => problem}
          />
        </Card>
      )}
      {reply.data && parts.length === 0 && <NoMatch what="part" />}
    </>
  );
}
