/** What a technician would look for: the label on the slot where there is one, else the service's most telling name. */
import { dig, list, type Resource, text } from "../../snapshot/json.ts";
import { realText } from "../../snapshot/placeholders.ts";

const GENERIC_WORDS = new Set(
  `adapter array card chassis computer controller device dimm disk drive ethernet function high inteface interface level logical manager memory
   network nic nvme pcie physical port power processor processors resource secondary server simple slot storage supply system view volume`.split(
    /\s+/,
  ),
);

/** "" for a name such as "Network Adapter View" or "HpeServerPowerSupply", which fits every part of its kind. */
function telling(name: string, moreWords: ReadonlySet<string>): string {
  const words = name.replace(/PCIe|NVMe/g, (word) => ` ${word.toLowerCase()} `).split(/[\s()]+|(?<=[a-z])(?=[A-Z])/);
  const generic = words
    .map((word) => word.toLowerCase())
    .every((word) => word === "" || GENERIC_WORDS.has(word) || moreWords.has(word));
  return generic ? "" : realText(name).replace(/ Resource$|(?<=^PS\d+) Status$/, "");
}

/** A bare number labels nothing, and nor does Dell's unfilled "DataCenter;Room;Aisle;Rack;Slot". */
function wordy(label: string): string {
  return /^\d*$|;/.test(label) ? "" : label;
}

/** The slot, socket or bay that a part sits in, or "". `byRule` is the one that a rule has found. */
export function whereOf(subject: Resource, byRule: string): string {
  const locations = [
    subject.PhysicalLocation,
    ...list(subject, "Location"),
    dig(subject, "Slot", "Location"),
    dig(list(subject, "Controllers")[0], "Location"),
  ];
  const labels = [
    text(subject, "DeviceLocator"),
    text(subject, "SocketLocator"),
    text(subject, "Socket"),
    ...locations.map((location) => text(location, "PartLocation", "ServiceLabel")),
    text(subject, "Location"),
    ...locations.map((location) => text(location, "Info")),
    byRule,
  ];
  return labels.map((label) => wordy(realText(label))).find((label) => label !== "") ?? "";
}

const KNOWN_BY_SLOT = new Set(["processor", "gpu", "memory", "drive", "power_supply"]);
const KNOWN_BY_MODEL = new Set(["network_adapter", "storage_controller", "pcie_device", "system", "battery"]);

export function nameOf(
  kind: string,
  subject: Resource,
  where: string,
  byRule: string,
  genericWords: ReadonlySet<string>,
): string {
  const standard = ["Name", "FanName", "DeviceName", "ProductName"].map((key) => text(subject, key));
  const given = [text(subject, "DisplayName"), byRule, ...standard].map((one) => one && telling(one, genericWords));
  const name = given.find((candidate) => candidate !== "") ?? "";
  if (KNOWN_BY_SLOT.has(kind)) return where || name;
  if (!KNOWN_BY_MODEL.has(kind)) return name || where;
  const what = name || realText(text(subject, "Model"));
  return what && where && !what.toLowerCase().includes(where.toLowerCase()) ? `${what} (${where})` : what || where;
}
