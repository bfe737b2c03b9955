/** What the driver, the bus and the kernel's log hold against a GPU. Error counts alone are no fault. */
import { type Card, NVIDIA } from "./cards.ts";
import { faultIf } from "./faults.ts";
import type { Fault, Host } from "./host.ts";
import type { XidEvent } from "./kernel-log.ts";
import type { GpuFields } from "./nvidia-smi.ts";

/** A laptop cuts its GPU's power to save the battery, and so does a host for a card that waits for a guest. */
export function isOffTheBus(card: Card, { dmi }: Host): boolean {
  const isLaptop = /Notebook|Laptop|Portable|Convertible/.test(dmi.get("chassis")?.[0]?.get("Type") ?? "");
  // Some of AMD's cards really have the revision ff.
  const readsAsOnes = card.isUnreadable === true || (card.revision === "ff" && card.vendorId === NVIDIA);
  return readsAsOnes && !isLaptop && card.driver !== "vfio-pci";
}

function driverFaults(fields: GpuFields): Fault[] {
  const says = (...paths: string[]): boolean => paths.some((path) => fields.get(path) === "Yes");
  const action = fields.get("gpu recovery action") ?? "";
  const needsReset =
    says("gpu reset status/reset required", "gpu reset status/drain and reset recommended") ||
    /reset|reboot|drain/i.test(action) ||
    [...fields.values()].some((value) => /GPU requires reset/i.test(value));
  const isPending = says("remapped rows/pending", "retired pages/pending", "retired pages/pending page blacklist");
  return [
    ...faultIf(
      says("ecc errors/aggregate/sram threshold exceeded"),
      "Critical",
      "Its SRAM errors have passed NVIDIA's limit.",
    ),
    ...faultIf(isPending, "Warning", "Faulty memory stays in use until the GPU is reset."),
    ...faultIf(needsReset, "Warning", "The driver asks for a reset of the GPU."),
  ];
}

/** A restart clears the fault, but not the reason to look at a GPU that had a grave one. */
function xidFaults({ code, meaning, severity, isThisBoot, uuid }: XidEvent, fields: GpuFields): Fault[] {
  if (isThisBoot) return faultIf(severity !== "OK", severity, `Xid ${code}: ${meaning}.`);
  const wasReplaced = uuid !== "" && uuid !== (fields.get("gpu uuid") ?? uuid);
  return faultIf(severity === "Critical" && !wasReplaced, "Warning", `Xid ${code} in an earlier log: ${meaning}.`);
}

export function gpuFaults(card: Card, fields: GpuFields, events: readonly XidEvent[], host: Host): Fault[] {
  const isLost = host.lostGpus.has(card.address);
  const isOff = isOffTheBus(card, host);
  return [
    ...faultIf(isOff, "Critical", "It has fallen off the bus, and answers no PCI request."),
    ...faultIf(isLost && !isOff, "Critical", "The driver has lost it, as when a GPU has fallen off the bus."),
    ...events.flatMap((event) => xidFaults(event, fields)),
    ...driverFaults(fields),
  ];
}
