/** Any JSON value at any place in a machine. */
import { readdirSync } from "node:fs";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect } from "vitest";
import { anonymize } from "../../src/files/anonymize/anonymize.ts";
import { writeBundle } from "../../src/files/bundle.ts";
import { importSnapshot } from "../../src/files/import.ts";
import { snapshotFrom, writeRawPackage } from "../../src/files/raw-package.ts";
import { Published } from "../../src/fleet/series/published.ts";
import { analyze } from "../../src/inventory/analyze.ts";
import { serialsCsv } from "../../src/inventory/csv.ts";
import { devicesOf } from "../../src/inventory/listed.ts";
import { BUILTIN_PCI_NAMES } from "../../src/inventory/pci-names.ts";
import { buildMachine } from "../../src/machine/builder.ts";
import { MAX_LABEL_LENGTH } from "../../src/rules/labels.ts";
import { render } from "../../src/series/render.ts";
import { textOf as renderedText } from "../../src/series/rendered.ts";
import { loadMachine } from "../../src/simulator/machines.ts";
import { inProject } from "../support/files.ts";
import { BUILTIN_RULES, metricsOf, parseSamples } from "../support/trees.ts";
import { anyText, holds } from "./support.ts";

const isObject = (value) => typeof value === "object" && value !== null;

function* placesIn(value, keys = []) {
  for (const [key, item] of isObject(value) ? Object.entries(value) : []) {
    yield { keys: [...keys, key], value: item };
    yield* placesIn(item, [...keys, key]);
  }
}

const WORDS = [
  ...["__proto__", "constructor", "toString", "length", "Password", "DateTime", "Members", "Status", "error", "", " "],
  ...['"', "\\", "a\nb", "a b", "a\0b", "\ud800", "\ufffd", "a/b", "a~1b", "#", "=1+1", "a;=1", "@a", "\u2028"],
  ...[
    "1e999",
    "-0",
    "NaN",
    "Absent",
    "Critical",
    "P1.2.3D",
    "9999-99-99T99:99",
    "+99:99",
    "https://u:p@h/",
    "fe80::1%a",
  ],
  ...["x".repeat(5000), `${"x".repeat(199)}😀`],
];

/** Besides random values, edits bring the machine's own, so that parts come to share names, serial numbers and links. */
function editsOf(name) {
  const places = [...placesIn(loadMachine(name))];
  const place = fc.noBias(fc.nat(places.length - 1)).map((at) => places[at]);
  const word = fc.oneof(fc.constantFrom(...WORDS), anyText);
  const ill = fc.dictionary(word, fc.constant({ Status: { Health: "Warning" } }), { maxKeys: 3 });
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 3 }),
    word,
    ill,
    fc.double(),
    place.map(({ value }) => value),
  );
  const lastKey = place.map(({ keys }) => keys.at(-1));
  const edit = fc.oneof(
    fc.tuple(place, value).map(([{ keys }, to]) => [[keys, to]]),
    fc.tuple(place, fc.oneof(word, lastKey), value).map(([{ keys }, key, to]) => [[[...keys.slice(0, -1), key], to]]),
    // Firmware gets a property wrong wherever it stands.
    fc
      .tuple(lastKey, value)
      .map(([key, to]) => places.filter(({ keys }) => keys.at(-1) === key).map(({ keys }) => [keys, to])),
  );
  return fc.array(edit, { minLength: 1, maxLength: 8 }).map((edits) => ({ name, edits: edits.flat() }));
}

const NAMES = readdirSync(inProject("testdata/machines")).map((file) => file.replace(".json", ""));
const machines = fc.oneof(...NAMES.map(editsOf));

function snapshotOf({ name, edits }) {
  const tree = loadMachine(name);
  for (const [keys, value] of edits) {
    const holder = keys
      .slice(0, -1)
      .reduce((at, key) => (isObject(at) && Object.hasOwn(at, key) ? at[key] : undefined), tree);
    if (!isObject(holder) || (Array.isArray(holder) && !/^\d$/.test(keys.at(-1)))) continue;
    const own = { value: JSON.parse(JSON.stringify(value)), enumerable: true, writable: true, configurable: true };
    Object.defineProperty(holder, keys.at(-1), own);
  }
  return snapshotFrom(JSON.parse(JSON.stringify(tree)));
}

const inventoryOf = (snapshot) => analyze(snapshot, BUILTIN_PCI_NAMES, BUILTIN_RULES);
const LABEL = String.raw`[a-zA-Z_]\w*="(?:[^"\\\n]|\\["\\n])*"`;
const LINE = new RegExp(String.raw`^(# (HELP|TYPE) hw_\w+ [^\n]+|hw_\w+\{${LABEL}(,${LABEL})*\} -?\d[\d.e+-]*)$`);

holds("series are valid, and none is repeated", 80, [machines], (machine) => {
  const text = render(buildMachine(snapshotOf(machine), BUILTIN_RULES), BUILTIN_RULES, {
    target: "t",
    model: "m",
    level: "l",
  });
  const lines = text.split("\n").slice(0, -1);
  expect(text.isWellFormed()).toBe(true);
  expect(lines.filter((line) => !LINE.test(line))).toEqual([]);
  const written = lines.filter((line) => !line.startsWith("#"));
  const identities = parseSamples(text).map(({ name, labels }, at) => {
    const pairs = Object.entries(labels);
    const isSound =
      pairs.length === written[at].match(new RegExp(LABEL, "g")).length &&
      pairs.every(([label, value]) => label === "resource" || value.length <= MAX_LABEL_LENGTH);
    if (!isSound) expect.fail(`a label is repeated or too long in ${written[at]}`);
    // To Prometheus, labels have no order, and an empty one is none.
    return JSON.stringify([name, pairs.filter(([, value]) => value !== "").sort()]);
  });
  expect(identities.sort().filter((identity, at) => identity === identities[at + 1])).toEqual([]);
});

holds("a refresh gives what a fresh start would", 40, [machines], (machine) => {
  const [running, fresh] = [1, 2].map(() => new Published(BUILTIN_RULES, { target: "t" }));
  running.update(snapshotOf({ ...machine, edits: machine.edits.slice(0, -1) }));
  for (const published of [running, fresh]) published.update(snapshotOf(machine));
  const samples = ({ rendered }) => parseSamples(renderedText(rendered).toString());
  expect(samples(running)).toEqual(samples(fresh));
});

holds("the inventory is plain JSON, and its CSV has a harmless row for each part", 80, [machines], (machine) => {
  const inventory = inventoryOf(snapshotOf(machine));
  const isPlain = (value) =>
    value === null || Number.isFinite(value) || ["object", "string", "boolean"].includes(typeof value);
  expect([...placesIn(inventory)].filter(({ value }) => !isPlain(value))).toEqual([]);
  const csv = serialsCsv([{ target: "t", inventory }]);
  const [, ...rows] = parse(csv, { bom: true });
  expect([rows.length, csv.split(/\r\n|[\r\n]/).length - 2]).toEqual(
    Array(2).fill(devicesOf(inventory.hardware).length),
  );
  expect(rows.flat().filter((cell) => /(^|;)\s*[=+@-]/.test(cell))).toEqual([]);
});

holds("export, then import, changes nothing", 30, [machines, fc.boolean()], (machine, zipped) => {
  const snapshot = snapshotOf(machine);
  const [exported, inventory] = [writeRawPackage(snapshot), inventoryOf(snapshot)];
  const imported = importSnapshot("f", zipped ? writeBundle(snapshot, inventory) : Buffer.from(exported));
  expect(writeRawPackage(imported)).toBe(exported);
  expect(metricsOf(imported)).toBe(metricsOf(snapshot));
  expect(inventoryOf(imported)).toEqual(inventory);
});

holds("an anonymized export can be imported, with every document", 15, [machines], async (machine) => {
  const snapshot = snapshotOf(machine);
  const imported = importSnapshot("f", Buffer.from(writeRawPackage(await anonymize(snapshot))));
  expect(imported.documents.size).toBe(snapshot.documents.size);
});
