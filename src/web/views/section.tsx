/** One table of a machine's overview. */
import type { VNode } from "preact";
import type { Item } from "../../server/api/types.ts";
import { amount } from "../format.ts";
import { Badge } from "../parts/badge.tsx";
import { Card } from "../parts/basics.tsx";
import { type Column, Table } from "../parts/table.tsx";
import { rawLink } from "../route.ts";

export interface Scope {
  /** The machine's. */
  readonly name: string;
  matches(text: string): boolean;
}

export interface Section {
  readonly title: string;
  readonly card: VNode;
}

/** None if no row passes the filter. */
export function section<Row extends object>(
  title: string,
  all: readonly Row[],
  columns: readonly Column<Row>[],
  { matches }: Scope,
  limit = 16,
): Section[] {
  const rows = all.filter((row) => matches(`${title} ${Object.values(row).join(" ")}`));
  if (rows.length === 0) return [];
  const note = rows.length < all.length ? `${amount(rows.length)} of ${amount(all.length)}` : amount(all.length);
  const card = (
    <Card key={title} title={title} note={note}>
      <Table rows={rows} columns={columns} limit={limit} />
    </Card>
  );
  return [{ title, card }];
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
