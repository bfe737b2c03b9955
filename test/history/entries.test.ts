/** What makes an entry of the history, and what does not. */
import { describe, expect, test } from "vitest";
import { added, CRITICAL, DIMM, DRIVE, MIRROR, OFF, SYSTEM, WARNING } from "../diagnosis/support.ts";
import { failing, MINUTE, seen, Watched } from "./support.ts";

const bay = (ServiceLabel) => ({ PhysicalLocation: { PartLocation: { ServiceLabel } } });

describe("parts", () => {
  test.each([
    ["replaced", { [DRIVE]: { SerialNumber: "FL999" } }, { before: "FL770", after: "FL999", resource: DRIVE }],
    ["moved", { [DRIVE]: bay("Bay 9") }, { before: "Bay 0", after: "Bay 9", kind: "drive" }],
    ["firmware", { [SYSTEM]: { BiosVersion: "3.2" } }, { before: "3.1", after: "3.2" }],
    [
      "added",
      { [`${DIMM}0`]: added("Memory", { Name: "Second", CapacityMiB: 8192, SerialNumber: "ME2" }) },
      { after: "ME2" },
    ],
  ])("%s is one entry, also after a restart", (type, change, fields) => {
    const { entries } = new Watched().see(seen(change)).restart().see(seen(change));
    expect(entries).toMatchObject([{ type, target: "node", time: "1970-01-01T00:02:00.000Z", ...fields }]);
  });

  test("that could not be read at first, or that a host shows once it is on, were not added", () => {
    expect(new Watched(failing(DIMM, { [DIMM]: null })).see(seen()).entries).toEqual([]);
    const started = new Watched(seen({ [DIMM]: null, [SYSTEM]: OFF })).see(seen({ [DIMM]: null })).see(seen());
    expect(started.see(seen(), { after: 20 * MINUTE }).entries).toEqual([]);
  });

  test("that another document stands in for, while their own fails, have neither come nor gone", () => {
    const IMAGE = "UpdateService/FirmwareInventory/BIOS";
    const whole = seen({ [IMAGE]: added("SoftwareInventory", { Name: "System ROM", Version: "3.1" }) });
    expect(new Watched(failing(IMAGE)).see(whole).see(failing(IMAGE)).see(whole).entries).toEqual([]);
  });

  test("that were swapped while their serial number was not shown were replaced", () => {
    const watched = new Watched().see(seen({ [DRIVE]: { SerialNumber: null } }));
    expect(watched.see(seen({ [DRIVE]: { SerialNumber: "FL999" } })).entries).toMatchObject([
      { type: "replaced", before: "FL770" },
    ]);
  });
});

describe("problems", () => {
  const told = ({ entries }) => entries.map(({ type, severity, resource }) => `${type} ${severity} ${resource}`);

  test("begin and end once, and effects have no entry", () => {
    const failed = seen({ [DRIVE]: CRITICAL, [MIRROR]: WARNING });
    const watched = new Watched()
      .see(failed)
      .see(failing(DRIVE, { [DRIVE]: null }))
      .restart()
      .see(failed)
      .see(seen());
    expect(told(watched)).toEqual([`problem_began critical ${DRIVE}`, `problem_ended critical ${DRIVE}`]);
  });

  test("that grow worse end, and begin again", () => {
    const watched = new Watched().see(seen({ [DIMM]: WARNING })).see(seen({ [DIMM]: CRITICAL }));
    expect(told(watched)).toEqual(
      ["began warning", "ended warning", "began critical"].map((words) => `problem_${words} ${DIMM}`),
    );
  });

  test("that are there at first sight say so", () => {
    expect(new Watched(seen({ [DIMM]: CRITICAL })).entries[0].message).toMatch(/when the machine was first read/);
  });
});

describe("log entries", () => {
  const LOG = `${SYSTEM}/LogServices/SEL/Entries`;
  const entry = (number) =>
    added("LogEntry", {
      Status: undefined,
      Message: `m${number}`,
      Created: new Date(1e12 + number * 1000).toISOString(),
    });
  /** The entries with these numbers, under ids from `firstId` on. */
  const log = (numbers, firstId = 1) =>
    seen(Object.fromEntries(numbers.map((number, at) => [`${LOG}/${firstId + at}`, entry(number)])));

  test.each([
    ["grows", [log([1]), log([1, 2, 3])], "m2 m3"],
    ["was empty", [log([]), log([1])], "m1"],
    ["is cleared, and its ids are used again", [log([1, 2]), log([3, 4])], "m3 m4"],
    ["wraps, and its ids shift", [log([1, 2, 3]), log([2, 3, 4]), log([3, 4, 5])], "m4 m5"],
    ["is empty for a moment", [log([1, 2]), log([]), log([1, 2, 3])], "m3"],
    ["has the same words twice in a second", [log([1]), log([1, 1])], "m1"],
    ["has its clock set back", [log([8, 9]), log([8, 9, 1])], "m1"],
    ["is read further back", [log([8, 9], 8), log([6, 7, 8, 9], 6)], ""],
    ["was empty, and is read out of order", [log([]), log([2], 2), log([1, 2])], "m2 m1"],
    ["is cleared, and read out of order", [log([1]), log([3], 2), log([2, 3])], "m3 m2"],
    ["could not be read at first", [failing(LOG), log([1, 2]), log([1, 2, 3])], "m3"],
  ])("of a log that %s", (_, [first, ...later], wanted) => {
    const watched = new Watched(first);
    for (const snapshot of later) watched.see(snapshot).restart().see(snapshot);
    expect(watched.entries.map(({ message }) => message).join(" ")).toBe(wanted);
  });
});
