/** What `diagnose` prints. The text's first line and the exit status follow the Nagios plugin guidelines. */
import { problemOf } from "../inventory/analyze.ts";
import type { Problem, Status } from "../inventory/types.ts";
import type { Machine } from "../machine/machine.ts";
import type { MachineInfo } from "../machine/machine-identity.ts";
import type { RuleSet } from "../rules/rule-set.ts";
import type { Summary } from "../series/machine-series.ts";
import { failedReads } from "../snapshot/snapshot.ts";
import { printable } from "./terminal.ts";

/** Each at the position of its exit status. */
export const PLUGIN_STATUSES: readonly Status[] = ["ok", "warning", "critical", "unknown"];

export interface Report {
  readonly status: Status;
  /** One line: the worst cause, or why there is no verdict. */
  readonly summary: string;
  readonly machine: MachineInfo | null;
  readonly power_watts: number | null;
  readonly inlet_celsius: number | null;
  /** What could not be read, so that a fault may be unseen. */
  readonly gaps: readonly string[];
  /** As in the inventory. */
  readonly problems: readonly Problem[];
}

export function unknownReport(summary: string): Report {
  return { status: "unknown", summary, machine: null, power_watts: null, inlet_celsius: null, gaps: [], problems: [] };
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function gapsOf({ snapshot, dropped }: Machine, rules: RuleSet): string[] {
  const failed = failedReads(snapshot).filter(({ path }) => rules.wants(path));
  return [
    ...(failed[0]
      ? [
          `${counted(failed.length, "document")} could not be read${failed.length > 1 ? ", such as" : ":"} ${failed[0].path}.`,
        ]
      : []),
    ...(snapshot.truncated || dropped > 0 ? ["A limit cut the snapshot short, so parts may be missing."] : []),
    ...(snapshot.gaps ?? []).map(({ message }) => message),
  ];
}

function causesOf(problems: readonly Problem[]): Problem[] {
  return problems.filter(({ caused_by }) => caused_by === null);
}

export function reportOf(
  machine: Machine,
  { diagnosis, info, statesHealth, power, inlet }: Summary,
  rules: RuleSet,
): Report {
  const problems = diagnosis.problems.map(problemOf);
  const [worst, ...others] = causesOf(problems);
  const parts = counted(
    machine.parts.all.filter(({ isFitted, kind }) => isFitted && kind !== "firmware" && kind !== "log").length,
    "part",
  );
  const well = statesHealth ? `No problem in ${parts}.` : "No part states its health, so nothing can be said.";
  return {
    status: worst?.level ?? (statesHealth ? "ok" : "unknown"),
    summary: worst ? worst.message + (others.length > 0 ? ` (${counted(others.length, "more problem")})` : "") : well,
    machine: info,
    power_watts: power?.value ?? null,
    inlet_celsius: inlet?.value ?? null,
    gaps: gapsOf(machine, rules),
    problems,
  };
}

function performanceData({ machine, problems, power_watts, inlet_celsius }: Report): string {
  if (!machine) return "";
  const count = (wanted: Status): number => causesOf(problems).filter(({ level }) => level === wanted).length;
  const figures = Object.entries({
    critical: count("critical"),
    warning: count("warning"),
    power_watts,
    inlet_celsius,
  });
  return ` | ${figures.flatMap(([name, value]) => (value === null ? [] : `${name}=${Number(value.toFixed(1))}`)).join(" ")}`;
}

function machineLines({ machine }: Report): string[] {
  if (!machine) return [];
  const { manufacturer, model, serial, service_tag } = machine;
  const make = model.toLowerCase().startsWith(manufacturer.toLowerCase()) ? model : `${manufacturer} ${model}`.trim();
  const words = [make, serial && `serial ${serial}`, service_tag !== serial && `service tag ${service_tag}`].filter(
    Boolean,
  );
  return words.length > 0 ? [`Machine: ${words.join(", ")}`] : [];
}

function causeLines(cause: Problem, effects: readonly Problem[]): string[] {
  const part = [cause.model, cause.serial && `serial ${cause.serial}`].filter(Boolean).join(", ");
  return [
    "",
    `${cause.level.toUpperCase()}: ${cause.message}`,
    `  What to do: ${cause.action}`,
    ...(part ? [`  Part: ${part}`] : []),
    `  Resource: ${cause.resource}`,
    ...(effects.length > 0 ? ["  It explains:", ...effects.map(({ message }) => `    ${message}`)] : []),
  ];
}

/** A "|" starts a plugin's performance data, on any line. */
function plain(line: string): string {
  return printable(line).replaceAll("|", "/");
}

export function reportText(report: Report): string {
  const causes = causesOf(report.problems);
  // A system and its subsystems share a resource. Their effects stand under the first.
  const effectsOf = (cause: Problem): Problem[] =>
    causes.find(({ resource }) => resource === cause.resource) === cause
      ? report.problems.filter(({ caused_by }) => caused_by === cause.resource)
      : [];
  const details = [
    ...machineLines(report),
    ...report.gaps,
    ...causes.flatMap((cause) => causeLines(cause, effectsOf(cause))),
  ];
  const first = plain(`HARDWARE ${report.status.toUpperCase()} - ${report.summary}`) + performanceData(report);
  return `${[first, ...details.map(plain)].join("\n")}\n`;
}
