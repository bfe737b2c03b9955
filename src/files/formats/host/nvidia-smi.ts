/** Reads `nvidia-smi -q`, `nvidia-smi nvlink --errorcounters`, and the driver's `information` file of a GPU. */
import type { Steps } from "../../../snapshot/pace.ts";
import { eachLine, fieldOf, indentOf, leadingNumber, pciAddress } from "./lines.ts";

/** A GPU's values by their path in lower case, such as "ecc errors/volatile/dram correctable". */
export type GpuFields = Map<string, string>;

export interface GpuQuery {
  readonly gpus: Map<string, GpuFields>;
  /** The addresses of GPUs that the driver has and cannot reach. */
  readonly lost: Set<string>;
  driverVersion: string;
  isCut: boolean;
}

export const NVIDIA_SMI: RegExp =
  /^={3,20}NVSMI LOG=|^Attached GPUs[ \t]{1,60}: \d|^Unable to determine the device handle for GPU/im;
export const NVLINK_ERRORS: RegExp = /^[ \t]{0,20}Link \d{1,3}: (?:Replay Errors|Malformed packet Errors):/m;

const MAX_DEPTH = 6;

export function* readNvidiaSmi(text: string): Steps<GpuQuery> {
  const query: GpuQuery = { gpus: new Map(), lost: new Set(), driverVersion: "", isCut: false };
  let [address, attached] = ["", 0];
  let headings: { indent: number; path: string }[] = [];
  yield* eachLine(text, (line) => {
    const indent = indentOf(line);
    const [name = line.trim(), value = ""] = fieldOf(line) ?? [];
    if (indent === 0) {
      const unreached = /^Unable to determine the device handle for GPU ?(?:\d{1,2}: )?([\da-f:]{5,14}\.\d)/i.exec(
        line,
      );
      if (unreached && !/permission/i.test(line)) query.lost.add(pciAddress(unreached[1]));
      if (name === "Driver Version") query.driverVersion = value;
      if (name === "Attached GPUs") attached = leadingNumber(value) ?? 0;
      address = line.startsWith("GPU ") ? pciAddress(line.slice(4)) : "";
      if (address && !query.gpus.has(address)) query.gpus.set(address, new Map());
      headings = [];
      return;
    }
    const fields = query.gpus.get(address);
    if (!fields) return;
    headings = headings.filter((heading) => heading.indent < indent);
    const path = (headings.at(-1)?.path ?? "") + name.toLowerCase();
    fields.set(path, value);
    if (/GPU is lost/i.test(value)) query.lost.add(address);
    if (value === "" && headings.length < MAX_DEPTH) headings.push({ indent, path: `${path}/` });
  });
  query.lost.delete("");
  // A whole query ends each GPU with its processes. With -i it shows one GPU of those attached, and with -d no names.
  const last = [...query.gpus.values()].at(-1);
  const isWhole = !last?.has("product name") || last.has("processes") || last.has("compute processes");
  query.isCut = !isWhole || (query.gpus.size !== 1 && query.gpus.size + query.lost.size < attached);
  return query;
}

const INFORMATION = new Map([
  ["Model", "product name"],
  ["GPU UUID", "gpu uuid"],
  ["Video BIOS", "vbios version"],
]);

/** /proc/driver/nvidia/gpus/ADDRESS/information, which still names a GPU that nvidia-smi cannot reach. */
export function* readGpuInformation(text: string): Steps<[address: string, fields: GpuFields]> {
  const fields: GpuFields = new Map();
  let address = "";
  yield* eachLine(text, (line) => {
    const [name = "", value = ""] = fieldOf(line) ?? [];
    const path = INFORMATION.get(name);
    if (path && !value.includes("??")) fields.set(path, value);
    if (name === "Bus Location") address = pciAddress(value);
  });
  return [address, fields];
}

/** The counters of each link, by their names in lower case. */
export type NvlinkErrors = Map<number, Map<string, number>>;

/** By the UUID of each GPU. */
export function* readNvlinkErrors(text: string): Steps<Map<string, NvlinkErrors>> {
  const gpus = new Map<string, NvlinkErrors>();
  let links: NvlinkErrors | undefined;
  yield* eachLine(text, (line) => {
    const uuid = /^GPU \d+: .*\(UUID: ([\w-]+)\)$/.exec(line)?.[1];
    if (uuid) {
      // Other nvlink commands print the same headings.
      links = gpus.get(uuid) ?? new Map();
      gpus.set(uuid, links);
    }
    const [, link, name, count] = /^Link (\d{1,3}): ([^:]+): (\d{1,20})$/.exec(line.trim()) ?? [];
    if (links && name)
      links.set(Number(link), (links.get(Number(link)) ?? new Map()).set(name.toLowerCase(), Number(count)));
  });
  return gpus;
}
