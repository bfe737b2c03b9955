import { readFileSync } from "node:fs";
import { pino } from "pino";
import { expect, test } from "vitest";
import { COMMANDS } from "../../../src/collectors/ipmi/output.ts";
import { treeFrom } from "../../../src/collectors/ipmi/tree.ts";
import { anonymize } from "../../../src/files/anonymize/anonymize.ts";
import { importSnapshot } from "../../../src/files/import.ts";
import { openSnapshot } from "../../../src/files/open.ts";
import { writeRawPackage } from "../../../src/files/raw-package.ts";
import { StateStore } from "../../../src/fleet/state/state-store.ts";
import { folderWith, inProject } from "../../support/files.ts";
import { metricsOf, parseSamples, valuesOf } from "../../support/trees.ts";
import { discrete, FRUS, fru, locator, outputOf, supply, temperature } from "./machine.ts";

const SAMPLE = inProject("testdata/formats/raw-package-ipmi.json");
const opened = (json) => importSnapshot("raw.json", Buffer.from(json), treeFrom);
const snapshotOf = (ipmi_output) =>
  opened(JSON.stringify({ protocol: "ipmi", target_host: "lost.example.com:623", raw_payloads: { ipmi_output } }));

test("an import goes by the raw output, not by the saved tree", () => {
  expect(valuesOf(parseSamples(metricsOf(openSnapshot(SAMPLE))), "hw_temperature_celsius")).toEqual([23, 92]);
  const edited = readFileSync(SAMPLE, "utf8").replace("| 92 degrees C", "| 93 degrees C");
  expect(valuesOf(parseSamples(metricsOf(opened(edited))), "hw_temperature_celsius")).toEqual([23, 93]);
});

test("output past the limit is refused", () => {
  expect(() => snapshotOf({ [COMMANDS.readings]: "x".repeat(17 << 20) })).toThrow("past the limit");
});

test("both files of stored state keep the output", async () => {
  const folder = folderWith()();
  const newStore = () => new StateStore(folder, pino({ enabled: false }));
  const store = newStore();
  for (const degrees of [20, 21]) {
    const output = outputOf([temperature("T", `${degrees} degrees C`)]);
    store.save("old", { snapshot: snapshotOf(output), origin: "ipmi://old:623", scope: "", discoveredAt: 1 });
    await store.flush();
    expect(newStore().load("old").snapshot.clientOutput).toEqual(output);
  }
});

test("an anonymized package has no identifier, and the same parts and values when it is read again", async () => {
  const sensors = [
    temperature("T|BD55310977", "23 degrees C", { limits: ["na", "na", "na", "40", "50", "na"] }),
    supply("PS1 Status", "Presence detected"),
    // The host's name is a word of this state.
    supply("PS2 Status", "Presence detected, Power Supply AC lost"),
    discrete("Drive 0", 0x0d, "Drive Present", { shared: 2 }),
  ];
  const log = [
    "   1 | 03/04/21 | 05:06:07 UTC | Power Supply PS2 Status | Power Supply AC lost | Asserted",
    "   2 | 03/04/21 | 05:06:08 UTC | Session Audit | Login by jsmith from 203.0.113.9 | Deasserted",
    "   3 | OEM record e0 | 505239303831373236330a0b0c",
  ];
  const snapshot = snapshotOf(outputOf(sensors, { [COMMANDS.frus]: FRUS, [COMMANDS.log]: log.join("\n") }));
  const json = writeRawPackage(await anonymize(snapshot, { users: ["jsmith"] }));
  const identifiers = "CH77120045 BD55310977 PR90817263 TAG40417 PW11111111 3f9a01c7 BP60606161 SITE-KEEP-OUT";
  const inHex = ["42 44 35 35 33", "5052393038"];
  for (const word of [...identifiers.split(" "), "jsmith", "203.0.113.9", "lost.example", ...inHex]) {
    expect(writeRawPackage(snapshot)).toContain(word);
    expect(json).not.toContain(word);
  }
  const values = (one) => parseSamples(metricsOf(one)).map(({ name, labels, value }) => [name, labels.resource, value]);
  expect(values(opened(json))).toEqual(values(snapshot));
});

test("an anonymized package still pairs a supply with its FRU", async () => {
  const output = outputOf([supply("Left", "Presence detected")], {
    [COMMANDS.frus]: fru("Module (ID 4)", { "Product Name": "PW-750" }),
  });
  output[COMMANDS.records] += locator(4, 10, 1);
  const json = writeRawPackage(await anonymize(snapshotOf(output), { users: [] }));
  expect(metricsOf(opened(json))).toMatch(/^hw_power_supply_info.*PW-750/m);
});
