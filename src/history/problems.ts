/** Problems that began and ended. */
import { causesIn, type Diagnosis, type Problem, partKeyOf } from "../diagnosis/problem.ts";
import type { Happening } from "./entry.ts";

/** A cause whose beginning the history has, and not yet its end. */
export type OpenProblem = Pick<
  Problem,
  "kind" | "name" | "resource" | "slot" | "finding" | "severity" | "message" | "details"
>;

function opened({ kind, name, resource, slot, finding, severity, message, details }: Problem): OpenProblem {
  return { kind, name, resource, slot, finding, severity, message, details };
}

/** `open` is undefined at first sight. `accepted` are the resources whose absence an administrator has just accepted. */
export function followProblems(
  open: readonly OpenProblem[] | undefined,
  diagnosis: Diagnosis,
  accepted: readonly string[],
): { open: OpenProblem[]; happenings: Happening[] } {
  const causes = new Map(causesIn(diagnosis).map((cause) => [partKeyOf(cause), cause]));
  // A cause that turns out to be an effect of another has not ended.
  const unwell = new Set(diagnosis.problems.map(partKeyOf));
  const stillOpen: OpenProblem[] = [];
  const happenings: Happening[] = [];
  for (const problem of open ?? []) {
    const key = partKeyOf(problem);
    const cause = causes.get(key);
    if (cause ? cause.finding === problem.finding && cause.severity === problem.severity : unwell.has(key)) {
      stillOpen.push(problem);
      causes.delete(key);
      continue;
    }
    const { details, message, ...fields } = problem;
    const how = cause
      ? "Another problem of the same part has taken its place"
      : accepted.includes(problem.resource)
        ? "An administrator has accepted this"
        : "This problem has ended";
    happenings.push({ type: "problem_ended", message: `${how}: ${message}`, ...fields });
  }
  for (const cause of causes.values()) {
    const { details, message, ...fields } = opened(cause);
    const remark = open ? "" : " It was so when the machine was first read.";
    happenings.push({ type: "problem_began", message: message + remark, ...fields, action: cause.action });
    stillOpen.push(opened(cause));
  }
  return { open: stillOpen, happenings };
}
