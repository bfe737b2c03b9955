/** Series in Prometheus's text format. */

import { diagnose } from "../diagnosis/diagnose.ts";
import type { Machine } from "../machine/machine.ts";
import { labelsText, labelText } from "../rules/labels.ts";
import { type Family, helpOf, type RuleSet } from "../rules/rule-set.ts";
import { isServedWith, labelsTakenBy, MACHINE_FAMILIES, summarize } from "./machine-series.ts";

/** `target` and a target's own labels. */
export type TargetLabels = Readonly<Record<string, string>>;

function headerOf(name: string, type: string, help: string): string {
  return `# HELP ${name} ${help
    .trim()
    .replaceAll("\\", "\\\\")
    .replace(/\s*\n\s*/g, " ")}\n# TYPE ${name} ${type}\n`;
}

/** A family of the rules, or one that the exporter adds. */
type Described = Family | Pick<Family, "name" | "type" | "help">;

const headers = new WeakMap<Described, string>();

export function familyHeader(family: Described): string {
  let header = headers.get(family);
  if (header === undefined) {
    header = headerOf(family.name, family.type, "emitter" in family ? helpOf(family) : family.help);
    headers.set(family, header);
  }
  return header;
}

/** The labels that start each series. Where a metric has a label of the same name, the metric's label takes precedence. */
export function targetText({ target = "", ...others }: TargetLabels, taken: ReadonlySet<string>): string {
  return labelText("target", target) + labelsText(Object.entries(others).filter(([name]) => !taken.has(name)));
}

export function sampleLine(name: string, labels: string, value: number): string {
  const number = Number.isFinite(value) ? value : value > 0 ? "+Inf" : "-Inf";
  return labels === "" ? `${name} ${number}\n` : `${name}{${labels.slice(1)}} ${number}\n`;
}

/** Each family that has series, with their lines. */
export function renderFamilies(machine: Machine, rules: RuleSet, target: TargetLabels): [Family, string][] {
  const usual = targetText(target, new Set());
  const names = Object.keys(target);
  return Array.from(machine.series, ([name, readings]) => {
    const family = rules.families.get(name) as Family;
    const start = names.some((label) => family.labels.has(label)) ? targetText(target, family.labels) : usual;
    return [family, readings.map(({ labelsText, shown }) => sampleLine(name, start + labelsText, shown)).join("")];
  });
}

/** All the hardware series of a machine with no past. */
export function render(machine: Machine, rules: RuleSet, target: TargetLabels = {}): string {
  const summary = summarize(machine, diagnose(machine));
  const ofMachine = MACHINE_FAMILIES.filter((family) => isServedWith(rules, family)).map((family) => {
    const { name, values } = family;
    const lines = values(summary, true).map(([own, value = 0]) =>
      sampleLine(name, targetText(target, labelsTakenBy(family, own)) + own, value),
    );
    return lines.length > 0 ? familyHeader(family) + lines.join("") : "";
  });
  const ofParts = renderFamilies(machine, rules, target).map(([family, lines]) => familyHeader(family) + lines);
  return [...ofParts, ...ofMachine].join("");
}
