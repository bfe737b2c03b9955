import { randomBytes } from "node:crypto";
import { mkdirSync, readFileSync } from "node:fs";
import { isIPv6 } from "node:net";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Command } from "commander";
import { globSync } from "tinyglobby";
import { PASSWORD_VARIABLE } from "../config/flags.ts";
import { parseListen } from "../config/values.ts";
import { fileError } from "../input/errors.ts";
import { readYaml } from "../input/yaml.ts";
import { isThere, type NewFile, writeNew } from "./new-files.ts";
import { asUsage, filled } from "./usage.ts";

interface InitOptions {
  readonly listen: string;
  readonly username: string;
}

// src/cli and dist/cli are equally deep.
const PACKAGE = fileURLToPath(new URL("../..", import.meta.url));
/** Where the systemd unit expects the configuration, and the only place in which it may keep state. */
const SERVICE = { folder: "/etc/hw-exporter", state: "/var/lib/hw-exporter" };
const NO_PASSWORD = "replace this line with the password";

function configuration(folder: string, { listen, username }: InitOptions): NewFile[] {
  const content = `# Relative paths start at this file's folder. "hw-exporter check-config config.yml" checks it.
listen: ${JSON.stringify(listen)}
# The token for the console and the admin API.
admin: { token_file: admin-token }
# Snapshots, the history and the pinned certificates.
state_dir: ${resolve(folder) === SERVICE.folder ? SERVICE.state : "state"}
auths:
  # A read-only account on the BMCs.
  monitor: { username: ${JSON.stringify(username)}, password_file: bmc-password }
defaults:
  auth: monitor
  # Trusts the first certificate that each BMC shows, and no other after it.
  tls: { mode: first_use }
# Asset lists: NetBox's export, a CSV file with an address column, a list of hosts, or Prometheus's file_sd.
target_files: ["targets/*.{csv,tsv,txt,list,yml,yaml,json}"]
`;
  return [
    { name: "admin-token", content: `${randomBytes(32).toString("base64url")}\n`, isSecret: true },
    { name: "bmc-password", content: `${process.env[PASSWORD_VARIABLE] || NO_PASSWORD}\n`, isSecret: true },
    { name: "config.yml", content },
  ];
}

function scrapeJobs(listen: string): NewFile {
  const { host = "0.0.0.0", port } = parseListen(listen);
  const address = `${host === "0.0.0.0" || host === "::" ? "127.0.0.1" : isIPv6(host) ? `[${host}]` : host}:${port}`;
  const content = `# Run Prometheus on this file, or copy rule_files and the two jobs into your own.
global: { scrape_interval: 15s }
rule_files: [alerts.yml]
scrape_configs:
  # Every BMC, each in a scrape of its own.
  - job_name: hardware
    http_sd_configs: [{ url: "http://${address}/sd" }]
  - job_name: hw-exporter
    metrics_path: /metrics/exporter
    static_configs: [{ targets: ["${address}"] }]
`;
  return { name: "prometheus.yml", content };
}

/** All of monitoring/, but for its tests and the code that draws the dashboards. */
function packagedFiles(): NewFile[] {
  const monitoring = join(PACKAGE, "monitoring");
  const names = globSync("**", { cwd: monitoring, ignore: ["**/*.test.*", "**/*.mjs"] }).sort();
  return [
    ...names.map((name) => ({ name, content: readFileSync(join(monitoring, name)) })),
    { name: "hw-exporter.service", content: readFileSync(join(PACKAGE, "deploy/systemd/hw-exporter.service")) },
  ];
}

/** The scrape jobs must fit a configuration that is there already. */
function listenIn(file: string): string {
  const { value } = readYaml(file);
  const listen = typeof value === "object" && value !== null && "listen" in value ? value.listen : undefined;
  return typeof listen === "string" ? listen : ":9105";
}

function nextSteps(folder: string, needsPassword: boolean): string[] {
  const config = join(folder, "config.yml");
  return [
    ...(needsPassword ? [`Put the BMC account's password in ${join(folder, "bmc-password")}.`] : []),
    `Put your asset list, such as NetBox's CSV export or a .txt file of hosts, in ${join(folder, "targets")}.`,
    `Try each BMC:      hw-exporter probe --config ${config}`,
    `Run the exporter:  hw-exporter serve --config ${config}`,
    `Run Prometheus:    prometheus --config.file=${join(folder, "prometheus.yml")}`,
  ];
}

function init(folder: string, options: InitOptions): void {
  const config = join(folder, "config.yml");
  const isNew = !isThere(config);
  const jobs = asUsage(() => scrapeJobs(isNew ? options.listen : listenIn(config)));
  const needsPassword = isNew && !process.env[PASSWORD_VARIABLE] && !isThere(join(folder, "bmc-password"));
  if (isNew) {
    try {
      mkdirSync(join(folder, "targets"), { recursive: true });
    } catch (error) {
      throw fileError(folder, error);
    }
  } else console.log(`Kept  ${config}`);
  for (const file of [...(isNew ? configuration(folder, options) : []), jobs, ...packagedFiles()])
    console.log(`${writeNew(folder, file) ? "Wrote" : "Kept "} ${join(folder, file.name)}`);
  if (isNew) console.log(["", ...nextSteps(folder, needsPassword).map((step, at) => `${at + 1}. ${step}`)].join("\n"));
}

export function addInit(program: Command): void {
  program
    .command("init")
    .description("write a configuration, scrape jobs, alerts, dashboards and a systemd unit; overwrites nothing")
    .argument("<dir>", "the folder to write to", filled)
    .option("--listen <address>", "where the exporter is to serve", filled, "127.0.0.1:9105")
    .option("--username <name>", `the BMC account; its password comes from ${PASSWORD_VARIABLE}`, filled, "monitor")
    .action(init);
}
