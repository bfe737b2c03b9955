/** What holds of the diagnosis, whatever is wrong with a machine. */
import fc from "fast-check";
import { expect } from "vitest";
import { diagnose } from "../../src/diagnosis/diagnose.ts";
import { causesIn, partKeyOf, rankOf } from "../../src/diagnosis/problem.ts";
import { snapshotFrom } from "../../src/files/raw-package.ts";
import { Published } from "../../src/fleet/series/published.ts";
import { textOf } from "../../src/series/rendered.ts";
import {
  CARD,
  CHASSIS,
  CONTROLLER,
  COOLING,
  CPU,
  CPU_HEAT,
  CRITICAL,
  DIMM,
  DRIVE,
  DRIVES,
  diagnosisOf,
  FAN,
  FAN_GROUP,
  INLET,
  MIRROR,
  machineOf,
  NIC,
  PORT,
  POWER,
  RAIL,
  SCRATCH,
  STORAGE,
  SUPPLY,
  SYSTEM,
  server,
  to,
  WARNING,
  wattmeter,
} from "../diagnosis/support.ts";
import { BUILTIN_RULES, ROOT } from "../support/trees.ts";
import { holds } from "./support.ts";

const METER = `${CHASSIS}/Sensors/Total`;
const PARTS = [
  SYSTEM,
  CHASSIS,
  CPU,
  DIMM,
  STORAGE,
  CONTROLLER,
  ...DRIVES,
  MIRROR,
  SCRATCH,
  POWER,
  SUPPLY,
  COOLING,
  FAN,
  FAN_GROUP,
  INLET,
  CPU_HEAT,
  RAIL,
  NIC,
  PORT,
  CARD,
];
const anyPart = fc.constantFrom(...PARTS);
const anyHealth = fc.constantFrom("OK", "Warning", "Critical");
const setting = (part, key, ...values) => fc.constantFrom(...values).map((value) => ({ [part]: { [key]: value } }));

/** The values lie on, and to both sides of, each limit. */
const anyReading = fc.oneof(
  setting(INLET, "Reading", 20, 22.5, 35, 36, 41, 42, 43),
  setting(CPU_HEAT, "Reading", 50, 95, 96, 100),
  setting(RAIL, "Reading", 0, 10, 11, 12.1, 14),
  setting(FAN, "Reading", 0, 899, 900, 8000, 12000),
  setting(DRIVE, "PredictedMediaLifeLeftPercent", 100, 50, 10, 9, 3),
);
const anyFault = fc.oneof(
  fc.tuple(anyPart, anyHealth).map(([part, Health]) => ({ [part]: { Status: { Health } } })),
  fc.tuple(anyPart, anyHealth).map(([part, HealthRollup]) => ({ [part]: { Status: { HealthRollup } } })),
  fc.tuple(anyPart, anyHealth, anyPart).map(([part, Health, origin]) => ({
    [part]: { Status: { Health, Conditions: [{ Message: "See there.", OriginOfCondition: to(origin) }] } },
  })),
  anyReading,
  fc.oneof(
    setting(DRIVE, "FailurePredicted", true, false),
    setting(SUPPLY, "LineInputStatus", "LossOfInput", "Normal"),
    setting(SYSTEM, "MemorySummary", CRITICAL, WARNING),
    setting(CHASSIS, "PhysicalSecurity", { IntrusionSensor: "HardwareIntrusion" }, { IntrusionSensor: "Normal" }),
  ),
);
const anyFaults = fc.array(anyFault, { maxLength: 14, size: "max" });

/** Shuffles documents, properties and lists of links. The position of any other member is its resource. */
function shuffled(value, random) {
  if (typeof value !== "object" || value === null) return value;
  const shuffle = (list) =>
    list
      .map((one) => [random.next().value, one])
      .sort(([a], [b]) => a - b)
      .map(([, one]) => one);
  if (!Array.isArray(value))
    return Object.fromEntries(shuffle(Object.entries(value)).map(([key, one]) => [key, shuffled(one, random)]));
  return value.every((one) => one["@odata.id"]) ? shuffle(value) : value.map((one) => shuffled(one, random));
}

holds(
  "the diagnosis does not depend on the order of members",
  60,
  [anyFaults, fc.infiniteStream(fc.noBias(fc.nat()))],
  (faults, random) => {
    const problemsIn = (tree) => diagnose(machineOf(tree)).problems.map(({ explains, explainedBy, ...shown }) => shown);
    const tree = server(...faults);
    expect(problemsIn(shuffled(tree, random))).toEqual(problemsIn(tree));
  },
);

holds("every effect has a cause at least as severe, and a part has one cause at most", 150, [anyFaults], (faults) => {
  const diagnosis = diagnosisOf(...faults);
  const roots = causesIn(diagnosis);
  expect(new Set(roots.map(partKeyOf)).size).toBe(roots.length);
  expect(new Set(diagnosis.problems.map(partKeyOf))).toEqual(new Set(diagnosis.findings.map(partKeyOf)));
  for (const { causedBy, finding, severity } of diagnosis.problems.filter((one) => !roots.includes(one))) {
    expect(["health", "summary"]).toContain(finding);
    expect(roots.some((root) => root.resource === causedBy && rankOf(root.severity) >= rankOf(severity))).toBe(true);
  }
});

holds("a part turned Critical is a critical cause, or the effect of one", 150, [anyFaults, anyPart], (faults, part) => {
  const diagnosis = diagnosisOf(...faults, { [part]: CRITICAL });
  const problem = diagnosis.problems.find((one) => partKeyOf(one) === part && one.severity === "critical");
  const critical = causesIn(diagnosis).filter(({ severity }) => severity === "critical");
  expect(critical.map(({ resource }) => resource)).toContain(problem?.causedBy ?? problem?.resource);
});

const anyStep = fc.oneof(
  { arbitrary: anyReading, weight: 3 },
  { arbitrary: setting(METER, "Reading", 0, 4, 10, 300, 450), weight: 1 },
  { arbitrary: anyFault, weight: 1 },
);

holds(
  "a target that is updated step by step shows what a fresh build shows",
  25,
  [fc.array(anyStep, { minLength: 4, maxLength: 10 })],
  (steps) => {
    const shown = ({ rendered, summary: { diagnosis, power, inlet } }) => ({
      series: textOf(rendered).toString(),
      problems: diagnosis.problems.map(({ message, severity, causedBy }) => [message, severity, causedBy]),
      figures: [power?.value, inlet?.value],
    });
    const changeSets = [{ [METER]: wattmeter("Total Power", 280) }];
    const published = new Published(BUILTIN_RULES, { target: "node" });
    published.update(snapshotFrom(server(...changeSets)));
    for (const step of steps) {
      changeSets.push(step);
      const snapshot = snapshotFrom(server(...changeSets));
      // As in a refresh, a document that has not changed stays the same object.
      const path = `${ROOT}/${Object.keys(step)[0].split("#")[0]}`;
      published.update({
        ...snapshot,
        documents: new Map(published.snapshot.documents).set(path, snapshot.documents.get(path)),
      });
      const fresh = new Published(BUILTIN_RULES, { target: "node" });
      fresh.update(snapshot);
      expect(shown(published)).toEqual(shown(fresh));
    }
  },
);
