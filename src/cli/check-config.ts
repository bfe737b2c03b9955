import type { Command } from "commander";
import { loadConfig } from "../config/config.ts";
import { requireCurrentFiles } from "../config/target-set.ts";
import { loadWebConfig } from "../config/web-config.ts";
import { asUsage, filled } from "./usage.ts";

function checkWebConfig(file: string): void {
  const { tls, users } = asUsage(() => loadWebConfig(file));
  console.log(`${file} is valid: TLS ${tls ? "on" : "off"}, ${users.size} user${users.size === 1 ? "" : "s"}.`);
}

function checkConfig(file: string, { "web.config.file": webFile }: { readonly "web.config.file"?: string }): void {
  const config = asUsage(() => loadConfig(file, process.env));
  asUsage(() => requireCurrentFiles(config));
  const { targets, adminToken, targetUrls } = config;
  if (targetUrls.length > 0) console.error('The lists under target_urls were not fetched. "targets" fetches them.');
  const flapping = targets.find(({ settings, intervalMs }) => settings.maxAgeMs <= intervalMs);
  if (flapping)
    console.error(`${flapping.name}: max_age is no longer than interval, so its series will vanish between refreshes.`);
  console.log(
    `${file} is valid: ${targets.length} target${targets.length === 1 ? "" : "s"}, admin API ${adminToken ? "on" : "off"}.`,
  );
  if (webFile) checkWebConfig(webFile);
}

export function addCheckConfig(program: Command): void {
  program
    .command("check-config")
    .description("check a configuration and every file that it names, without contacting a BMC")
    .argument("<file>", "the configuration file")
    .option("--web.config.file <file>", "a web configuration to check too", filled)
    .action(checkConfig);
}
