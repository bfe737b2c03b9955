/** The series about a machine as a whole: its problems, its identity, its draw and its inlet temperature. */
import { causesIn, type Diagnosis, type Problem } from "../diagnosis/problem.ts";
import type { Machine } from "../machine/machine.ts";
import type { MachineInfo } from "../machine/machine-identity.ts";
import type { MachineReading } from "../machine/machine-readings.ts";
import { labelsText, labelText, parseLabels } from "../rules/labels.ts";
import type { RuleSet } from "../rules/rule-set.ts";

export interface Figure {
  readonly resource: string;
  readonly value: number;
}

/** What is kept of a machine between two snapshots. */
export interface Summary {
  readonly diagnosis: Diagnosis;
  readonly info: MachineInfo;
  /** Whether any part states its health. */
  readonly statesHealth: boolean;
  readonly power: Figure | undefined;
  readonly inlet: Figure | undefined;
  /** The first crawl has not ended, so there may be more problems, and the machine's identity may be incomplete. */
  readonly isPartial?: boolean;
}

export function sumOf(values: readonly number[]): number {
  return Number(values.reduce((sum, value) => sum + value, 0).toPrecision(14));
}

function figureOf(reading: MachineReading | undefined): Figure | undefined {
  return reading && { resource: reading.resource, value: sumOf(reading.terms.map(({ shown }) => shown)) };
}

export function summarize({ info, power, inlet, readings }: Machine, diagnosis: Diagnosis): Summary {
  const statesHealth = [...readings].some(
    ([name, all]) => name.endsWith("_health") && all.some(({ value }) => value >= 0),
  );
  return { diagnosis, info, statesHealth, power: figureOf(power), inlet: figureOf(inlet) };
}

/** Each series' own labels as text, and its value. */
export type Values = readonly (readonly [labels: string, value: number | undefined])[];

export interface MachineFamily {
  readonly name: string;
  readonly type: "gauge";
  readonly help: string;
  readonly labels: readonly string[];
  /** Those of `labels` that only some series have. On the other series, a target's label of that name stays. */
  readonly optionalLabels?: readonly string[];
  /** `isFresh` is false once the snapshot is past `max_age`. */
  values(summary: Summary, isFresh: boolean): Values;
}

function problemLabels({ resource, name, kind, finding, severity, details }: Problem): string {
  return (
    labelText("resource", resource, Infinity) +
    labelsText(Object.entries({ name, kind, finding, severity, ...details }))
  );
}

/** An action may quote the BMC's advice, so it is longer than other labels. */
const MAX_ACTION_LENGTH = 1024;

function problemInfoLabels({ resource, details: { subsystem = "" }, slot, action }: Problem): string {
  return (
    labelText("resource", resource, Infinity) +
    labelsText(Object.entries({ subsystem, hw_slot: slot })) +
    labelText("hw_action", action, MAX_ACTION_LENGTH)
  );
}

function figureFamily(name: string, help: string, key: "power" | "inlet"): MachineFamily {
  function values({ [key]: figure }: Summary, isFresh: boolean): Values {
    return figure && isFresh ? [[labelText("resource", figure.resource, Infinity), figure.value]] : [];
  }
  return { name, type: "gauge", help, labels: ["resource"], values };
}

const infoTexts = new WeakMap<MachineInfo, string>();

export const MACHINE_FAMILIES: readonly MachineFamily[] = [
  {
    name: "hw_problem",
    type: "gauge",
    help: "One cause of trouble. Always 1. It stays until its part is seen to be well, even past max_age.",
    labels: ["resource", "name", "kind", "finding", "severity", "hw_area", "subsystem", "bound", "type"],
    optionalLabels: ["hw_area", "subsystem", "bound", "type"],
    values: ({ diagnosis }: Summary): Values => causesIn(diagnosis).map((cause) => [problemLabels(cause), 1]),
  },
  {
    name: "hw_problem_info",
    type: "gauge",
    help: "Where the part of each hw_problem is and what to do about it, in the labels. Always 1.",
    labels: ["resource", "subsystem", "hw_slot", "hw_action"],
    optionalLabels: ["subsystem"],
    values: ({ diagnosis }: Summary): Values => causesIn(diagnosis).map((cause) => [problemInfoLabels(cause), 1]),
  },
  {
    name: "hw_problems",
    type: "gauge",
    help: "How many causes of trouble have this severity. Absent past max_age if there is none at all.",
    labels: ["severity"],
    values({ diagnosis, isPartial }: Summary, isFresh: boolean): Values {
      const causes = causesIn(diagnosis);
      if (isPartial || (!isFresh && causes.length === 0)) return [];
      return ["critical", "warning"].map((one) => [
        `,severity="${one}"`,
        causes.filter(({ severity }) => severity === one).length,
      ]);
    },
  },
  {
    name: "hw_machine_info",
    type: "gauge",
    help: "Identity of the whole machine, in the labels. Always 1.",
    labels: ["manufacturer", "model", "serial", "service_tag", "bios_version", "bmc_version"],
    values({ info, isPartial }: Summary, isFresh: boolean): Values {
      if (!infoTexts.has(info)) infoTexts.set(info, labelsText(Object.entries(info)));
      return isFresh && !isPartial ? [[infoTexts.get(info) ?? "", 1]] : [];
    },
  },
  figureFamily("hw_machine_power_watts", "Power that the whole machine draws.", "power"),
  figureFamily("hw_machine_inlet_temperature_celsius", "Temperature of the air that enters the machine.", "inlet"),
];

/** The names of the target's labels that give way on the series whose own labels are `own`. */
export function labelsTakenBy(
  { labels, optionalLabels = [] }: Pick<MachineFamily, "labels" | "optionalLabels">,
  own: string,
): Set<string> {
  return new Set(labels.filter((label) => !optionalLabels.includes(label) || label in parseLabels(own)));
}

/** Rules that leave out the built-in pack serve only their own series. A site's metric of the same name takes precedence. */
export function isServedWith({ servesBuiltin, families }: RuleSet, { name }: MachineFamily): boolean {
  return servesBuiltin && !families.has(name);
}
