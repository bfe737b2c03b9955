/** What the tools that ran on one machine have told, gathered from any number of texts. */
import { InputError } from "../../../input/errors.ts";
import type { Steps } from "../../../snapshot/pace.ts";
import { realSerial } from "../../../snapshot/placeholders.ts";
import type { Gap } from "../format.ts";
import type { Health } from "../tree-builder.ts";
import type { Cpu } from "./cpus.ts";
import { type Dmi, readDmidecode } from "./dmidecode.ts";
import { type Clock, mergeEvents, readKernelLog, type XidEvent } from "./kernel-log.ts";
import { type PciFunction, readLspci } from "./lspci.ts";
import { type GpuFields, type NvlinkErrors, readNvidiaSmi, readNvlinkErrors } from "./nvidia-smi.ts";
import type { Smart } from "./smart.ts";

export interface Fault {
  readonly severity: Health;
  readonly message: string;
}

export interface HostDrive {
  readonly smart: Smart;
  readonly name: string;
  /** What something other than the drive holds against it. */
  readonly faults: readonly Fault[];
}

export interface Host {
  hostName: string;
  clock: Clock | undefined;
  readonly dmi: Dmi;
  /** Used only where dmidecode lists no processor. */
  cpus: readonly Cpu[];
  /** These three are by PCI address. */
  readonly pci: Map<string, PciFunction>;
  readonly gpus: Map<string, GpuFields>;
  readonly lostGpus: Set<string>;
  readonly nvlinks: Map<string, NvlinkErrors>;
  driverVersion: string;
  readonly xids: Map<string, XidEvent>;
  /** By serial number, where there is one. */
  readonly drives: Map<string, HostDrive>;
  readonly gaps: Gap[];
}

export function emptyHost(): Host {
  return {
    hostName: "",
    clock: undefined,
    dmi: new Map(),
    cpus: [],
    pci: new Map(),
    gpus: new Map(),
    lostGpus: new Set(),
    nvlinks: new Map(),
    driverVersion: "",
    xids: new Map(),
    drives: new Map(),
    gaps: [],
  };
}

const MAX_GAPS = 100;

/** `says` follows "The SECTION output". */
export function addGap(host: Host, section: string, says: string): void {
  const message = `The ${section} output ${says}.`;
  if (host.gaps.length < MAX_GAPS && !host.gaps.some((gap) => gap.message === message))
    host.gaps.push({ section, message });
}

export function* addDmidecode(host: Host, text: string): Steps<void> {
  const { records, isCut } = yield* readDmidecode(text);
  if (isCut) addGap(host, "dmidecode", "is cut short, so processors or memory may be missing");
  const systems = [...(host.dmi.get("system") ?? []), ...(records.get("system") ?? [])];
  const identities = systems.map(
    (one) => realSerial(one.get("Serial Number") ?? "") || realSerial(one.get("UUID") ?? ""),
  );
  if (new Set(identities.filter(Boolean)).size > 1)
    throw new InputError("it holds the dmidecode output of several machines. Give the files of one machine.");
  // Two runs of dmidecode list the same parts again.
  for (const [kind, found] of records) if (found.length > (host.dmi.get(kind)?.length ?? 0)) host.dmi.set(kind, found);
}

export function* addLspci(host: Host, text: string): Steps<void> {
  for (const found of yield* readLspci(text)) host.pci.set(found.address, { ...host.pci.get(found.address), ...found });
}

export function addGpu(host: Host, address: string, fields: GpuFields): void {
  const known = host.gpus.get(address) ?? new Map<string, string>();
  for (const [path, value] of fields)
    if (!known.has(path) || !/^(N\/A|Unknown Error|GPU is lost)$/.test(value)) known.set(path, value);
  if (address) host.gpus.set(address, known);
}

export function* addNvidiaSmi(host: Host, text: string): Steps<void> {
  const { gpus, lost, driverVersion, isCut } = yield* readNvidiaSmi(text);
  if (isCut) addGap(host, "nvidia-smi", "is cut short, so GPUs or their error counts may be missing");
  for (const [address, fields] of gpus) addGpu(host, address, fields);
  for (const address of lost) host.lostGpus.add(address);
  host.driverVersion ||= driverVersion;
}

export function* addNvlinkErrors(host: Host, text: string): Steps<void> {
  for (const [uuid, links] of yield* readNvlinkErrors(text)) if (links.size > 0) host.nvlinks.set(uuid, links);
}

export function* addKernelLog(host: Host, text: string, isThisBoot: boolean): Steps<void> {
  mergeEvents(host.xids, yield* readKernelLog(text, isThisBoot));
}

/** A drive that smartctl could not open has nothing to list. Returns whether there was a drive. */
export function addDrive(host: Host, smart: Smart, name = smart.device, faults: readonly Fault[] = []): boolean {
  const hasHealth = smart.passed !== undefined || smart.attributes.length > 0 || smart.warningBits !== undefined;
  if (!hasHealth && !smart.model && !smart.serial && faults.length === 0) return false;
  const key = realSerial(smart.serial) ? `${smart.model} ${smart.serial}` : String(host.drives.size);
  if (hasHealth || !host.drives.has(key)) host.drives.set(key, { smart, name, faults });
  return true;
}
