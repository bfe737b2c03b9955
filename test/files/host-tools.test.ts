import { describe, expect, test } from "vitest";
import { anonymize } from "../../src/files/anonymize/anonymize.ts";
import { importSnapshot } from "../../src/files/import.ts";
import { analyze } from "../../src/inventory/analyze.ts";
import { BUILTIN_PCI_NAMES } from "../../src/inventory/pci-names.ts";
import { eachDocument } from "../../src/snapshot/snapshot.ts";
import { bugReport, sample, unraidFiles } from "../support/host-files.ts";
import { tarOf } from "../support/tar.ts";
import { BUILTIN_RULES, metricsOf } from "../support/trees.ts";

const open = (input) => importSnapshot("ticket", typeof input === "string" ? Buffer.from(input) : tarOf(input));
const inventory = (input) => analyze(open(input), BUILTIN_PCI_NAMES, BUILTIN_RULES);
const problems = (input) => inventory(input).problems.map(({ name, level, finding }) => `${name} ${level} ${finding}`);
const gaps = (input) => open(input).gaps?.map(({ section }) => section) ?? [];
const values = (input, name) =>
  [...String(metricsOf(open(input))).matchAll(new RegExp(`^${name}\\{.*\\} (\\S+)$`, "gm"))].map(([, value]) =>
    Number(value),
  );

const [DMI, PCI, SMI, ATA, SCSI, NVME, NVME_JSON] = [
  "dmidecode.txt",
  "lspci.txt",
  "nvidia-smi.txt",
  "smartctl-ata.txt",
  "smartctl-scsi.txt",
  "smartctl-nvme.txt",
  "smartctl-nvme.json",
].map(sample);
const GPU = "GPU 0000:17:00.0";

describe("dmidecode", () => {
  test("gives the board, processors, fitted memory and real supplies", () => {
    const { hardware, problems } = inventory(DMI);
    expect(hardware).toMatchObject({
      board: { model: "GX-420", serial: "SYS7Q41K9", firmware: "1.4b" },
      cpus: [{ slot: "CPU1", cores: 32, threads: 64, serial: "" }, { slot: "CPU2" }],
      memory: [
        { slot: "P1-DIMMA1", size_bytes: 2 ** 35, type: "DDR4", speed_mhz: 2933, part_number: "M393A4K40DB3-CWE" },
        { slot: "P2-DIMMA1", size_bytes: 2 ** 35 },
      ],
      power_supplies: [{ serial: "PSU3318AA", capacity_watts: 2000 }],
    });
    expect([problems, gaps(DMI)]).toEqual([[], []]);
  });

  test("names a machine by its board where the system has a placeholder", () =>
    expect(inventory(DMI.replace("GX-420", "System Product Name")).hardware.board.model).toBe("XB-12"));

  test("keeps modules apart that share a locator and have no serial number", () => {
    const same = DMI.replace(/P\d-DIMMA1/g, "DIMM 0")
      .replace("NODE 0", "NODE 1")
      .replace(/40A1B2../g, "00000000");
    expect(
      inventory(same)
        .hardware.memory.map(({ slot }) => slot)
        .sort(),
    ).toEqual(["NODE 0 DIMM 0", "NODE 1 DIMM 0"]);
  });

  test("a processor that the firmware disabled is a problem", () =>
    expect(problems(DMI.replace("Populated, Enabled", "Populated, Disabled By BIOS"))).toEqual([
      "CPU1 critical health",
    ]));

  test("a cut costs the record that it falls in", () => {
    const cut = DMI.slice(0, DMI.indexOf("768 MB"));
    expect([inventory(cut).hardware.memory.length, gaps(cut)]).toEqual([1, ["dmidecode"]]);
  });

  test("refuses a run without records, and two machines", () => {
    expect(() => open("# dmidecode 3.4\nScanning /dev/mem for entry point.\n")).toThrow(/not run as root/);
    expect(() => open({ a: DMI, b: DMI.replace("SYS7Q41K9", "SYS0000Z1") })).toThrow(/several machines/);
  });
});

describe("lspci", () => {
  test("lists cards, and neither the chipset's pieces nor a slow link, a narrow slot or a bridge as a fault", () => {
    const { hardware, problems } = inventory(PCI);
    expect(hardware.gpus).toMatchObject([
      { bdf: "0000:17:00.0", link_speed: "Gen1", link_width: 16 },
      { slot: "Slot 4" },
    ]);
    expect(hardware.network_adapters).toMatchObject([{ serial: "MT2231X04417", link_width: 8, device_id: "101d" }]);
    expect([hardware.pcie_devices.length, problems]).toEqual([3, []]);
  });

  test("reads a listing that was copied with colours and no-break spaces", () => {
    const copied = PCI.replace(/^0000:17:00.0 /m, "\x1b[1m0000:17:00.0\x1b[0m\u00a0");
    expect(inventory(copied).hardware).toEqual(inventory(PCI).hardware);
  });

  test("reads a listing without numbers", () => {
    const { gpus, network_adapters } = inventory(PCI.replace(/ \[[\da-f:]{4,9}\]|^0000:|^\t.*\n/gm, "")).hardware;
    expect([gpus.length, network_adapters.length]).toEqual([2, 1]);
  });

  const narrow = PCI.replace(/(0000:17:00.0[\s\S]*?LnkSta:.*x)16/, "$18");
  test("a link narrower than both of its ends is a problem", () =>
    expect(problems(narrow)).toEqual([`${GPU} warning link_width`]));

  test("an idle graphics card may drop lanes", () =>
    expect(problems(narrow.replace("3D controller [0302]", "VGA compatible controller [0300]"))).toEqual([]));

  test("revision ff is a fault only for NVIDIA, and not in a laptop", () => {
    const off = PCI.replace("(rev a1)", "(rev ff)");
    expect(problems(off)).toEqual([`${GPU} critical health`]);
    expect(problems(off.replace("10de:20f1", "1002:67ff"))).toEqual([]);
    expect(problems(DMI.replace("Rack Mount Chassis", "Notebook") + off)).toEqual([]);
  });
});

describe("smartctl", () => {
  test("reads ATA, SCSI and NVMe drives from one text", () => {
    const all = ATA + SCSI + NVME;
    expect(inventory(all).hardware.storage).toMatchObject([
      { serial: "ZA1F7K2M", type: "HDD", interface: "SATA", size_bytes: 8001563222016, status: "ok" },
      { serial: "S4KJ0C71", type: "SSD", interface: "SAS", life_left_percent: 93 },
      { serial: "S64HNE0R5", interface: "NVMe", life_left_percent: 97 },
    ]);
    expect(values(all, "hw_drive_power_on_seconds_total")).toEqual([25731, 18211, 9140].map((hours) => hours * 3600));
    expect(values(all, "hw_drive_temperature_celsius")).toEqual([34, 31, 38]);
    expect(values(all, "hw_drive_bad_blocks")).toEqual([8, 2]);
    expect([problems(all), gaps(all)]).toEqual([[], []]);
  });

  test("JSON gives the values that text gives, and the two are one drive", () => {
    expect(values(NVME_JSON, "hw_(?:nvme|drive)_\\w+")).toEqual(values(NVME, "hw_(?:nvme|drive)_\\w+"));
    expect(inventory({ a: NVME, b: NVME_JSON }).hardware.storage).toHaveLength(1);
  });

  test.each([".", "\u202f", "’", ""])("reads thousands parted by '%s'", (mark) =>
    expect(inventory(ATA.replaceAll(",", mark)).hardware.storage[0].size_bytes).toBe(8001563222016),
  );

  const ssd = (row) => `${ATA.replace("7200 rpm", "Solid State Device")}${row}\n`;
  test.each([
    ["a failed check", ATA.replace("PASSED", "FAILED!"), "predicted"],
    [
      "a failing attribute of -a",
      `${ATA} 10 Spin_Retry_Count 0x0013 090 090 097 Pre-fail Always FAILING_NOW 7\n`,
      "predicted",
    ],
    ["pending sectors", ATA.replace(/(Pending_Sector.*)0/, "$116"), "health"],
    [
      "a SCSI prediction",
      SCSI.replace("Status: OK", "Status: FAILURE PREDICTION THRESHOLD EXCEEDED [asc=5d, ascq=0]"),
      "predicted",
    ],
    ["read-only NVMe media", NVME.replace("0x00", "0x08").replace("PASSED", "FAILED!"), "predicted"],
    ["a hot NVMe drive", NVME.replace("0x00", "0x02").replace("PASSED", "FAILED!"), "health"],
    ["NVMe wear", NVME.replace(" 3%", " 104%"), "wear"],
    ["wear by attribute", ssd("177 Wear_Leveling_Count PO--C- 004 004 000 - 2911"), "wear"],
    ["wear by statistics", ssd("0x07  0x008  1   95  N--  Percentage Used Endurance Indicator"), "wear"],
    ["a life that counts up", ssd("231 SSD_Life_Left ------ 003 003 000 - 97"), undefined],
    ["an attribute of another meaning", ssd("233 Media_Wearout_Indicator -O--CK 000 000 000 - 4410"), undefined],
  ])("%s", (_, text, finding) =>
    expect(inventory(text).problems.map((one) => one.finding)).toEqual(finding ? [finding] : []),
  );

  test("a report that is cut short costs that drive's health, or that drive", () => {
    expect(gaps(ATA.slice(0, ATA.indexOf("=== START OF READ")))).toEqual(["smartctl"]);
    const cut = NVME_JSON + NVME_JSON.slice(0, 200);
    expect([inventory(cut).hardware.storage.length, gaps(cut)]).toEqual([1, ["smartctl"]]);
  });
});

describe("nvidia-smi", () => {
  test("gives GPUs with their counts, which are no problem", () => {
    expect(inventory(SMI).hardware.gpus).toMatchObject([
      {
        serial: "1324021055501",
        bdf: "0000:17:00.0",
        memory_bytes: 40 * 2 ** 30,
        firmware: "92.00.25.00.08",
        status: "ok",
      },
      { serial: "1324021055777" },
    ]);
    expect(values(SMI, "hw_gpu_ecc_errors_total")).toEqual([12, 0, 0, 0]);
    expect(values(SMI, "hw_gpu_remapped_rows_total")).toEqual([1, 0, 0, 0]);
    expect(values(SMI, "hw_gpu_power_watts")).toEqual([37.52, 37.52]);
    expect(values(SMI.replace(/(Double Bit ECC +: )N\/A/, "$12"), "hw_gpu_retired_pages_total")).toEqual([2]);
    expect([problems(SMI), gaps(SMI)]).toEqual([[], []]);
  });

  test.each([
    ["Remapping Failure Occurred", "Yes", "critical alarm"],
    ["Pending Page Blacklist", "Yes", "warning health"],
    ["Reset Required", "Yes", "warning health"],
    ["HW Power Brake Slowdown", "Active", "warning alarm"],
    ["GPU Current Temp", "GPU is lost", "critical health"],
    ["SW Power Cap", "Active", undefined],
  ])("%s: %s", (name, value, problem) =>
    expect(problems(SMI.replace(new RegExp(`(${name} +: ).*`), `$1${value}`))).toEqual(
      problem ? [`${GPU} ${problem}`] : [],
    ),
  );

  test("says that it is cut short", () => expect(gaps(SMI.slice(0, -300))).toEqual(["nvidia-smi"]));
});

describe("nvidia-bug-report", () => {
  const xid = (code, rest = "x") => `kernel: NVRM: Xid (PCI:0000:17:00): ${code}, pid=812, name=train, ${rest}`;
  const logged = (line) => bugReport({ dmesg: (text) => `${text}\n[  91.5] ${line}` });
  const earlier = (...lines) =>
    bugReport({
      logs: (text) => `${text}\n  journalctl -b -1:\n${lines.map((line) => `Dec 30 23:10:05 host ${line}`).join("\n")}`,
    });

  test("gives what its tools give in a folder, and NVLinks", () => {
    const { hardware, problems } = inventory(bugReport());
    expect(hardware).toEqual(inventory({ a: DMI, b: PCI, c: SMI }).hardware);
    expect(hardware.gpus.map(({ slot }) => slot)).toEqual(["RISER1 SLOT2", "Slot 4"]);
    expect(values(bugReport(), "hw_nvlink_errors_total").sort()).toEqual([0, 3, 5]);
    expect([problems, gaps(bugReport())]).toEqual([[], []]);
  });

  test.each([
    [xid(79, "GPU has fallen off the bus."), "critical"],
    [
      "NVRM: The NVIDIA GPU 0000:17:00.0\n NVRM: (PCI ID: 10de:20f1) installed in this system has\n NVRM: fallen off the bus",
      "critical",
    ],
    [xid(94), "warning"],
    [xid(13), "ok"],
    [xid(31), "ok"],
    [xid(149, "NETIR_LINK_EVT Nonfatal XC0"), "ok"],
    [xid(999), "ok"],
  ])("%s is %s", (line, severity) => {
    const { events, problems } = inventory(logged(line));
    expect(events.map((one) => one.severity)).toEqual([severity]);
    expect(problems.map(({ kind, level }) => `${kind} ${level}`)).toEqual(severity === "ok" ? [] : [`gpu ${severity}`]);
  });

  test("a grave Xid before the last start is a warning, unless the GPU was replaced", () => {
    const { events, problems } = inventory(earlier(xid(79), xid(79)));
    expect(events).toMatchObject([
      { time: "2024-12-30T15:10:05.000Z", message: expect.stringMatching(/2 times: the GPU fell off/) },
    ]);
    expect(problems.map(({ level }) => level)).toEqual(["warning"]);
    expect(
      inventory(earlier("NVRM: GPU at PCI:0000:17:00: GPU-99999999-1111-4222-8333-944455566677", xid(79))).problems,
    ).toEqual([]);
    expect(inventory(earlier(xid(94))).problems).toEqual([]);
  });

  test("a GPU that nvidia-smi cannot reach is still listed", () => {
    const report = bugReport({
      smi: () =>
        "/usr/bin/nvidia-smi --query\n\nUnable to determine the device handle for GPU0000:17:00.0: Unknown Error",
    });
    const { hardware, problems } = inventory(report);
    expect(hardware.gpus[0]).toMatchObject({ model: "NVIDIA A100-PCIE-40GB", status: "critical", firmware: "" });
    expect(problems).toMatchObject([{ message: expect.stringMatching(/The file says: .*fallen off the bus/) }]);
    expect(gaps(report)).toEqual(["nvidia-smi"]);
  });

  test("a missing section or a cut costs only what it held", () => {
    const skipped = bugReport({ dmidecode: () => "Skipping dmidecode output (dmidecode not found)" });
    expect(inventory(skipped).hardware).toMatchObject({ cpus: [{ cores: 4 }], memory: [], gpus: [{}, {}] });
    expect(gaps(skipped)).toEqual(["dmidecode"]);
    const cut = bugReport().split("Scanning")[0];
    expect(inventory(cut).hardware).toMatchObject({ memory: [{}, {}], gpus: [{}, {}] });
    expect(gaps(cut)).toEqual(["nvidia-bug-report", "nvidia-smi", "kernel log"]);
  });
});

describe("Unraid", () => {
  test("gives the machine, and its drives by their roles", () => {
    expect(inventory(unraidFiles()).hardware).toMatchObject({
      board: { manufacturer: "Example Systems", model: "XB-12", firmware: "1.4b" },
      cpus: [{ cores: 8, threads: 16 }],
      memory: [{}, {}],
      network_adapters: [{ model: "I210 Gigabit Network Connection" }],
      storage: [{ name: "cache", life_left_percent: 97 }, { name: "parity" }],
    });
    expect([problems(unraidFiles()), gaps(unraidFiles())]).toEqual([[], []]);
  });

  test("a disabled disk is a problem even if it does not answer, but a drive outside the array is none", () => {
    const files = unraidFiles({
      "smart/A-20250107-0930 disk2 (sdd) - DISK_DSBL.txt": "smartctl 7.4\nSmartctl open device: /dev/sdd failed\n",
      "smart/B-20250107-0930  (sde) - DISK_DSBL.txt": SCSI,
    });
    expect(problems(files)).toEqual(["disk2 critical health"]);
  });

  test("says which file is missing", () =>
    expect(gaps(unraidFiles({ "system/lscpu.txt": undefined }))).toEqual(["lscpu"]));
});

test.each([
  [
    "a report",
    bugReport(),
    /SYS7Q41K9|BRD55X201|CHS90817T|40A1B2C3|PSU3318AA|4f1d2c3b|0a1b2c3d|1324021055501|MT2231X04417|kestrel/gi,
    10,
  ],
  ["Unraid", unraidFiles(), /ZA1F7K2M|S64HNE0R5|40A1B2C3/gi, 3],
])("anonymize hides the identifiers of %s, and keeps its parts", async (_, input, identifiers, count) => {
  const found = (snapshot) => new Set(JSON.stringify([...eachDocument(snapshot)]).match(identifiers)).size;
  const hidden = await anonymize(open(input));
  expect([found(open(input)), found(hidden), hidden.original?.length ?? 0]).toEqual([count, 0, 0]);
  const addresses = ({ hardware }) =>
    Object.values(hardware)
      .flat()
      .map(({ bdf, slot }) => [bdf, slot]);
  expect(addresses(analyze(hidden, BUILTIN_PCI_NAMES, BUILTIN_RULES))).toEqual(addresses(inventory(input)));
});
