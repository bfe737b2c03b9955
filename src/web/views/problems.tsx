import type { VNode } from "preact";
import type { Problem } from "../../server/api/types.ts";
import { kindName } from "../format.ts";
import { Badge } from "../parts/badge.tsx";
import { Card, serial } from "../parts/basics.tsx";
import { type Column, Table } from "../parts/table.tsx";
import { rawLink } from "../route.ts";

const LEAST_ROWS = 12;
const MOST_ROWS = 100;

function isCause({ caused_by }: Problem): boolean {
  return caused_by === null;
}

/** Each cause is followed by its effects. A system and its subsystems share a resource, so their effects follow the first. */
function inOrder(problems: readonly Problem[]): Problem[] {
  const causes = problems.filter(isCause);
  const positionOf = (problem: Problem): number =>
    isCause(problem)
      ? causes.indexOf(problem)
      : causes.findIndex(({ resource }) => resource === problem.caused_by) + 0.5;
  return problems
    .map((problem) => ({ problem, position: positionOf(problem) }))
    .sort((a, b) => a.position - b.position)
    .map(({ problem }) => problem);
}

function finding(problem: Problem): VNode {
  if (!isCause(problem)) return <span class="muted">As a result: {problem.message}</span>;
  return (
    <>
      {problem.message}
      <div>
        <b>What to do:</b> {problem.action}
      </div>
    </>
  );
}

/** What a technician needs in order to find and repair each unhealthy part. */
export function Problems({ name, problems }: { name: string; problems: readonly Problem[] }): VNode {
  const columns: Column<Problem>[] = [
    { head: "Level", style: "status", cell: ({ level }) => <Badge tone={level} /> },
    { head: "Part", style: "name", cell: (part) => <a href={rawLink(name, part.resource)}>{part.name}</a> },
    { head: "Kind", cell: ({ kind }) => kindName(kind) },
    { head: "Slot", cell: ({ slot }) => slot && <b>{slot}</b> },
    { head: "Serial", cell: (part) => serial(part.serial) },
    { head: "Model", cell: ({ model }) => model },
    { head: "Finding", style: "text", cell: finding },
  ];
  const rows = inOrder(problems);
  // No cause is hidden behind the effects of another, unless there are very many.
  const limit = Math.min(MOST_ROWS, Math.max(LEAST_ROWS, rows.findLastIndex(isCause) + 1));
  return (
    <Card title="Problems" note={problems.filter(isCause).length || "caused by another part"}>
      <Table
        rows={rows}
        columns={columns}
        limit={limit}
        classOf={(row): string => (isCause(row) ? row.level : "effect")}
      />
    </Card>
  );
}
