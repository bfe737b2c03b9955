/** Dell's hardware inventory XML and its SupportAssist collection, which hold the same CIM classes. */
import { InputError } from "../../../input/errors.ts";
import type { Steps } from "../../../snapshot/pace.ts";
import { ROOT } from "../../../snapshot/paths.ts";
import { parseTime } from "../../../snapshot/time.ts";
import { tooMany } from "../../import-limits.ts";
import type { Format, Gap, Imported, TextFile } from "../format.ts";
import { readingRecords } from "../xml.ts";
import { addGpus, addNetworkAdapters, addPcieDevices } from "./cards.ts";
import { INSTANCE_TAGS, Instance } from "./instance.ts";
import { addingLifecycleLog } from "./lifecycle-log.ts";
import { addFans, addPowerSupplies } from "./power-cooling.ts";
import { addSensors } from "./sensors.ts";
import { Server } from "./server.ts";
import { addStorage } from "./storage.ts";
import { addFirmware, addManagers, addMemory, addOtherDevices, addProcessors, addSystem } from "./system.ts";

export const MAX_INSTANCES = 20_000;

/** One XML file of a format. */
interface Section {
  readonly name: string;
  /** What it lists, for a message. */
  readonly holds: string;
  readonly head: RegExp;
}

const INVENTORY: Section = {
  name: "hardware inventory",
  holds: "parts",
  head: /<Component\s[^<>]{0,300}Classname\s*=\s*["']DCIM_/i,
};
const cimClass = (name: string): RegExp => new RegExp(String.raw`<INSTANCE\s+CLASSNAME\s*=\s*["']${name}["']`, "i");
const COLLECTION: readonly Section[] = [
  { ...INVENTORY, head: cimClass(String.raw`DCIM_\w{1,60}View`) },
  { name: "firmware list", holds: "firmware versions", head: cimClass("DCIM_SoftwareIdentity") },
  { name: "sensor list", holds: "sensors", head: cimClass(String.raw`DCIM_\w{0,60}Sensor`) },
];
const LOG: Section = { name: "lifecycle log", holds: "events", head: /<Event\s[^<>]{0,300}AgentID\s*=/i };

function filesOf({ head }: Section, files: readonly TextFile[]): TextFile[] {
  // A collection's viewer.html, or JSON that quotes XML, is not the section.
  return files.filter((file) => head.test(file.head) && !/^\s*[[{]|<html\b/i.test(file.head));
}

/** A folder may hold a collection twice, packed and unpacked. */
function textOf(section: Section, files: readonly TextFile[]): string | undefined {
  const [text, ...others] = new Set(filesOf(section, files).map((file) => file.text()));
  if (others.length > 0) throw new InputError(`it holds more than one Dell ${section.name}. Give one machine's file.`);
  return text;
}

function missing({ name, holds }: Section): Gap {
  return { section: name, message: `The ${name} is missing, so its ${holds} are not listed.` };
}

function cutShort({ name, holds }: Section): Gap {
  return { section: name, message: `The ${name} is cut short, so some ${holds} may be missing.` };
}

function* building(instances: readonly Instance[], gaps: Gap[]): Steps<Server> {
  const server = new Server(instances);
  const [system, ...others] = server.take("SystemView");
  if (others.some((other) => other.text("ServiceTag") !== system?.text("ServiceTag")))
    throw new InputError("it describes several Dell servers. Give one machine's file.");
  server.tree.set(ROOT, { Vendor: "Dell" });
  if (system) addSystem(server, system);
  else
    gaps.push({
      section: "system",
      message: "The system's own section is missing, so its model and service tag are not known.",
    });
  const controllers = server.take("ControllerView", "PCIeSSDExtenderView");
  const enclosures = server.take("EnclosureView", "PCIeSSDBackPlaneView");
  const ports = server.take("NICView", "FCView", "InfiniBandView");
  const videos = server.take("VideoView");
  const steps: readonly ((server: Server) => void)[] = [
    addManagers,
    addProcessors,
    addMemory,
    (): void => addPcieDevices(server, [...controllers, ...ports, ...videos]),
    (): void => addNetworkAdapters(server, ports),
    (): void => addGpus(server, videos),
    (): void => addStorage(server, controllers, enclosures),
    addPowerSupplies,
    addFans,
    addSensors,
    addOtherDevices,
    (): void => addFirmware(server, system, enclosures),
  ];
  for (const step of steps) {
    yield;
    step(server);
  }
  return server;
}

/** The inventory states no time of its own. The iDRAC's row is updated as it is exported. */
function lastUpdate(instances: readonly Instance[]): number | undefined {
  const times = instances.map((one) =>
    parseTime(one.text("LastUpdateTime").replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d).*/, "$1-$2-$3T$4:$5:$6")),
  );
  return times.reduce((newest, time) => Math.max(newest, time || 0), 0) || undefined;
}

function* readingSections(
  sections: readonly Section[],
  files: readonly TextFile[],
): Steps<{ server: Server; gaps: Gap[]; updatedAt: number | undefined }> {
  const instances: Instance[] = [];
  const gaps: Gap[] = [];
  const seen = new Set<string>();
  for (const section of sections) {
    const xml = textOf(section, files);
    if (xml === undefined) gaps.push(missing(section));
    // One file may hold several sections.
    if (xml === undefined || seen.has(xml)) continue;
    seen.add(xml);
    const isWhole = yield* readingRecords(xml, INSTANCE_TAGS, (record) => {
      if (instances.push(new Instance(record)) > MAX_INSTANCES) throw tooMany("components", MAX_INSTANCES);
    });
    if (!isWhole) gaps.push(cutShort(section));
  }
  return { server: yield* building(instances, gaps), gaps, updatedAt: lastUpdate(instances) };
}

/** From the collection's metadata.json. */
function collectionTime(files: readonly TextFile[]): number | undefined {
  const stated = /"CollectionDateTime"\s*:\s*"([^"]{1,40})"/;
  const metadata = files.find(({ head }) => /^\s*\{/.test(head) && stated.test(head));
  return parseTime(stated.exec(metadata?.text() ?? "")?.[1] ?? "") || undefined;
}

export const DELL_INVENTORY: Format = {
  id: "dell-inventory",
  name: "Dell's hardware inventory XML",
  recognizes: (files: readonly TextFile[]): boolean => filesOf(INVENTORY, files).length > 0,
  *read(files: readonly TextFile[]): Steps<Imported> {
    const { server, gaps, updatedAt } = yield* readingSections([INVENTORY], files);
    yield* addingLogs(server, gaps, filesOf(LOG, files));
    return { tree: server.tree.build(), gaps, collectedAt: updatedAt };
  },
};

/** Beside the current log lie the older ones that the iDRAC has archived. */
function* addingLogs({ tree }: Server, gaps: Gap[], logs: readonly TextFile[]): Steps<void> {
  const log = logs.find(({ name }) => /curr_lclog/i.test(name)) ?? logs[0];
  if (log && !(yield* addingLifecycleLog(tree, log.text()))) gaps.push(cutShort(LOG));
}

export const DELL_SUPPORTASSIST: Format = {
  id: "dell-supportassist",
  name: "a Dell SupportAssist collection (TSR)",
  recognizes: (files: readonly TextFile[]): boolean =>
    COLLECTION.some((section) => filesOf(section, files).length > 0) ||
    (filesOf(LOG, files).length > 0 && !DELL_INVENTORY.recognizes(files)),
  *read(files: readonly TextFile[]): Steps<Imported> {
    const { server, gaps, updatedAt } = yield* readingSections(COLLECTION, files);
    const logs = filesOf(LOG, files);
    if (logs.length === 0) gaps.push(missing(LOG));
    yield* addingLogs(server, gaps, logs);
    return { tree: server.tree.build(), gaps, collectedAt: collectionTime(files) ?? updatedAt };
  },
};
