/** The exporter's metrics about itself. */
import { collectDefaultMetrics, Gauge, Registry } from "prom-client";
import type { ListInForce } from "../config/target-set.ts";
import { VERSION } from "../config/version.ts";
import type { Fleet } from "../fleet/fleet.ts";
import type { Reloader } from "../fleet/reloader.ts";
import { addHistoryMetrics } from "./history-metrics.ts";

/** Gauges that prom-client names like counters, which promtool rejects. */
const MISNAMED = ["nodejs_active_handles_total", "nodejs_active_requests_total", "nodejs_active_resources_total"];

interface Observed {
  readonly fleet: Fleet;
  readonly reloader: Reloader;
}

export const OWN_GAUGES: readonly [name: string, help: string, read: (observed: Observed) => number][] = [
  ["hw_exporter_targets", "Targets that this process crawls.", ({ fleet }: Observed): number => fleet.all().length],
  [
    "hw_exporter_shard_index",
    "Which shard this process is, from 0.",
    ({ fleet }: Observed): number => fleet.shard.index,
  ],
  [
    "hw_exporter_shards",
    "How many shards there should be. 1 without shards.",
    ({ fleet }: Observed): number => fleet.shard.count,
  ],
  [
    "hw_exporter_discoveries_waiting",
    "Discoveries that wait for their turn.",
    ({ fleet }: Observed): number => fleet.waitingDiscoveries,
  ],
  [
    "hw_exporter_config_last_reload_successful",
    "Whether the configuration, its files and its lists of targets were valid when they were last read.",
    ({ reloader }: Observed): number => Number(reloader.isSuccessful),
  ],
  [
    "hw_exporter_config_last_reload_success_timestamp_seconds",
    "When the configuration in force was read.",
    ({ reloader }: Observed): number => reloader.succeededAt / 1000,
  ],
  [
    "hw_exporter_state_write_failing",
    "Whether the last write to state_dir failed.",
    ({ fleet, reloader }: Observed): number =>
      Number(fleet.store?.failing || fleet.journal.failing || reloader.isStoreFailing),
  ],
];

/** Each has a series for each target file and URL, named in `source`. */
export const LIST_GAUGES: readonly [name: string, help: string, read: (list: ListInForce) => number][] = [
  [
    "hw_exporter_target_list_failing",
    "Whether the file or URL in `source` could not be read or was refused, so that its last good list is in force.",
    ({ problem }: ListInForce): number => Number(problem !== undefined),
  ],
  [
    "hw_exporter_target_list_targets",
    "Targets of all shards in the list that is in force for `source`.",
    ({ entries }: ListInForce): number => entries.length,
  ],
];

export const BUILD_INFO = {
  name: "hw_exporter_build_info",
  help: "The exporter's version, in a label. Always 1.",
  labelNames: ["version"],
} as const;

export function ownMetrics(observed: Observed): Registry {
  const registry = new Registry();
  // The default samples the event loop a hundred times a second, which is most of an idle daemon's CPU.
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 100 });
  for (const name of MISNAMED) registry.removeSingleMetric(name);
  new Gauge({ ...BUILD_INFO, registers: [registry] }).set({ version: VERSION }, 1);
  for (const [name, help, read] of OWN_GAUGES) {
    const gauge: Gauge = new Gauge({
      name,
      help,
      registers: [registry],
      collect: (): void => gauge.set(read(observed)),
    });
  }
  for (const [name, help, read] of LIST_GAUGES) {
    const gauge: Gauge = new Gauge({
      name,
      help,
      labelNames: ["source"],
      registers: [registry],
      collect(): void {
        gauge.reset();
        for (const list of observed.fleet.config.lists) gauge.set({ source: list.source }, read(list));
      },
    });
  }
  addHistoryMetrics(registry, observed.fleet);
  return registry;
}
