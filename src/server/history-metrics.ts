/** The exporter's metrics about its history, and about forwarding it. */
import { Counter, Gauge, type Registry } from "prom-client";
import type { Fleet } from "../fleet/fleet.ts";
import type { Forwarder } from "../fleet/forward/forwarder.ts";

type Sample = readonly [labels: Record<string, string>, value: number];

interface OwnMetric {
  /** A name that ends in _total is a counter's. */
  readonly name: string;
  readonly help: string;
  readonly labelNames?: readonly string[];
  readonly read: (fleet: Fleet) => Sample[];
}

function perDestination(name: string, help: string, read: (forwarder: Forwarder) => number): OwnMetric {
  return {
    name,
    help,
    labelNames: ["destination"],
    read: ({ forwarding }: Fleet): Sample[] =>
      [...forwarding.forwarders].map(([destination, forwarder]) => [{ destination }, read(forwarder)]),
  };
}

export const HISTORY_METRICS: readonly OwnMetric[] = [
  {
    name: "hw_exporter_history_entries",
    help: "Entries that the history keeps.",
    read: ({ journal }: Fleet): Sample[] => [[{}, journal.size]],
  },
  {
    name: "hw_exporter_history_write_failures_total",
    help: "Writes of the history to state_dir that failed.",
    read: ({ journal }: Fleet): Sample[] => [[{}, journal.failedWrites]],
  },
  {
    name: "hw_exporter_history_lost_entries_total",
    help: "Entries that were given up because too many waited for state_dir.",
    read: ({ journal }: Fleet): Sample[] => [[{}, journal.lostEntries]],
  },
  perDestination(
    "hw_exporter_forward_sent_entries_total",
    "Entries that were delivered, by destination: file or otlp.",
    ({ forwarded }) => forwarded,
  ),
  perDestination(
    "hw_exporter_forward_queued_entries",
    "Entries that wait for each destination.",
    ({ queued }) => queued,
  ),
  perDestination("hw_exporter_forward_failing", "Whether the last try at each destination failed.", ({ isFailing }) =>
    Number(isFailing),
  ),
  {
    name: "hw_exporter_forward_dropped_entries_total",
    help: "Entries that a destination will never get, by reason: queue_full or rejected.",
    labelNames: ["destination", "reason"],
    read: ({ forwarding }: Fleet): Sample[] =>
      [...forwarding.forwarders].flatMap(([destination, { dropped }]) =>
        Object.entries(dropped).map(([reason, count]): Sample => [{ destination, reason }, count]),
      ),
  },
];

export function addHistoryMetrics(registry: Registry, fleet: Fleet): void {
  for (const { name, help, labelNames = [], read } of HISTORY_METRICS) {
    const metric: Counter | Gauge = new (name.endsWith("_total") ? Counter : Gauge)({
      name,
      help,
      labelNames,
      registers: [registry],
      collect(): void {
        metric.reset();
        for (const [labels, value] of read(fleet)) metric.inc(labels, value);
      },
    });
  }
}
