import { expect, test } from "vitest";
import { converter } from "../../src/rules/values.ts";

const BAD = Number.NaN;

test.each([
  ["number", {}, 3.5, 3.5],
  ["number", {}, " 3.312 ", 3.312],
  ["number", {}, "-12", -12],
  ["number", {}, null, undefined],
  ["number", {}, "", BAD],
  ["number", {}, "N/A", BAD],
  ["number", {}, "12 V", BAD],
  ["number", {}, "0x10", BAD],
  ["number", {}, true, BAD],
  ["number", {}, [1], BAD],
  ["number", {}, Number.MAX_VALUE, BAD],
  ["number", { Scale: 0.01 }, 57, 0.57],
  ["number", { Offset: -100, Scale: -0.01 }, 93, 0.07],
  ["number", { Offset: -100, Scale: -0.01 }, 100, 0],
  ["number", { Scale: 1048576 }, 32768, 34359738368],
  ["number", { Max: 100 }, 6431, BAD],
  ["number", { Min: 0 }, -1, BAD],
  ["number", { Ignore: ["0"] }, 0, undefined],
  ["health", {}, "CRITICAL", 2],
  ["health", {}, null, -1],
  ["health", {}, "Enabled", BAD],
  ["health", {}, "constructor", BAD],
  ["health", { Values: { Error: 2 } }, "error", 2],
  ["state", {}, "Degraded", 12],
  ["state", {}, null, undefined],
  ["bool", {}, false, 0],
  ["bool", {}, "True", 1],
  ["bool", {}, null, -1],
  ["enum", { Values: { Up: 1 } }, "Sideways", BAD],
  ["duration", {}, "PT1.5S", 1.5],
  ["duration", {}, "P1DT2H3M", 93780],
  ["duration", {}, "P", BAD],
  ["timestamp", {}, "2026-01-01T09:00:00+09:00", 1767225600],
  ["timestamp", {}, "2026-01-01T00:00:00", 1767225600],
  ["timestamp", {}, "2026 Jan 01 00:00:00 UTC", 1767225600],
  ["timestamp", {}, "Thu Jan  1 00:00:00 2026", 1767225600],
  ["timestamp", {}, "2026 Foo 01 00:00:00 UTC", BAD],
  ["timestamp", {}, "0000-00-00T00:00:00Z", BAD],
])("%s %j reads %j as %s", (type, words, value, expected) => {
  expect(converter(type, words)(value, undefined)).toBe(expected);
});

test("clock skew needs the time of the read", () => {
  const skew = converter("clock_skew", {});
  expect(skew("2026-01-01T00:01:30Z", Date.parse("2026-01-01T00:00:00Z"))).toBe(90);
  expect(skew("2026-01-01T00:01:30Z", undefined)).toBeUndefined();
});
