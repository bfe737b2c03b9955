/** Machine and diagnosis → inventory. A pure function, the same for a live target and an imported file. */
import { diagnose } from "../diagnosis/diagnose.ts";
import type { Problem as Diagnosed, Diagnosis } from "../diagnosis/problem.ts";
import { MachineBuilder } from "../machine/builder.ts";
import type { Machine } from "../machine/machine.ts";
import { type Part, statedBy } from "../machine/part.ts";
import { inUnit, measurementOf, SENSOR_KINDS } from "../machine/sensors.ts";
import { deviceClassOf } from "../machine/slots.ts";
import type { RuleSet } from "../rules/rule-set.ts";
import { groupBy } from "../snapshot/lists.ts";
import { atOnce, type Steps } from "../snapshot/pace.ts";
import type { Snapshot } from "../snapshot/snapshot.ts";
import { boardOf } from "./board.ts";
import { classify, gpuMemory } from "./classify.ts";
import { eventsOf } from "./events.ts";
import {
  adapterFacts,
  cpuFacts,
  dimmFacts,
  driveFacts,
  gpuMemoryBytes,
  makeOf,
  supplyFacts,
  volumeFacts,
} from "./facts.ts";
import { sortFirmware } from "./firmware.ts";
import { type ItemOf, itemsOf } from "./item.ts";
import type { PciNames } from "./pci-names.ts";
import { pcieOf } from "./pcie.ts";
import type { Device, Hardware, Inventory, Pcie, Problem, Sensor, Source } from "./types.ts";

function sourceOf({ snapshot, dropped }: Machine): Source {
  return {
    host: snapshot.host,
    protocol: snapshot.protocol,
    source_type: snapshot.sourceType,
    collected_at: snapshot.collectedAt === undefined ? "" : new Date(snapshot.collectedAt).toISOString(),
    documents: snapshot.documents.size,
    fetch_errors: snapshot.errors.length,
    truncated: snapshot.truncated || dropped > 0,
    ...(snapshot.gaps?.length && { missing_sections: snapshot.gaps }),
  };
}

export function hardwareOf(machine: Machine, itemOf: ItemOf, pciNames: PciNames): Hardware {
  const { topology } = machine;
  const { volumes, ...lists } = classify(topology);
  const firmware = sortFirmware(topology, Object.values(lists).flat(), itemOf);
  const onGpus = groupBy(gpuMemory(topology), ([, owner]) => owner.resource);

  const device = (part: Part): Device => ({ ...itemOf(part), ...makeOf(part), ...firmware.of(part) });
  function card(part: Part): Device & Pcie {
    const found = { ...device(part), ...pcieOf(part, topology) };
    return {
      ...found,
      manufacturer: found.manufacturer || pciNames.vendor(found.vendor_id),
      model: found.model || pciNames.device(found.vendor_id, found.device_id),
    };
  }
  const modulesOn = (gpu: Part): Part[] => onGpus.get(gpu.resource)?.map(([module]) => module) ?? [];

  return {
    board: boardOf(machine, itemOf),
    firmware: firmware.system,
    cpus: lists.cpus.map((part) => ({ ...device(part), ...cpuFacts(part) })),
    memory: lists.memory.map((part) => ({ ...device(part), ...dimmFacts(part) })),
    storage: lists.storage.map((part) => ({ ...device(part), ...driveFacts(part) })),
    volumes: volumes.map((part) => ({ ...itemOf(part), ...volumeFacts(part, topology) })),
    pcie_devices: lists.pcie_devices.map((part) => ({ ...card(part), device_class: deviceClassOf(part, topology) })),
    gpus: lists.gpus.map((part) => ({
      ...card(part),
      uuid: statedBy(part, "uuid"),
      memory_bytes: gpuMemoryBytes(part, modulesOn(part)),
    })),
    network_adapters: lists.network_adapters.map((part) => ({ ...card(part), ...adapterFacts(part, topology) })),
    power_supplies: lists.power_supplies.map((part) => ({ ...device(part), ...supplyFacts(part, topology) })),
  };
}

function sensorOf(part: Part, itemOf: ItemOf): Sensor[] {
  const [{ verdicts, ...item }, measurement] = [itemOf(part), measurementOf(part)];
  if (!measurement) return [];
  const reading = measurement.reading ? inUnit(measurement, measurement.reading.shown) : null;
  const thresholds = measurement.thresholds.map((limit) => ({ ...limit, value: inUnit(measurement, limit.value) }));
  return [{ ...item, kind: part.kind, reading, unit: measurement.unit, thresholds, verdict: verdicts[0] ?? null }];
}

export function problemOf(problem: Diagnosed): Problem {
  const {
    kind,
    name,
    resource,
    slot,
    model,
    serial,
    partNumber = "",
    severity,
    message,
    finding,
    action,
    causedBy,
  } = problem;
  return {
    kind,
    name,
    resource,
    slot,
    model,
    serial,
    part_number: partNumber,
    level: severity,
    message,
    finding,
    action,
    caused_by: causedBy,
  };
}

export function* takingInventory(machine: Machine, diagnosis: Diagnosis, pciNames: PciNames): Steps<Inventory> {
  yield;
  const itemOf = itemsOf(machine.topology, diagnosis);
  const hardware = hardwareOf(machine, itemOf, pciNames);
  const sensors: Sensor[] = [];
  for (const part of machine.topology.ofKind(...SENSOR_KINDS)) {
    yield;
    sensors.push(...sensorOf(part, itemOf));
  }
  const events = yield* eventsOf(machine);
  return { source: sourceOf(machine), hardware, sensors, events, problems: diagnosis.problems.map(problemOf) };
}

export function inventoryOf(machine: Machine, diagnosis: Diagnosis, pciNames: PciNames): Inventory {
  return atOnce(takingInventory(machine, diagnosis, pciNames));
}

/** For a snapshot with no past. */
export function* analyzing(snapshot: Snapshot, pciNames: PciNames, rules: RuleSet): Steps<Inventory> {
  const machine = yield* new MachineBuilder(rules).building(snapshot);
  yield;
  return yield* takingInventory(machine, diagnose(machine), pciNames);
}

export function analyze(snapshot: Snapshot, pciNames: PciNames, rules: RuleSet): Inventory {
  return atOnce(analyzing(snapshot, pciNames, rules));
}
