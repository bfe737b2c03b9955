import type { Command } from "commander";
import { InputError } from "../input/errors.ts";
import type { Table } from "../inventory/tables.ts";
import type { FirmwareReply, ModelFirmware } from "../server/api/types.ts";
import { dig } from "../snapshot/json.ts";
import { apiClient } from "./api-client.ts";
import { asJson, asTables, formatOption } from "./inventory.ts";
import { addSelectionOptions, type SelectionOptions } from "./selection.ts";
import { printable } from "./terminal.ts";

const NAMES_SHOWN = 8;

function someOf(names: readonly string[]): string {
  const more = names.length - NAMES_SHOWN;
  return names.slice(0, NAMES_SHOWN).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

function tableOf({ model, machines, behind, components }: ModelFirmware): Table {
  const rows = components.flatMap(({ kind, name, newest, versions }) =>
    versions.map((one) => [kind, name, one.version, newest, String(one.machines), someOf(one.behind)]),
  );
  const title = `${printable(model)}: ${behind} of ${machines} behind`;
  return { title, head: ["Kind", "Component", "Version", "Newest", "Machines", "Behind"], rows };
}

function onlyBehind(model: ModelFirmware): ModelFirmware[] {
  const components = model.components.filter(({ versions }) => versions.some(({ behind }) => behind.length > 0));
  return components.length > 0 ? [{ ...model, components }] : [];
}

async function printFirmware(options: SelectionOptions & { readonly behind?: boolean }): Promise<void> {
  const reply = await apiClient(options)("GET", "fleet/firmware", { label: options.label, q: options.search });
  if (!Array.isArray(dig(reply, "models"))) throw new InputError("the reply holds no firmware. Check --url.");
  const all = (reply as FirmwareReply).models;
  const models = options.behind ? all.flatMap(onlyBehind) : all;
  const nothing = all.length > 0 ? "No machine is behind.\n" : "No selected machine states its model and firmware.\n";
  process.stdout.write(options.format === "json" ? asJson({ models }) : asTables(models.map(tableOf)) || nothing);
}

export function addFirmware(program: Command): void {
  const command = program
    .command("firmware")
    .description("print a running exporter's firmware versions for each model, and the machines that are behind")
    .option("--behind", "only the components in which some machine is behind");
  addSelectionOptions(command).addOption(formatOption("json")).action(printFirmware);
}
