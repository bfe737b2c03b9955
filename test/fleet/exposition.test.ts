import { text as textOfStream } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { snapshotFrom } from "../../src/files/raw-package.ts";
import { fleetExposition } from "../../src/fleet/series/exposition.ts";
import { Published } from "../../src/fleet/series/published.ts";
import { familyHeader } from "../../src/series/render.ts";
import { compress, gzipWith, NO_SERIES, textOf } from "../../src/series/rendered.ts";
import { loadMachine, MACHINES } from "../../src/simulator/machines.ts";
import { blocksOf } from "../support/exposition.ts";
import { BUILTIN_RULES } from "../support/trees.ts";

const FAMILY = BUILTIN_RULES.families.get("hw_drive_health");

test("spliced gzip unpacks to the series and the tail, whatever they hold", () => {
  const anyText = fc.string({ unit: "grapheme", size: "medium" });
  fc.assert(
    fc.property(anyText, fc.nat(300), anyText, (line, times, tail) => {
      const packed = gzipWith(compress([[FAMILY, line.repeat(times)]]), tail);
      expect(gunzipSync(packed).toString()).toBe(familyHeader(FAMILY) + line.repeat(times) + tail);
    }),
    { seed: 9105 },
  );
});

test.each([0, 1, 0xffff, 0x10000])("spliced gzip holds a tail of %i bytes, with series and without", (bytes) => {
  const tail = "x".repeat(bytes);
  expect(gunzipSync(gzipWith(NO_SERIES, tail)).toString()).toBe(tail);
  expect(gunzipSync(gzipWith(compress([[FAMILY, "a\n"]]), tail)).toString()).toBe(`${familyHeader(FAMILY)}a\n${tail}`);
});

test("the fleet's text is the same in one pass and in several: each family in one block, each series once", async () => {
  const all = [...MACHINES, ...MACHINES].map((machine, at) => {
    const published = new Published(BUILTIN_RULES, { target: `nœud ${at}` });
    published.update(snapshotFrom(loadMachine(machine)));
    return published.rendered;
  });
  let unpacked = 0;
  const counted = {
    ...all[0],
    get deflated() {
      unpacked++;
      return all[0].deflated;
    },
  };
  const targets = [counted, NO_SERIES, ...all.slice(1)].map((series) => ({ series }));
  const samples = (text) => text.match(/^hw_.*/gm).sort();

  const whole = await textOfStream(fleetExposition(targets, [], 0));
  expect(unpacked).toBe(1);
  expect(blocksOf(whole)).toEqual([...new Set(blocksOf(whole))]);
  expect(samples(whole)).toEqual(samples(all.map(textOf).join("")));

  expect(await textOfStream(fleetExposition(targets, [], 0, 1))).toBe(whole);
  expect(unpacked).toBeGreaterThan(4);
});
