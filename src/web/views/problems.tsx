import type { VNode } from "preact";
import type { Problem } from "../../server/api/types.ts";
import { kindName } from "../format.ts";
import { Badge } from "../parts/badge.tsx";
import { Card, serial } from "../parts/basics.tsx";
import { type Column, Table } from "../parts/table.tsx";
import { rawLink } from "../route.ts";

/** What a technician needs in order to find each unhealthy part. */
export function Problems({ name, problems }: { name: string; problems: readonly Problem[] }): VNode {
  const columns: Column<Problem>[] = [
    { head: "Level", style: "status", cell: ({ level }) => <Badge tone={level} /> },
    { head: "Part", style: "name", cell: (part) => <a href={rawLink(name, part.resource)}>{part.name}</a> },
    { head: "Kind", cell: ({ kind }) => kindName(kind) },
    { head: "Slot", cell: ({ slot }) => slot && <b>{slot}</b> },
    { head: "Serial", cell: (part) => serial(part.serial) },
    { head: "Model", cell: ({ model }) => model },
    { head: "Finding", style: "text", cell: ({ message }) => message },
  ];
  return (
    <Card title="Problems" note={problems.length}>
      <Table rows={problems} columns={columns} limit={12} classOf={({ level }): string => level} />
    </Card>
  );
}
