/** Machine → problems. This folder is the only judge of what is wrong. */
import type { Machine } from "../machine/machine.ts";
import { isHealth, type Part, type Reading } from "../machine/part.ts";
import type { Topology } from "../machine/topology.ts";
import { documentPathOf, resourceOf } from "../snapshot/paths.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import { areaOf } from "./areas.ts";
import { problemsOf } from "./causes.ts";
import { type Evidence, severityOf } from "./check.ts";
import { keysOffered, keysSought } from "./dependencies.ts";
import { risingErrors } from "./ecc.ts";
import { CHECKS } from "./findings.ts";
import { healthWords } from "./health.ts";
import { isHostOff, isNormal, isNormalWhileOff } from "./normal.ts";
import { NO_PAST, type Past } from "./past.ts";
import { type Diagnosis, type Finding, type FindingName, type Problem, partKeyOf } from "./problem.ts";
import type { Quote } from "./quotes.ts";
import { unresolved } from "./unresolved.ts";
import { vanishedParts } from "./vanished.ts";
import { BMC_SAYS, describe, nounOf, sentenceStart, subjectOf } from "./wording.ts";

export interface Judgement extends Diagnosis {
  /** What the next diagnosis of this machine needs to know. */
  readonly past: Past;
  /** Parts that are missing, of which it is too early to say that they have gone. */
  readonly awaited: ReadonlySet<string>;
  readonly quotes: readonly Quote[];
}

/** A finding as it is first made, with what keeps its message current. */
type Shown = Finding & { readonly quote?: Omit<Quote, "finding"> };

function findingOf(part: Part, finding: FindingName, evidence: Evidence, topology: Topology): Shown[] {
  const { severity, says, wording, action, reading, until, kind = part.kind } = evidence;
  const area = areaOf({ ...part, kind: evidence.details?.subsystem ?? kind });
  const sign = { kind, finding, severity, details: { ...(area && { hw_area: area }), ...evidence.details } };
  if (isNormal(sign, part, topology) || (isNormalWhileOff(sign) && isHostOff(part, topology))) return [];
  return [
    {
      ...subjectOf(part, topology),
      ...sign,
      message: `${describe(part, topology)} ${says}.`,
      says,
      action,
      since: 0,
      ...(until !== undefined && { until }),
      metric: reading.metric,
      document: documentPathOf(reading.sample.place),
      explains: keysOffered(part, sign, topology),
      explainedBy: keysSought(part, sign, topology),
      ...(wording && { quote: { sample: reading.sample, wording } }),
    },
  ];
}

function findingsOn(part: Part, topology: Topology): Shown[] {
  const findings: Shown[] = [];
  for (const { finding, holds } of CHECKS) {
    const found = holds(part, topology);
    if (found) for (const evidence of [found].flat()) findings.push(...findingOf(part, finding, evidence, topology));
  }
  return findings;
}

/** A site's rule may give a health that belongs to no part. A standard `Status` has been judged with its part. */
function findingWithoutPart(reading: Reading, { parts, topology }: Machine): Finding[] {
  const { metric, sample, allLabels } = reading;
  const severity = /\/Status\/Health(Rollup)?$/i.test(sample.place) ? undefined : severityOf(reading);
  if (!severity) return [];
  const kind = metric.replace(/^hw_|_health$/g, "");
  const { resource = resourceOf(sample.place), name = Object.values(allLabels).join(" ") || kind } = allLabels;
  const area = areaOf({ kind, resource, name });
  const sign = { finding: "health", severity, details: area ? { hw_area: area } : {} } as const;
  const holder = parts.locate(sample.place)?.part;
  return [
    {
      ...{ kind, name, resource, slot: "", model: "", serial: "" },
      ...sign,
      message: sentenceStart(`${nounOf(kind)} "${name}" ${healthWords(severity)}.`),
      says: healthWords(severity),
      action: "Read the BMC's event log for the cause.",
      since: 0,
      metric,
      document: documentPathOf(sample.place),
      explains: holder ? keysOffered(holder, sign, topology) : [],
      explainedBy: [],
    },
  ];
}

function keyOf(finding: Finding): string {
  // Corrected errors that go on must neither hide nor prolong an uncorrectable one.
  return `${finding.finding} ${partKeyOf(finding)} ${finding.until === undefined ? "" : finding.severity}`;
}

/** What a support file holds may never have passed through a BMC. */
function withSource(problem: Problem, { protocol }: Snapshot): Problem {
  if (/^(redfish|ipmi)/i.test(protocol)) return problem;
  return { ...problem, message: problem.message.replace(BMC_SAYS, "The file says: ") };
}

export function diagnose(machine: Machine, past: Past = NO_PAST): Judgement {
  const { parts, topology, readings, snapshot } = machine;
  const partless = [...readings.values()].flatMap((family) =>
    family.filter((one) => !one.claims[0].part && isHealth(one)),
  );
  const { findings: vanished, awaited, ...remembered } = vanishedParts(machine, past);
  const { errorCounts, evidence } = risingErrors(machine, past);
  const shown: Shown[] = [
    ...parts.all.flatMap((part) => (part.isFitted && part.readings.length > 0 ? findingsOn(part, topology) : [])),
    ...partless.flatMap((reading) => findingWithoutPart(reading, machine)),
    ...evidence.flatMap(([part, finding, rise]) => findingOf(part, finding, rise, topology)),
    ...vanished,
  ];
  const began = new Map(past.findings.map((finding) => [keyOf(finding), finding.since]));
  const current = new Set(shown.map(keyOf));
  const findings = [
    ...shown.map(({ quote, ...finding }) => ({
      ...finding,
      since: began.get(keyOf(finding)) ?? snapshot.collectedAt ?? 0,
    })),
    ...unresolved(
      past.findings.filter((finding) => finding.finding !== "vanished" && !current.has(keyOf(finding))),
      machine,
      past.seenAt,
      awaited,
    ),
  ];
  const next = { ...remembered, errorCounts, findings, seenAt: snapshot.collectedAt ?? 0 };
  const quotes = shown.flatMap(({ quote }, finding) => (quote ? { ...quote, finding } : []));
  return {
    findings,
    problems: problemsOf(findings).map((one) => withSource(one, snapshot)),
    past: next,
    awaited,
    quotes,
  };
}
