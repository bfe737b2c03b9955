/** nvidia-bug-report.log: the outputs of many commands, parted by lines of underscores. */
import type { Steps } from "../../snapshot/pace.ts";
import type { Format, Imported, TextFile } from "./format.ts";
import { readCpuinfo } from "./host/cpus.ts";
import {
  addDmidecode,
  addGap,
  addGpu,
  addKernelLog,
  addLspci,
  addNvidiaSmi,
  addNvlinkErrors,
  emptyHost,
  type Host,
} from "./host/host.ts";
import { importHost } from "./host/host-tree.ts";
import { readGpuInformation } from "./host/nvidia-smi.ts";

function isReport({ head }: TextFile): boolean {
  return /^(?:Start of NVIDIA bug report log file|nvidia-bug-report\.sh Version:)/im.test(head);
}

/** Each section without the blank lines before it. A command whose output has no last line end runs into the underscores. */
function* sectionsOf(text: string): Generator<string> {
  let start = 0;
  for (const { index, 0: rule } of text.matchAll(/_{44}[ \t]{0,9}$/gm)) {
    yield text.slice(start, index).trimStart();
    start = index + rule.length;
  }
  yield text.slice(start).trimStart();
}

/** The report's own date is in the user's language. A file in /proc is dated when it is first looked at. */
function readClock(host: Host, head: string): void {
  const [, day, time, hours, minutes] =
    / (\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d)\.\d{1,9} ([+-]\d\d)(\d\d) \/(?:proc|sys)\//.exec(head) ?? [];
  const zone = `${hours}:${minutes}`;
  const now = Date.parse(`${day}T${time}${zone}`);
  if (now > (host.clock?.now ?? 0)) host.clock = { now, zone };
}

/** This section has a heading for each log, such as "  /var/log/kern.log:" and "  journalctl -b -1:". */
function* readLogs(host: Host, section: string): Steps<void> {
  for (const log of section.split(/^(?= {0,4}(?:journalctl -b -?\d|\/var\/log\/[\w.-]{1,40}):)/m)) {
    yield* addKernelLog(host, log, /^ *journalctl -b -?0:/.test(log));
    yield;
  }
}

function* readSection(host: Host, title: string, section: string): Steps<void> {
  const command = /^(?:\S*\/)?([\w-]+)/.exec(title)?.[1];
  if (command === "dmidecode") yield* addDmidecode(host, section);
  else if (command === "lspci") yield* addLspci(host, section);
  else if (/nvidia-smi|^NVIDIA Kernel module instance/.test(title)) {
    // Its runs share one section.
    yield* addNvidiaSmi(host, section);
    yield* addNvlinkErrors(host, section);
  } else if (command === "dmesg") yield* addKernelLog(host, section, true);
  else if (title.startsWith("Scanning kernel log")) yield* readLogs(host, section);
  else if (title === "*** /proc/cpuinfo") host.cpus = yield* readCpuinfo(section);
  else if (/^\*\*\* \/proc\/driver\/nvidia\/.*\/information$/.test(title))
    addGpu(host, ...(yield* readGpuInformation(section)));
}

function* read(files: readonly TextFile[]): Steps<Imported> {
  const host = emptyHost();
  const [report, ...others] = files.filter(isReport);
  const whole = report?.text() ?? "";
  const isCut = !whole.includes("End of NVIDIA bug report log file");
  // The last line of a file that is cut short may be half a value.
  const text = isCut ? whole.slice(0, whole.lastIndexOf("\n") + 1) : whole;
  host.hostName = /^uname: \w{1,20} (\S{1,253})/m.exec(report?.head ?? "")?.[1] ?? "";
  let [last, hasLog] = ["", false];
  for (const section of sectionsOf(text)) {
    const head = section.slice(0, 400);
    const title = (head.split("\n", 1)[0] ?? "").trimEnd();
    readClock(host, head);
    yield* readSection(host, title, section);
    hasLog ||= /^dmesg|^Scanning kernel log/.test(title);
    last = title || last;
    yield;
  }
  const name = "nvidia-bug-report";
  if (isCut)
    addGap(host, name, `is cut short in the section "${last.slice(0, 60)}", and the later sections are missing`);
  if (others.length > 0) addGap(host, name, `is there ${others.length + 1} times, and only the first was read`);
  if (host.dmi.size === 0) addGap(host, "dmidecode", "is missing, so the board and its memory are not listed");
  if (host.pci.size === 0) addGap(host, "lspci", "is missing, so PCIe devices other than GPUs are not listed");
  if (![...host.gpus.values()].some((fields) => fields.has("pci")))
    addGap(host, "nvidia-smi", "is missing or shows no GPU, so serial numbers and error counts of GPUs are not known");
  if (!hasLog) addGap(host, "kernel log", "is missing, so Xid events are not known");
  return yield* importHost(host);
}

export const NVIDIA_BUG_REPORT: Format = {
  id: "nvidia-bug-report",
  name: "nvidia-bug-report.log",
  recognizes: (files: readonly TextFile[]): boolean => files.some(isReport),
  read,
};
