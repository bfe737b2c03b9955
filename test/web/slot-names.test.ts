import { expect, test } from "vitest";
import { runsOf } from "../../src/web/slot-names.ts";

const drawn = (parts) =>
  runsOf(parts).map(({ prefix, cells }) => `${prefix}: ${cells.map(({ label }) => label).join(" ")}`);

test.each([
  [["DIMM B1", "DIMM A2", "DIMM A1"], ["DIMM: A1 A2 B1"]],
  [["Bay 11", "Bay 10", "Bay 1"], ["Bay: 1 10 11"]],
  [["Bay 10", "Bay 11"], ["Bay: 10 11"]],
  [["SSD in Slot 6 in Bay 1", "SSD in Slot 7 in Bay 1"], ["SSD in Slot: 6 7"]],
  [["Disk9_NS1", "DiskA_NS1"], ["Disk: 9 A"]],
  [
    ["Node0 CPU 0", "Node0 CPU 1", "Node1 CPU 0"],
    ["Node0 CPU: 0 1", "Node1 CPU: 0"],
  ],
  [["Card (Port0)", "Card (Port1)"], ["Card Port: 0 1"]],
  [["Front", "Rear"], [": Front Rear"]],
  [["Fan", "Fan"], [": Fan Fan"]],
  [["PSU 1"], ["PSU: 1"]],
  [[], []],
])("the names %j are drawn as %j", (names, expected) => {
  expect(drawn(names.map((name) => ({ name, slot: "" })))).toEqual(expected);
});

test("a part goes by its slot, unless slots repeat or are long", () => {
  const inSlots = (...slots) => drawn(slots.map((slot, at) => ({ name: `Card ${at}`, slot })));
  expect(inSlots("Slot 4", "Slot 7", "")).toEqual(["Card: 2", "Slot: 4 7"]);
  expect(inSlots("Slot 4", "Slot 4")).toEqual(["Card: 0 1"]);
  expect(inSlots("Socket 0, controller 0, slot 0", "Socket 1, controller 1, slot 1")).toEqual(["Card: 0 1"]);
});
