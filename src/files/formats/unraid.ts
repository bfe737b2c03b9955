/** Unraid's diagnostics: a folder of tools' outputs, with one file of smartctl for each drive. */
import type { Steps } from "../../snapshot/pace.ts";
import type { Format, Imported, TextFile } from "./format.ts";
import { readLscpu } from "./host/cpus.ts";
import { faultIf } from "./host/faults.ts";
import {
  addDmidecode,
  addDrive,
  addGap,
  addKernelLog,
  addLspci,
  addNvidiaSmi,
  emptyHost,
  type Host,
} from "./host/host.ts";
import { importHost } from "./host/host-tree.ts";
import { NO_SMART, readSmartctlText } from "./host/smartctl-text.ts";

/** The folder that holds system/ and smart/, with its slash. */
function topOf(files: readonly TextFile[]): string | undefined {
  const marks = /(?<=^|\/)(?:system\/(?:motherboard|vars)|unraid-\d[\w.-]{0,30})\.txt$/i;
  const name = files.find((file) => marks.test(file.name))?.name;
  return name?.replace(marks, "");
}

/** The first line is "maker - product". */
function* readMotherboard(host: Host, text: string): Steps<void> {
  const [maker = "", ...product] = (text.trimStart().slice(0, 400).split("\n", 1)[0] ?? "").split(" - ");
  const board = new Map([
    ["Manufacturer", maker.trim()],
    ["Product Name", product.join(" - ").trim()],
  ]);
  if (product.length > 0) host.dmi.set("board", [board]);
  yield* addDmidecode(host, text);
}

/** A report is named "MODEL_SERIAL-DATE-TIME disk1 (sdb) - DISK_DSBL.txt", with the status only if it is not DISK_OK. */
function* readDrive(host: Host, file: TextFile): Steps<void> {
  const [, role = "", device = "", state = ""] =
    / ([\w~-]{0,40}) ?\((\w{1,20})\)(?: - (\w{1,30}))?\.txt$/.exec(file.name) ?? [];
  // A drive outside the array has no role, and gets the status of some other drive.
  const faults = [
    ...faultIf(role && state === "DISK_DSBL", "Critical", "Unraid has disabled it after a write failed."),
    ...faultIf(role && /^DISK_(INVALID|DSBL_NEW)$/.test(state), "Warning", "Unraid has yet to rebuild its contents."),
    ...faultIf(role && state === "DISK_WRONG", "Warning", "Unraid expects another drive in its place."),
  ];
  const smart = (yield* readSmartctlText(file.text())).at(-1) ?? NO_SMART;
  // The USB stick that Unraid starts from has no SMART.
  if (role === "flash" && smart.passed === undefined) return;
  const name = role || device;
  if (!addDrive(host, smart, name, faults)) addGap(host, "smartctl", `for ${name || "a drive"} shows no drive`);
}

function* read(files: readonly TextFile[]): Steps<Imported> {
  const host = emptyHost();
  const top = topOf(files) ?? "";
  const inside = files.filter(({ name }) => name.startsWith(top));
  const pathOf = ({ name }: TextFile): string => name.slice(top.length).toLowerCase();
  const textAt = (path: string): string => inside.find((file) => pathOf(file) === path)?.text() ?? "";
  yield* readMotherboard(host, textAt("system/motherboard.txt"));
  yield* addDmidecode(host, textAt("system/meminfo.txt"));
  host.cpus = yield* readLscpu(textAt("system/lscpu.txt"));
  yield* addLspci(host, textAt("system/lspci.txt"));
  yield* addNvidiaSmi(host, textAt("system/nvidia-smi.txt"));
  // Unraid keeps its syslog in memory, so it starts with the machine.
  if (host.gpus.size + host.lostGpus.size > 0) yield* addKernelLog(host, textAt("logs/syslog.txt"), true);
  const reports = inside.filter((file) => pathOf(file).startsWith("smart/"));
  for (const file of reports) yield* readDrive(host, file);
  if (!host.dmi.has("board")) addGap(host, "motherboard", "is missing, so the board is not named");
  if (!host.dmi.has("memory")) addGap(host, "dmidecode", "is missing from meminfo.txt, so memory is not listed");
  if (host.cpus.length === 0) addGap(host, "lscpu", "is missing, so processors are not listed");
  if (host.pci.size === 0) addGap(host, "lspci", "is missing, so PCIe devices are not listed");
  if (reports.length === 0) addGap(host, "smartctl", "is missing, so drives are not listed");
  return yield* importHost(host);
}

export const UNRAID: Format = {
  id: "unraid",
  name: "Unraid diagnostics",
  recognizes: (files: readonly TextFile[]): boolean => topOf(files) !== undefined,
  read,
};
