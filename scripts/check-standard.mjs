// Holds the rules against the DMTF's schemas. docs/standard.md says what is proved, and has the tables that this reads.
// Usage, after a build: node scripts/check-standard.mjs SCHEMAS
import { readFileSync } from "node:fs";
import { diagnose } from "../dist/diagnosis/diagnose.js";
import { snapshotFrom } from "../dist/files/raw-package.js";
import { buildMachine } from "../dist/machine/builder.js";
import { loadRules } from "../dist/rules/load.js";
import { rulePointers } from "./standard/pointers.mjs";
import { readSchemas } from "./standard/schemas.mjs";

const FAULT_NAME =
  /Fail|Fault|Error|Alarm|Warning|Critical|Fatal|Caution|Health|Degrad|Wear|Worn|LifeLeft|Endurance|PercentageUsed|Predict(ed|ive)|Throttl|ThermalMgmt|Trip(s|ped)|Leak|Loss|Lost|Spare(?!Part)|Bad|Invalid|Intrusion|Door|Status|DetectorState|Condition|Activation|Drops|Discards|Violation|Collision|Problem|Recovery|Replay|NAK|FPIN|CRC|Unreliable|ReadOnly|Service(Hours|dDate)|Cycles|Shutdown|Overflow|CapacityActual|Needed|Unsuccessful/;
const FAULT_WORD = /Fail(?!over)|Fault|Error|Degraded|Critical|Warning|Tripped|Loss|Offline/;
const FAULT_TEXT = /\b(fail(s|ed|ures?)?|faults?|errors?|degrad\w+|wear|worn|alarms?|endurance)\b/i;

/** Whether a property may tell of a fault or of wear, by its path, its values or its description. */
function isCandidate({ pointer, isLink, isObject, words, description }) {
  if (isLink || isObject || pointer.includes("@") || pointer.includes("/Status/")) return false;
  return FAULT_NAME.test(pointer) || words.some((word) => FAULT_WORD.test(word)) || FAULT_TEXT.test(description);
}

/** The code words in the first column of the tables under a heading. `*` stands for any text. */
function listUnder(heading) {
  const page = readFileSync(new URL("../docs/standard.md", import.meta.url), "utf8");
  const section = page.split(/^## /m).find((text) => text.startsWith(`${heading}\n`)) ?? "";
  const entries = Array.from(section.matchAll(/^\| (`.*?) \| \S.* \|$/gm), ([, cell]) =>
    cell.match(/(?<=(?:^| )`)[^`]+/g),
  ).flat();
  const unused = new Set(entries);
  const patterns = entries.map((entry) => new RegExp(`^${entry.replace(/[^\w*]/g, "\\$&").replaceAll("*", ".*")}$`));
  function has(name) {
    const matches = entries.filter((_, at) => patterns[at].test(name));
    for (const entry of matches) unused.delete(entry);
    return matches.length > 0;
  }
  return { heading, has, unused };
}

const ROOT = "/redfish/v1";
const nested = (pointer, value) =>
  pointer
    .split("/")
    .slice(1)
    .reduceRight((inner, step) => (step === "*" ? [inner] : { [step]: inner }), value);

/** The machine of a service with one resource, at the first of its type's paths that discovery follows. */
function machineWith({ type, uris }, content) {
  const paths = uris.map((uri) => uri.replace(/\{\w+\}/g, "1")).filter((path) => RULES.wants(path));
  const document = { "@odata.id": paths[0], "@odata.type": `#${type}.v1_0_0.${type}`, ...content };
  const tree = { [ROOT]: { "@odata.id": ROOT }, ...(paths[0] && { [paths[0]]: document }) };
  return buildMachine(snapshotFrom(tree), RULES);
}

const [path] = process.argv.slice(2);
if (!path) {
  console.error("Usage: node scripts/check-standard.mjs SCHEMAS");
  process.exit(2);
}
const RULES = loadRules();
const { types, units } = readSchemas(path);
const lists = [
  "Properties that are not read",
  "Statuses that are not judged",
  "Units that are not exported",
  "Pointers outside the standard",
].map(listUnder);
const [unread, unjudged, unexported, outside] = lists;
const mistakes = new Set();

function account(title, items, list) {
  const open = items.filter(({ holds }) => !holds);
  const unlisted = open.filter(({ name }) => !list.has(name));
  for (const { name } of unlisted) mistakes.add(`${name} belongs in the rules, or under "${list.heading}".`);
  console.log(
    `${title}: ${items.length - open.length} of ${items.length}, and ${open.length - unlisted.length} listed with a reason`,
  );
}

const known = new Set(
  types.flatMap(({ type, properties }) =>
    properties.flatMap(({ pointer, isLink }) =>
      [pointer, pointer.replace(/\/\*$/, ""), ...(isLink ? [`${pointer}/@odata.id`] : [])].map((one) => type + one),
    ),
  ),
);
const exists = ({ type, pointer }) => known.has(type + pointer);
const pointers = rulePointers(RULES.files, types);
/** In a vendor's file, a pointer is the vendor's own if it leads through Oem or starts with a property that the standard lacks. */
const claimsStandard = ({ file, places }) =>
  !file.includes("vendors/") ||
  places.some(
    ({ type, start, pointer }) =>
      !pointer.includes("/Oem") && known.has(`${type}${start}/${pointer.slice(start.length).split("/")[1]}`),
  );
account(
  "Pointers that exist",
  pointers.filter(claimsStandard).map(({ pointer, places }) => ({ name: pointer, holds: places.some(exists) })),
  outside,
);

const read = new Set(
  pointers.flatMap(({ isValue, places }) => (isValue ? places.map(({ type, pointer }) => type + pointer) : [])),
);
const isRead = (name) => read.has(name.replace(/\/\*$/, "")) || read.has(name);
const used = new Set(pointers.flatMap(({ places }) => places.map(({ type, pointer }) => type + pointer)));
account(
  "Properties that are read",
  types.flatMap(({ type, properties }) =>
    // An Activation gives no series of its own. It is read by a threshold's condition.
    properties.filter(isCandidate).map(({ pointer, name }) => ({
      name: type + pointer,
      holds: name === "Activation" ? used.has(type + pointer) : isRead(type + pointer),
    })),
  ),
  unread,
);

const BAD_STATUSES = {
  Health: { Health: "Critical" },
  State: { Health: "OK", State: "Degraded" },
  HealthRollup: { Health: "OK", HealthRollup: "Critical" },
  Conditions: { Health: "OK", Conditions: [{ Severity: "Critical" }] },
};
account(
  "Bad statuses that give a problem",
  types.flatMap((schema) =>
    schema.properties
      .filter(({ name, isObject }) => name === "Status" && isObject)
      .flatMap(({ pointer }) =>
        Object.entries(BAD_STATUSES).map(([field, status]) => ({
          name: `${schema.type}${pointer}/${field}`,
          holds:
            diagnose(machineWith(schema, { Version: "1", ...nested(pointer, { State: "Enabled", ...status }) }))
              .problems.length > 0,
        })),
      ),
  ),
  unjudged,
);

const sensor = types.find(({ type }) => type === "Sensor");
account(
  "Units that give a series",
  units.flatMap(({ readingType, units: spellings }) =>
    spellings.map((unit) => {
      const { readings } = machineWith(sensor, { ReadingType: readingType, ReadingUnits: unit, Reading: 50 });
      return {
        name: readingType,
        holds: [...readings.values()]
          .flat()
          .some(({ sample }) => sample.emitter.isExported && sample.emitter.type === "number"),
      };
    }),
  ),
  unexported,
);

for (const { heading, unused } of lists)
  for (const entry of unused) mistakes.add(`${entry} under "${heading}" excuses nothing. Remove it.`);
for (const mistake of mistakes) console.error(mistake);
process.exitCode = mistakes.size > 0 ? 1 : 0;
