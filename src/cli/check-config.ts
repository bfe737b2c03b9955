import type { Command } from "commander";
import { loadConfig } from "../config/config.ts";
import { asUsage } from "./usage.ts";

function checkConfig(file: string): void {
  const { targets, adminToken } = asUsage(() => loadConfig(file, process.env));
  const flapping = targets.find(({ settings, intervalMs }) => settings.maxAgeMs <= intervalMs);
  if (flapping)
    console.error(`${flapping.name}: max_age is no longer than interval, so its series will vanish between refreshes.`);
  console.log(
    `${file} is valid: ${targets.length} target${targets.length === 1 ? "" : "s"}, admin API ${adminToken ? "on" : "off"}.`,
  );
}

export function addCheckConfig(program: Command): void {
  program
    .command("check-config")
    .description("check a configuration and every file that it names, without contacting a BMC")
    .argument("<file>", "the configuration file")
    .action(checkConfig);
}
