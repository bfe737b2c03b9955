/** Finding things in a machine's inventory. */
import type { Device, FleetProblem, Hardware, Problem } from "../server/api/types.ts";

export interface Cause {
  readonly problem: Problem;
  readonly effects: readonly Problem[];
  /** When the exporter first saw it. Null for a saved snapshot, which has no past. */
  readonly since: string | null;
}

/** A system and its subsystems share a resource, so their effects go to the first of them. */
export function causesOf(problems: readonly Problem[], dated: readonly FleetProblem[]): Cause[] {
  const causes = problems.filter(({ caused_by }) => caused_by === null);
  return causes.map((problem) => {
    const isFirst = causes.find(({ resource }) => resource === problem.resource) === problem;
    const effects = isFirst ? problems.filter(({ caused_by }) => caused_by === problem.resource) : [];
    // A message may hold a reading, which differs if a crawl ended between the two replies.
    const alike = dated.filter(({ resource, finding }) => resource === problem.resource && finding === problem.finding);
    const same = alike.find(({ message }) => message === problem.message) ?? alike[0];
    return { problem, effects, since: same?.since ?? null };
  });
}

export function deviceAt(hardware: Hardware, place: string): Device | undefined {
  const { board, firmware: _firmware, volumes: _volumes, ...lists } = hardware;
  return [board, ...Object.values<readonly Device[]>(lists).flat()].find(({ resource }) => resource === place);
}
