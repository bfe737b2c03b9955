import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { causesOf } from "../../src/web/inventory.ts";
import { entriesAbout, ticketText } from "../../src/web/ticket.ts";

const INVENTORY = JSON.parse(
  readFileSync(new URL("../../testdata/golden/failed-drive.inventory.json", import.meta.url), "utf8"),
);
const MACHINE = { name: "db1", address: "https://10.0.0.7", labels: { rack: "r1" } };
const event = (message, severity = "critical") => ({ log: "SEL", time: "2026-03-01T08:00:00.000Z", severity, message });
const ticketOf = (inventory) =>
  ticketText(
    MACHINE,
    inventory,
    causesOf(inventory.problems, [{ ...inventory.problems[0], since: "2026-03-02T09:30:00.000Z" }]),
  );

test("a ticket has the machine, the part, and the log entries about it", () => {
  const inventory = structuredClone(INVENTORY);
  inventory.hardware.board.service_tag = "7XK2Q53";
  inventory.problems[0].part_number = "0KT1X4";
  inventory.events = [event("A user logged in.", "ok"), event("The array is degraded."), event("Bay 5 has failed.")];
  const [machine, problem, related, others, ...rest] = ticketOf(inventory).split("\n\n");
  for (const line of [
    "Model: LS-4120 Storage",
    "Service tag: 7XK2Q53",
    "BIOS: 1.9.4",
    "BMC firmware: 5.3.1",
    "Labels: rack=r1",
  ])
    expect(machine.split("\n  ")).toContain(line);
  for (const line of [
    "First seen: 2026-03-02 09:30:00 UTC",
    "Slot: Bay 5",
    "Part number: 0KT1X4",
    "Serial number: OH12M80515",
    "Firmware: H1.11",
  ])
    expect(problem.split("\n  ")).toContain(line);
  expect(problem).toContain('As a result: Volume "Data"');
  expect(related.split("\n").slice(1)).toEqual(["  2026-03-01 08:00:00 UTC [SEL, critical] Bay 5 has failed."]);
  expect(others).toMatch(/^Other recent faults.*\n.*The array is degraded\.\n$/);
  expect(rest).toEqual([]);
});

test("routine entries do not push a fault out, and a BMC's line break starts no line", () => {
  const routine = Array.from({ length: 30 }, () => event("Bay 5 was read.", "ok"));
  const ticket = ticketOf({ ...INVENTORY, events: [...routine, event("Bay 5 failed.\r\nService tag: FORGED")] });
  expect(ticket.match(/Bay 5 was read/g)).toHaveLength(9);
  expect(ticket).toContain("Bay 5 failed. Service tag: FORGED\n");
});

test.each([
  [{ name: "DIMM A1" }, "Errors on DIMM_A1.", true],
  [{ name: "DIMM A1" }, "Errors on DIMM_A10.", false],
  [{ name: "PSU1" }, "psu 1 lost its input", true],
  [{ slot: "Bay 1" }, "Drive in bay 12 failed", false],
  [{ serial: "20419907" }, "Part 20419907 failed", true],
  [{ name: "1" }, "Repeated 1 times", false],
  [{ name: "-->" }, "", false],
  [{ resource: "Systems/1/Memory/3" }, "The resource /redfish/v1/Systems/1/Memory/3 has errors", true],
])("the part %j is named by %j: %s", (part, message, expected) => {
  const problem = { name: "", slot: "", serial: "", resource: "", ...part };
  expect(entriesAbout(problem, [event(message)]).length > 0).toBe(expected);
});
