import { Argument, type Command } from "commander";
import { InputError } from "../input/errors.ts";
import { FLEET_PARTS_CSV_HEADER, fleetPartsCsvRows } from "../inventory/csv.ts";
import { DEVICE_KINDS } from "../inventory/listed.ts";
import type { FleetPart, FleetPartsReply } from "../server/api/types.ts";
import { dig } from "../snapshot/json.ts";
import { apiClient } from "./api-client.ts";
import { asJson, asTables, formatOption } from "./inventory.ts";
import { addSelectionOptions, type SelectionOptions } from "./selection.ts";

const COLUMNS: Readonly<Record<string, keyof FleetPart>> = {
  Target: "target",
  Name: "name",
  Slot: "slot",
  Maker: "manufacturer",
  Model: "model",
  Serial: "serial",
  "Part number": "part_number",
  Firmware: "firmware",
  Problem: "problem",
};

async function allParts(kind: string, options: SelectionOptions): Promise<FleetPart[]> {
  const call = apiClient(options);
  const pages: (readonly FleetPart[])[] = [];
  let from: string | undefined;
  do {
    const reply = await call("GET", "fleet/parts", { kind, label: options.label, q: options.search, from });
    if (!Array.isArray(dig(reply, "parts"))) throw new InputError("the reply holds no parts. Check --url.");
    pages.push((reply as FleetPartsReply).parts);
    from = (reply as FleetPartsReply).next_from ?? undefined;
  } while (from);
  return pages.flat();
}

function asTable(parts: readonly FleetPart[]): string {
  if (parts.length === 0) return "There are no such parts.\n";
  const rows = parts.map((part) => Object.values(COLUMNS).map((field) => part[field]));
  return asTables([{ title: `Parts (${parts.length})`, head: Object.keys(COLUMNS), rows }]);
}

async function printParts(kind: string, options: SelectionOptions): Promise<void> {
  const parts = await allParts(kind, options);
  if (options.format === "csv") process.stdout.write(FLEET_PARTS_CSV_HEADER + fleetPartsCsvRows(parts));
  else process.stdout.write(options.format === "json" ? asJson({ parts }) : asTable(parts));
}

export function addParts(program: Command): void {
  const command = program
    .command("parts")
    .description("print all parts of one kind in a running exporter's fleet")
    .addArgument(new Argument("<kind>", "the kind of part").choices(DEVICE_KINDS));
  addSelectionOptions(command).addOption(formatOption("json", "csv")).action(printParts);
}
