/** Snapshot → inventory. A pure function, the same for a live target and an imported file. */

import { timezoneOf } from "../files/raw-package.ts";
import { groupBy } from "../snapshot/lists.ts";
import { withinLimits } from "../snapshot/size.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import { boardOf } from "./board.ts";
import { classify, gpuMemory } from "./classify.ts";
import { eventsOf } from "./events.ts";
import { adapterFacts, cpuFacts, dimmFacts, driveFacts, gpuMemoryBytes, volumeFacts } from "./facts.ts";
import { sortFirmware } from "./firmware.ts";
import { healthOf, worstOf } from "./health.ts";
import { makeOf, slotOf, uuidOf } from "./identity.ts";
import { type FittedPart, type Machine, openMachine } from "./machine.ts";
import type { PciNames } from "./pci-names.ts";
import { deviceClassOf, pcieOf } from "./pcie.ts";
import { problemsOf } from "./problems.ts";
import { readingOf, SENSOR_KINDS, supplyReadingsOf } from "./readings.ts";
import type { Device, Hardware, Inventory, Item, Pcie, Sensor, Source } from "./types.ts";
import { judge, type Verdicts } from "./verdicts.ts";

function sourceOf(snapshot: Snapshot, truncated: boolean): Source {
  return {
    host: snapshot.host,
    protocol: snapshot.protocol,
    source_type: snapshot.sourceType,
    collected_at: snapshot.collectedAt === undefined ? "" : new Date(snapshot.collectedAt).toISOString(),
    documents: snapshot.documents.size,
    fetch_errors: snapshot.errors.length,
    truncated,
  };
}

function itemOf(part: FittedPart, all: Verdicts): Item {
  const verdicts = all.get(part) ?? [];
  const status = worstOf([healthOf(part), ...verdicts.map(({ level }) => level)]);
  return { resource: part.resource, name: part.name, slot: slotOf(part), status, verdicts };
}

function hardwareOf(machine: Machine, verdicts: Verdicts, pciNames: PciNames): Hardware {
  const { volumes, ...lists } = classify(machine);
  const firmware = sortFirmware(machine, Object.values(lists).flat());
  const onGpus = groupBy(gpuMemory(machine), ([, owner]) => owner.resource);

  const device = (part: FittedPart): Device => ({ ...itemOf(part, verdicts), ...makeOf(part), ...firmware.of(part) });
  function card(part: FittedPart): Device & Pcie {
    const found = { ...device(part), ...pcieOf(part, machine) };
    return {
      ...found,
      manufacturer: found.manufacturer || pciNames.vendor(found.vendor_id),
      model: found.model || pciNames.device(found.vendor_id, found.device_id),
    };
  }
  const modulesOn = (gpu: FittedPart): FittedPart[] => onGpus.get(gpu.resource)?.map(([module]) => module) ?? [];

  return {
    board: boardOf(machine),
    firmware: firmware.system,
    cpus: lists.cpus.map((part) => ({ ...device(part), ...cpuFacts(part) })),
    memory: lists.memory.map((part) => ({ ...device(part), ...dimmFacts(part) })),
    storage: lists.storage.map((part) => ({ ...device(part), ...driveFacts(part) })),
    volumes: volumes.map((part) => ({ ...itemOf(part, verdicts), ...volumeFacts(part, machine) })),
    pcie_devices: lists.pcie_devices.map((part) => ({ ...card(part), device_class: deviceClassOf(part, machine) })),
    gpus: lists.gpus.map((part) => ({
      ...card(part),
      uuid: uuidOf(part),
      memory_bytes: gpuMemoryBytes(part, modulesOn(part)),
    })),
    network_adapters: lists.network_adapters.map((part) => ({ ...card(part), ...adapterFacts(part, machine) })),
    power_supplies: lists.power_supplies.map((part) => ({ ...device(part), ...supplyReadingsOf(part, machine) })),
  };
}

function sensorOf(part: FittedPart, all: Verdicts): Sensor {
  const { verdicts, ...item } = itemOf(part, all);
  return { ...item, kind: part.kind, ...readingOf(part), verdict: verdicts[0] ?? null };
}

export function analyze(whole: Snapshot, pciNames: PciNames): Inventory {
  const snapshot = withinLimits(whole);
  const machine = openMachine(snapshot);
  const verdicts = judge(machine);
  return {
    source: sourceOf(whole, snapshot.truncated || machine.isCut),
    hardware: hardwareOf(machine, verdicts, pciNames),
    sensors: machine.ofKind(...SENSOR_KINDS).map((part) => sensorOf(part, verdicts)),
    events: eventsOf(machine, timezoneOf(snapshot)),
    problems: problemsOf(machine, verdicts),
  };
}
