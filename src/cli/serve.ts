import { type Command, Option } from "commander";
import { type Config, loadConfig } from "../config/config.ts";
import { ADMIN_TOKEN_VARIABLE, configFromFlags, configFromMonitorHw, type TargetFlags } from "../config/flags.ts";
import { parseShard } from "../config/shard.ts";
import type { KnownLists } from "../config/target-set.ts";
import { parseListen } from "../config/values.ts";
import { InputError } from "../input/errors.ts";
import { WebSettings } from "../server/access/web-settings.ts";
import { startDaemon } from "../server/daemon.ts";
import { createLog, logLevelOption, stopOnSignal } from "./lifetime.ts";
import { tuneForDaemon } from "./runtime.ts";
import { addTargetOptions, asUsage, filled, repeated } from "./usage.ts";

interface ServeOptions extends TargetFlags {
  readonly config?: string;
  readonly target?: string;
  readonly monitorHwConfig?: string;
  readonly listen?: string;
  readonly "web.listenAddress"?: readonly string[];
  readonly "web.config.file"?: string;
  readonly shard: string;
  readonly shardAddress?: readonly string[];
  readonly logLevel: string;
}

const ONE_TARGET_FLAGS = [
  "target",
  "monitorHwConfig",
  "protocol",
  "cipherSuite",
  "privilege",
  "username",
  "passwordFile",
  "tokenFile",
  "trustFirstUse",
  "stateDir",
  "insecure",
  "caFile",
  "fingerprint",
  "legacyTls",
  "timeout",
  "rules",
];

function readConfig(options: ServeOptions, known?: KnownLists): Config {
  if (options.config) return loadConfig(options.config, process.env, options.interval, known);
  if (options.target) return configFromFlags(options.target, options, process.env);
  if (options.monitorHwConfig) return configFromMonitorHw(options.monitorHwConfig, options, process.env);
  throw new InputError("there is nothing to crawl. Give --config FILE, or --target ADDRESS for one BMC.");
}

async function serve(options: ServeOptions): Promise<void> {
  const typed = [options.listen ?? [], options["web.listenAddress"] ?? []].flat();
  const addresses = asUsage(() => typed.map(parseListen));
  const load = (known?: KnownLists): Config => readConfig(options, known);
  const shard = asUsage(() => parseShard(options.shard, options.shardAddress));
  const log = createLog(options.logLevel);
  tuneForDaemon();
  // Other commands end when the reader of their output leaves. A daemon that forwards to it must go on.
  process.stdout.removeAllListeners("error").on("error", () => {});
  const daemon = await startDaemon({
    config: asUsage(load),
    load,
    shard,
    addresses: addresses.length > 0 ? addresses : undefined,
    web: asUsage(() => new WebSettings(options["web.config.file"], log)),
    log,
    monitorHw: options.monitorHwConfig !== undefined,
  });
  if (shard.count > 1 && !shard.addresses) log.warn("without --shard-address, /sd lists only this shard's targets");
  process.on("SIGHUP", () => daemon.reloader.reload());
  stopOnSignal(daemon.stop);
}

export function addServe(program: Command): void {
  const command = program
    .command("serve")
    .description("crawl BMCs on a schedule and serve their metrics")
    .addOption(new Option("--config <file>", "the configuration file").conflicts(ONE_TARGET_FLAGS))
    .option("--target <address>", "one BMC, with no configuration file")
    .addOption(
      new Option(
        "--monitor-hw-config <dir>",
        "one BMC, from monitor-hw's bmc-address.json and bmc-user.json",
      ).conflicts(["target", "protocol", "username", "passwordFile", "tokenFile"]),
    )
    .option("--listen <address>", "where to serve (default: the configuration's, or :9105)", filled)
    .option("--web.listen-address <address>", "the same; repeat it for several", repeated)
    .option("--web.config.file <file>", "TLS, users and headers, in exporter-toolkit's format", filled)
    .option("--shard <i/n>", "crawl only share I of N, counted from 0", "0/1")
    .option(
      "--shard-address <host:port>",
      "where Prometheus reaches the shards, for /sd: once with {shard} in it, or once for each",
      repeated,
    )
    .option(
      "--interval <duration>",
      "time between refreshes; a bare number is seconds (default: the configuration's, or 60s)",
    );
  addTargetOptions(command)
    .addOption(logLevelOption("info"))
    .addHelpText("after", `\nWith no configuration file, ${ADMIN_TOKEN_VARIABLE} turns the admin API on.`)
    .action(serve);
}
