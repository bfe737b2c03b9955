/** Names for PCI vendor and device ids, from the pci.ids files that the host has. */
import { statSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { InputError } from "../input/errors.ts";
import { readText } from "../input/text.ts";

/** Ids are four hexadecimal digits in lower case. An unknown one gives "". */
export interface PciNames {
  vendor(vendorId: string): string;
  device(vendorId: string, deviceId: string): string;
}

const PCI_IDS_VARIABLE = "HW_EXPORTER_PCI_IDS_PATH";

/** Each overrides those before it. */
const USUAL_FILES = [
  "pci.ids",
  "/usr/share/hwdata/pci.ids",
  "/usr/share/misc/pci.ids",
  "/opt/homebrew/share/pciids/pci.ids",
];

/** Keyed "vendor" and "vendor:device". */
type Table = ReadonlyMap<string, string>;

const VENDORS: Table = new Map([
  ["1000", "Broadcom / LSI"],
  ["1002", "AMD"],
  ["1014", "IBM"],
  ["1022", "AMD"],
  ["1028", "Dell"],
  ["102b", "Matrox"],
  ["103c", "HP"],
  ["1077", "QLogic"],
  ["10b5", "PLX Technology"],
  ["10de", "NVIDIA"],
  ["10df", "Emulex"],
  ["1137", "Cisco"],
  ["11f8", "Microchip"],
  ["1344", "Micron"],
  ["1425", "Chelsio"],
  ["144d", "Samsung"],
  ["14e4", "Broadcom"],
  ["1590", "HPE"],
  ["15b3", "Mellanox"],
  ["15b7", "SanDisk"],
  ["15d9", "Supermicro"],
  ["17aa", "Lenovo"],
  ["1924", "Solarflare"],
  ["19e5", "Huawei"],
  ["1a03", "ASPEED"],
  ["1b4b", "Marvell"],
  ["1c5c", "SK hynix"],
  ["1da3", "Habana Labs"],
  ["1e0f", "KIOXIA"],
  ["8086", "Intel"],
  ["9005", "Adaptec"],
]);

function namesFrom(table: () => Table): PciNames {
  return {
    vendor: (vendorId: string): string => (vendorId && table().get(vendorId)) ?? "",
    device: (vendorId: string, deviceId: string): string => (deviceId && table().get(`${vendorId}:${deviceId}`)) ?? "",
  };
}

export const BUILTIN_PCI_NAMES: PciNames = namesFrom(() => VENDORS);

/**
 * A vendor's line starts at the margin, and its devices' lines with one tab, or the spaces that an editor made
 * of it. Subsystems and classes are passed over.
 */
export function* pciEntries(content: string): Generator<[string, string]> {
  let vendor = "";
  for (const line of content.split("\n")) {
    const [, tab, id, name = ""] = /^(\t?| +)([0-9a-f]{4})(?! [0-9a-f]{4} {2})\s+(\S.*)/i.exec(line) ?? [];
    if (/^[^\s#]/.test(line)) vendor = id?.toLowerCase() ?? "";
    if (id && vendor) yield [tab ? `${vendor}:${id.toLowerCase()}` : vendor, name.trim()];
  }
}

/** Nobody asked for the usual files, so one that is missing or unreadable is no fault. */
function readIfThere(file: string): string {
  try {
    return statSync(file).isFile() ? readText(file) : "";
  } catch {
    return "";
  }
}

function readNamed(file: string): string {
  try {
    const content = readText(file);
    if (pciEntries(content).next().done)
      throw new InputError(`${file}: this is not a pci.ids file: it names no vendor.`);
    return content;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${PCI_IDS_VARIABLE}: ${error.message}`) : error;
  }
}

/** A bad path in the variable is an InputError at once. All else waits for the first look-up, which never throws. */
export function loadPciNames(environment: Readonly<Record<string, string | undefined>>, cwd: string): PciNames {
  const paths = (environment[PCI_IDS_VARIABLE] ?? "").split(delimiter).filter((path) => path.trim() !== "");
  const named = paths.map((path) => readNamed(resolve(cwd, path)));
  let table: Table | undefined;
  return namesFrom(() => {
    table ??= new Map([
      ...VENDORS,
      ...[...USUAL_FILES.map((file) => readIfThere(resolve(cwd, file))), ...named].flatMap((content) => [
        ...pciEntries(content),
      ]),
    ]);
    return table;
  });
}
