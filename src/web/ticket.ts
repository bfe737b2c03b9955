/** Plain text for a ticket: what a technician, or the maker's support, asks for. */
import type { Device, Inventory, LogEvent, Problem } from "../server/api/types.ts";
import { kindName, time } from "./format.ts";
import { type Cause, deviceAt } from "./inventory.ts";

export interface TicketMachine {
  readonly name: string;
  readonly address: string;
  readonly labels?: Readonly<Record<string, string>>;
}

const MOST_ENTRIES = 10;
const MOST_OTHER_ENTRIES = 5;

/** A line break in a BMC's text must not pass for a line of the ticket. */
function oneLine(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, " ").trim();
}

function block(title: string, lines: readonly string[]): string {
  return lines.length === 0 ? "" : [oneLine(title), ...lines.map((line) => `  ${oneLine(line)}`)].join("\n");
}

function fields(values: Readonly<Record<string, string | undefined>>): string[] {
  return Object.entries(values).flatMap(([name, value]) => (value ? `${name}: ${value}` : []));
}

/** Logs write "DIMM_A1" for "DIMM A1", and "PSU 1" for "PSU1". The spaces around it keep "Bay 1" from matching "Bay 10". */
function wordsOf(text: string): string {
  return ` ${
    text
      .toLowerCase()
      .match(/\p{L}+|\d+/gu)
      ?.join(" ") ?? ""
  } `;
}

/** The entries that name the part, its slot or its serial number. A name such as "1" would match anything. */
export function entriesAbout({ name, slot, serial, resource }: Problem, events: readonly LogEvent[]): LogEvent[] {
  const names = [name, slot, serial, resource]
    .filter((text) => (/\p{L}/u.test(text) ? text.length > 2 : text.length > 5))
    .map(wordsOf);
  return events.filter(({ message }) => {
    const words = wordsOf(message);
    return names.some((one) => words.includes(one));
  });
}

function isFault({ severity }: LogEvent): boolean {
  return severity === "warning" || severity === "critical";
}

/** Faults are chosen before routine entries, and the order stays. */
function entryLines(events: readonly LogEvent[], most: number): string[] {
  const chosen = events.toSorted((a, b) => Number(isFault(b)) - Number(isFault(a))).slice(0, most);
  return events
    .filter((event) => chosen.includes(event))
    .map((event) => `${time(event.time)} [${event.log}, ${event.severity}] ${event.message}`);
}

function machineBlock({ name, address, labels = {} }: TicketMachine, { hardware, source }: Inventory): string {
  const { board, firmware } = hardware;
  const versions = (type: string): string =>
    [...new Set(firmware.filter((one) => one.type === type).map(({ version }) => version))].join(", ");
  return block(
    `Machine: ${name}`,
    fields({
      Maker: board.manufacturer,
      Model: board.model,
      "Service tag": board.service_tag,
      "Serial number": board.serial,
      "Part number": board.part_number,
      BIOS: versions("bios"),
      "BMC firmware": versions("bmc"),
      "BMC address": address,
      Labels: Object.entries(labels)
        .map((pair) => pair.join("="))
        .join(", "),
      "Read at": time(source.collected_at),
    }),
  );
}

function causeBlock({ problem, effects, since }: Cause, device: Device | undefined): string {
  return block(`Problem (${problem.level}): ${problem.message}`, [
    ...fields({
      "First seen": time(since),
      Part: `${kindName(problem.kind)} "${problem.name}"`,
      Slot: problem.slot,
      Maker: device?.manufacturer,
      Model: problem.model || device?.model,
      "Part number": problem.part_number,
      CCIN: device?.ccin,
      "Serial number": problem.serial || device?.serial,
      Firmware: device?.firmware,
      "What to do": problem.action,
    }),
    ...effects.map(({ message }) => `As a result: ${message}`),
  ]);
}

export function ticketText(machine: TicketMachine, inventory: Inventory, causes: readonly Cause[]): string {
  const { hardware, events } = inventory;
  const related = causes.map(({ problem }) => entriesAbout(problem, events));
  // A log may call the part by quite another name, so its latest faults are given as well.
  const named = new Set(related.flat());
  const others = events.filter((event) => isFault(event) && !named.has(event));
  const blocks = [
    machineBlock(machine, inventory),
    ...causes.flatMap((cause, at) => [
      causeBlock(cause, deviceAt(hardware, cause.problem.resource)),
      block("Log entries that name this part, by the BMC's clock:", entryLines(related[at] ?? [], MOST_ENTRIES)),
    ]),
    block(
      `${named.size > 0 ? "Other recent" : "Recent"} faults in the BMC's logs:`,
      entryLines(others, MOST_OTHER_ENTRIES),
    ),
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}
