/** The outputs of dmidecode, lspci, smartctl and nvidia-smi, in any number of files. One file may hold several. */
import { InputError } from "../../input/errors.ts";
import type { Steps } from "../../snapshot/pace.ts";
import type { Format, Imported, TextFile } from "./format.ts";
import { DMIDECODE } from "./host/dmidecode.ts";
import {
  addDmidecode,
  addDrive,
  addGap,
  addKernelLog,
  addLspci,
  addNvidiaSmi,
  addNvlinkErrors,
  emptyHost,
  type Host,
} from "./host/host.ts";
import { importHost } from "./host/host-tree.ts";
import { KERNEL_LOG } from "./host/kernel-log.ts";
import { LSPCI } from "./host/lspci.ts";
import { NVIDIA_SMI, NVLINK_ERRORS } from "./host/nvidia-smi.ts";
import type { Smart } from "./host/smart.ts";
import { isSmartctlJson, readSmartctlJson } from "./host/smartctl-json.ts";
import { readSmartctlText, SMARTCTL_TEXT } from "./host/smartctl-text.ts";

function addDrives(host: Host, drives: readonly Smart[]): void {
  const added = drives.filter((smart) => addDrive(host, smart));
  if (added.length < Math.max(1, drives.length)) addGap(host, "smartctl", "has a run that shows no drive");
}

function* addSmartctlText(host: Host, text: string): Steps<void> {
  addDrives(host, yield* readSmartctlText(text));
}

function* addSmartctlJson(host: Host, text: string): Steps<void> {
  const { drives, isCut } = yield* readSmartctlJson(text);
  if (isCut) addGap(host, "smartctl", "is cut short or is not valid JSON, so a drive is missing");
  if (!isCut || drives.length > 0) addDrives(host, drives);
}

const READERS: readonly (readonly [mark: RegExp, add: (host: Host, text: string) => Steps<void>])[] = [
  [DMIDECODE, addDmidecode],
  [LSPCI, addLspci],
  [SMARTCTL_TEXT, addSmartctlText],
  [NVIDIA_SMI, addNvidiaSmi],
  [NVLINK_ERRORS, addNvlinkErrors],
  [KERNEL_LOG, (host: Host, text: string): Steps<void> => addKernelLog(host, text, true)],
];

/** What dmidecode prints without the right to read the table. */
const DMIDECODE_BANNER = /^# dmidecode \d/m;

function isOutput({ head }: TextFile): boolean {
  return isSmartctlJson(head) || DMIDECODE_BANNER.test(head) || READERS.some(([mark]) => mark.test(head));
}

/** dmesg's first line. Its Xid events come long after the start by which a file is recognized. */
function isDmesg({ head }: TextFile): boolean {
  return /^\[[^\]\n]{1,40}\] (?:Linux version|Booting Linux) /m.test(head);
}

function* read(files: readonly TextFile[]): Steps<Imported> {
  const host = emptyHost();
  for (const file of files.filter((one) => isOutput(one) || isDmesg(one))) {
    const text = file.text();
    if (isSmartctlJson(file.head)) yield* addSmartctlJson(host, text);
    else for (const [mark, add] of READERS) if (mark.test(text)) yield* add(host, text);
    if (DMIDECODE_BANNER.test(file.head) && !DMIDECODE.test(text))
      addGap(host, "dmidecode", "has no records, as when the tool is not run as root");
    yield;
  }
  const { dmi, pci, gpus, lostGpus, xids, drives, gaps } = host;
  if ([dmi, pci, gpus, lostGpus, xids, drives].every(({ size }) => size === 0))
    throw new InputError(`it is a tool's output, but lists no hardware. ${gaps[0]?.message ?? ""}`.trim());
  return yield* importHost(host);
}

export const TOOL_OUTPUT: Format = {
  id: "tool-output",
  name: "the output of dmidecode, lspci, smartctl or nvidia-smi -q",
  recognizes: (files: readonly TextFile[]): boolean => files.some(isOutput),
  read,
};
