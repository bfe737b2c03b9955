/** One table of a machine's overview, folded away until it is asked for. */
import type { ComponentChildren, VNode } from "preact";
import type { Item, Status } from "../../server/api/types.ts";
import { amount } from "../format.ts";
import { Badge, TONES } from "../parts/badge.tsx";
import { type Column, Table } from "../parts/table.tsx";
import { rawLink } from "../route.ts";

export interface Scope {
  /** The machine's. */
  readonly name: string;
  matches(text: string): boolean;
}

export interface Section {
  readonly title: string;
  /** What it tells while it is folded. */
  readonly note: ComponentChildren;
  readonly body: VNode;
}

export function isUnwell({ status }: { readonly status: Status }): boolean {
  return status === "critical" || status === "warning";
}

function Tally({ statuses }: { statuses: readonly unknown[] }): VNode {
  const levels = (["critical", "warning"] as const).map((tone) => ({
    tone,
    total: statuses.filter((one) => one === tone).length,
  }));
  return (
    <span class="badges">
      {levels.map(
        ({ tone, total }) =>
          total > 0 && <Badge key={tone} tone={tone} word={`${amount(total)} ${TONES[tone].word.toLowerCase()}`} />,
      )}
    </span>
  );
}

export interface Options<Row> {
  /** A few words on the rows, for when they are folded. */
  readonly summary?: (rows: readonly Row[]) => string;
  readonly limit?: number;
}

/** None if no row passes the filter. */
export function section<Row extends object>(
  title: string,
  all: readonly Row[],
  columns: readonly Column<Row>[],
  { matches }: Scope,
  { summary, limit = 32 }: Options<Row> = {},
): Section[] {
  const rows = all.filter((row) => matches(`${title} ${Object.values(row).join(" ")}`));
  if (rows.length === 0) return [];
  const note = (
    <>
      <span class="count">
        {rows.length < all.length ? `${amount(rows.length)} of ${amount(all.length)}` : amount(all.length)}
      </span>
      {summary && <span>{summary(rows)}</span>}
      <Tally statuses={rows.map((row) => "status" in row && row.status)} />
    </>
  );
  return [{ title, note, body: <Table rows={rows} columns={columns} limit={limit} /> }];
}

export function Folded({
  title,
  note,
  body,
  isOpen,
  onToggle,
}: Section & { isOpen: boolean; onToggle(): void }): VNode {
  return (
    <section class={isOpen ? "fold open" : "fold"} aria-label={title}>
      <h2>
        <button type="button" aria-expanded={isOpen} onClick={onToggle}>
          <span class="title">{title}</span> <span class="muted">{note}</span>
        </button>
      </h2>
      {isOpen && body}
    </section>
  );
}

type Placed = Omit<Item, "verdicts">;

/** So that no unhealthy row hides behind "Show all". */
export function worstFirst<Row extends Placed>(rows: readonly Row[]): Row[] {
  const weight = ({ status }: Row): number => ["warning", "critical"].indexOf(status);
  return rows.toSorted((a, b) => weight(b) - weight(a));
}

export function itemColumns(scope: Scope): Column<Placed>[] {
  return [
    { head: "Health", style: "status", cell: ({ status }) => <Badge tone={status} /> },
    { head: "Name", style: "name", cell: ({ name, resource }) => <a href={rawLink(scope.name, resource)}>{name}</a> },
    { head: "Slot", cell: ({ name, slot }) => slot !== name && slot },
  ];
}
