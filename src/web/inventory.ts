/** Finding things in a machine's inventory. */
import type { Device, Hardware, Problem } from "../server/api/types.ts";

export interface Cause {
  readonly problem: Problem;
  readonly effects: readonly Problem[];
  /** When the exporter first saw it. Null for a saved snapshot, which has no past. */
  readonly since: string | null;
}

/** A system and its subsystems share a resource, so their effects go to the first of them. */
export function causesOf(problems: readonly Problem[], sinceOf: (problem: Problem) => string | null): Cause[] {
  const causes = problems.filter(({ caused_by }) => caused_by === null);
  return causes.map((problem) => {
    const isFirst = causes.find(({ resource }) => resource === problem.resource) === problem;
    const effects = isFirst ? problems.filter(({ caused_by }) => caused_by === problem.resource) : [];
    return { problem, effects, since: sinceOf(problem) };
  });
}

export function deviceAt(hardware: Hardware, place: string): Device | undefined {
  const { board, firmware: _firmware, volumes: _volumes, ...lists } = hardware;
  return [board, ...Object.values<readonly Device[]>(lists).flat()].find(({ resource }) => resource === place);
}
