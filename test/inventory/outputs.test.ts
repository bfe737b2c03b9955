import { delimiter } from "node:path";
import { describe, expect, test } from "vitest";
import { SERIALS_CSV_HEADER, serialsCsv, serialsCsvRows } from "../../src/inventory/csv.ts";
import { diffInventories } from "../../src/inventory/diff.ts";
import { loadPciNames } from "../../src/inventory/pci-names.ts";
import { folderWith, machineFile } from "../support/files.ts";
import { cli } from "../support/process.ts";
import { treeOf } from "../support/trees.ts";
import { inSlot, inventoryOf, several } from "./support.ts";

const drive = (id, bay, SerialNumber, more) => ({
  [`/Chassis/1/Drives/${id}`]: [
    "Drive",
    { ...inSlot(`Bay ${bay}`), SerialNumber, Model: "M1", Revision: "A", ...more },
  ],
});

describe("CSV", () => {
  test.each([
    ["=1+1", "'=1+1"],
    ["+1", "'+1"],
    ["-1+1", "'-1+1"],
    ["@SUM(A1)", "'@SUM(A1)"],
    ["\u0001\t=1+1", "'=1+1"],
    ["a;=1+1", "a;'=1+1"],
    ["a\r\n=1", "a =1"],
    ['2.5", Größe', '"2.5"", Größe"'],
  ])("the model %j is the cell %s", (Model, cell) => {
    expect(serialsCsvRows({ target: "n1", inventory: inventoryOf(drive(1, 1, "S-100", { Model })) })).toBe(
      `n1,,drive,Bay 1,Bay 1,,${cell},S-100,,A,unknown,Chassis/1/Drives/1,\r\n`,
    );
  });

  test("a fleet has one header, with a byte-order mark, and a row for each part", () => {
    const inventory = inventoryOf(several(2, (n) => drive(n, n, `S-10${n}`)));
    const lines = serialsCsv(["a", "=b"].map((target) => ({ target, inventory }))).split("\r\n");
    expect(lines.map((line) => line.split(",")[0])).toEqual(["\uFEFFtarget", "a", "a", "'=b", "'=b", ""]);
    expect(serialsCsv([])).toBe(SERIALS_CSV_HEADER);
  });
});

describe("diff", () => {
  function changes(before, after) {
    const diff = diffInventories(inventoryOf(before), inventoryOf(after));
    return Object.entries(diff).flatMap(([what, list]) => list.map((one) => `${what} ${(one.after ?? one).name}`));
  }
  const image = (id, Name, Version) => ({
    [`/UpdateService/FirmwareInventory/${id}`]: ["SoftwareInventory", { Name, Version }],
  });
  const bios = (version) => image(`Installed-159-${version}__BIOS.Setup.1-1`, "BIOS", version);
  const gpu = (version) => ({
    "/Systems/1/Processors/GPU_1": ["Processor", { ProcessorType: "GPU" }],
    ...image("InfoROM_GPU_1", "InfoROM", version),
  });
  const system = (BiosVersion) => ({ "/Systems/1": ["ComputerSystem", { Name: "Node", BiosVersion }] });
  const pdu = (FirmwareVersion) => ({ "/PowerEquipment/RackPDUs/1": ["PowerDistribution", { FirmwareVersion }] });
  const ONE = drive(1, 1, "S-100");

  test.each([
    ["a new drive", {}, ONE, ["added Bay 1"]],
    ["an emptied bay", ONE, drive(1, 1, "S-100", { Status: { State: "Absent" } }), ["removed Bay 1"]],
    ["another drive, under another id", ONE, drive(9, 1, "S-200", { Revision: "B" }), ["replaced Bay 1"]],
    ["another model, with no serial numbers", drive(1, 1), drive(1, 1, "", { Model: "M2" }), ["replaced Bay 1"]],
    ["another drive in another bay", ONE, drive(1, 2, "S-200"), ["added Bay 2", "removed Bay 1"]],
    ["a moved drive", ONE, drive(2, 2, "S-100"), ["moved Bay 2"]],
    ["a reflashed drive", ONE, drive(1, 1, "S-100", { Revision: "B" }), ["firmware_changed Bay 1"]],
    ["a BIOS whose id holds its version", bios("1.0"), bios("1.1"), ["firmware_changed BIOS"]],
    ["a BIOS that only its system states", system("1"), system("2"), ["firmware_changed Node BIOS"]],
    ["a PDU's firmware", pdu("1"), pdu("2"), ["firmware_changed PDU 1"]],
    ["a further image", gpu("1"), gpu("2"), ["firmware_changed GPU_1: InfoROM"]],
    ["a renumbered resource", ONE, drive(7, 1, "S-100"), []],
    ["facts that went unstated", ONE, drive(1, 1, "N/A", { Revision: null }), []],
  ])("%s", (_, before, after, expected) => {
    expect(changes(before, after)).toEqual(expected);
  });

  test("one swap among 24 drives that were all renumbered", () => {
    const before = several(24, (n) => drive(n, n, `S-10${n}`));
    const after = several(24, (n) => drive(25 - n, n, n === 5 ? "NEW-1" : `S-10${n}`));
    expect(changes(before, after)).toEqual(["replaced Bay 5"]);
  });
});

describe("PCI names", () => {
  test("later files override earlier ones, entry by entry", () => {
    const path = folderWith({
      "pci.ids":
        "# note\nfe01  Local\n\t0001  Local card\n\t\t1028 0001  Subsystem\n\t0002  Kept\nC 03  Display\n\t0003  Class\n",
      a: "FE01  First\r\n\t0001  First card\r\n10de  Renamed\r\n",
      b: "fe01  Second\n",
    });
    const names = loadPciNames({ HW_EXPORTER_PCI_IDS_PATH: ["a", "", path("b")].join(delimiter) }, path());
    expect(["fe01", "10de", "fe02", ""].map(names.vendor)).toEqual(["Second", "Renamed", "", ""]);
    expect(["0001", "0002", "0003", "1028"].map((id) => names.device("fe01", id))).toEqual([
      "First card",
      "Kept",
      "",
      "",
    ]);
  });

  test.each([
    ["missing", /HW_EXPORTER_PCI_IDS_PATH: .*missing: no such file/],
    ["page", /not a pci.ids file/],
  ])("the named file %s is refused at once", (file, message) => {
    const path = folderWith({ page: "<html>" });
    expect(() => loadPciNames({ HW_EXPORTER_PCI_IDS_PATH: file }, path())).toThrow(message);
  });
});

describe("commands", () => {
  test("inventory prints aligned tables, with the problems last", async () => {
    const { code, stdout } = await cli(["inventory", machineFile("failed-drive")]);
    const [title, head, first] = stdout.split("\n\n").at(-1).split("\n");
    expect([code, title]).toEqual([0, "Problems (5)"]);
    expect(first.slice(head.indexOf("Serial"))).toMatch(/^OH12M80515 /);
  });

  test.each(["table", "json", "csv"])("a BMC's text cannot steer the terminal as %s", async (format) => {
    const path = folderWith({ "a.json": treeOf(drive(1, 1, "S-100", { Model: "x\u001b[2J\u009b\u202ey" })) });
    const { stdout } = await cli(["inventory", path("a.json"), "--format", format]);
    expect(stdout).toContain("S-100");
    expect([..."\u001b\u009b\u202e"].filter((character) => stdout.includes(character))).toEqual([]);
  });

  test("diff tells what changed, or that nothing did", async () => {
    const path = folderWith({ old: treeOf(drive(1, 1, "S-100")), new: treeOf(drive(1, 1, "S-200")) });
    expect((await cli(["diff", path("old"), path("new")])).stdout).toMatch(
      /^Replaced\n.*\n +drive +Bay 1 +M1 +S-100 -> S-200/,
    );
    expect((await cli(["diff", path("old"), path("old")])).stdout).toBe("No part or firmware has changed.\n");
  });

  test.each([
    [["inventory", "cut"], 1, "cut short"],
    [["diff", "cut", "cut"], 1, "cut short"],
    [["inventory", "cut", "--format", "xml"], 2, "table, json, csv"],
  ])("%j exits with %i", async (args, code, cause) => {
    const result = await cli(args, { cwd: folderWith({ cut: '{"/redfish/v1":' })() });
    expect(result).toEqual({ code, stdout: "", stderr: expect.stringContaining(cause) });
  });
});
