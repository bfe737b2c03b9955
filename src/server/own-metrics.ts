/** The exporter's metrics about itself. */
import { collectDefaultMetrics, Gauge, Registry } from "prom-client";
import type { Fleet } from "../fleet/fleet.ts";
import { VERSION } from "./version.ts";

/** Gauges that prom-client names like counters, which promtool rejects. */
const MISNAMED = ["nodejs_active_handles_total", "nodejs_active_requests_total", "nodejs_active_resources_total"];

export const OWN_GAUGES: readonly [name: string, help: string, read: (fleet: Fleet) => number][] = [
  ["hw_exporter_targets", "Targets that this process crawls.", (fleet: Fleet): number => fleet.all().length],
  [
    "hw_exporter_discoveries_waiting",
    "Discoveries that wait for their turn.",
    (fleet: Fleet): number => fleet.waitingDiscoveries,
  ],
];

export const BUILD_INFO = {
  name: "hw_exporter_build_info",
  help: "The exporter's version, in a label. Always 1.",
  labelNames: ["version"],
} as const;

export function ownMetrics(fleet: Fleet): Registry {
  const registry = new Registry();
  // The default samples the event loop a hundred times a second, which is most of an idle daemon's CPU.
  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 100 });
  for (const name of MISNAMED) registry.removeSingleMetric(name);
  new Gauge({ ...BUILD_INFO, registers: [registry] }).set({ version: VERSION }, 1);
  for (const [name, help, read] of OWN_GAUGES) {
    const gauge: Gauge = new Gauge({ name, help, registers: [registry], collect: (): void => gauge.set(read(fleet)) });
  }
  return registry;
}
