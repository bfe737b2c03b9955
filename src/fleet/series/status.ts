/** The metrics about a target's crawls, and about its machine as a whole. They are written at each scrape, since they change between snapshots. */
import type { TargetConfig } from "../../config/targets.ts";
import { labelText } from "../../rules/labels.ts";
import { isServedWith, labelsTakenBy, MACHINE_FAMILIES, type Values } from "../../series/machine-series.ts";
import { sampleLine, targetText } from "../../series/render.ts";
import { failedReads } from "../../snapshot/snapshot.ts";
import type { CrawlKind } from "../record.ts";
import type { Target } from "../target.ts";

export interface StatusFamily {
  readonly name: string;
  readonly type: "gauge" | "counter";
  readonly help: string;
  readonly labels: readonly string[];
  readonly optionalLabels?: readonly string[];
  values(target: Target, now: number): Values;
}

const KINDS: readonly CrawlKind[] = ["discovery", "refresh"];

function gauge(
  name: string,
  help: string,
  value: (target: Target, now: number) => number | boolean | undefined,
): StatusFamily {
  function values(target: Target, now: number): Values {
    const found = value(target, now);
    return [["", typeof found === "boolean" ? Number(found) : found]];
  }
  return { name, type: "gauge", help, labels: [], values };
}

function collectedSeconds({ snapshot }: Target): number | undefined {
  return snapshot?.collectedAt === undefined ? undefined : snapshot.collectedAt / 1000;
}

export const STATUS_FAMILIES: readonly StatusFamily[] = [
  gauge(
    "hw_up",
    "Whether the last crawl reached the BMC and was let in. Absent until the first crawl ends.",
    ({ up }) => up,
  ),
  {
    name: "hw_crawls_total",
    type: "counter",
    help: "Crawls that have ended.",
    labels: ["kind", "result"],
    values: ({ crawls }: Target): Values =>
      KINDS.flatMap((kind) =>
        (["success", "failure"] as const).map(
          (result) => [`,kind="${kind}",result="${result}"`, crawls[kind][result]] as const,
        ),
      ),
  },
  {
    name: "hw_crawl_duration_seconds",
    type: "gauge",
    help: "How long the last crawl of this kind took.",
    labels: ["kind"],
    values: ({ crawls }: Target): Values => KINDS.map((kind) => [`,kind="${kind}"`, crawls[kind].seconds]),
  },
  {
    ...gauge("hw_crawl_requests_total", "Requests sent to the BMC.", ({ record }) => record.requests),
    type: "counter",
  },
  {
    name: "hw_crawl_errors_total",
    type: "counter",
    help: "Failed crawls and documents that could not be read, by reason.",
    labels: ["reason"],
    values: ({ record }: Target): Values =>
      Array.from(record.errors, ([reason, count]) => [labelText("reason", reason), count]),
  },
  {
    name: "hw_crawl_failure",
    type: "gauge",
    help: "Why the last crawl failed, in a label. Always 1, and absent while the target is up.",
    labels: ["reason"],
    values: ({ lastError }: Target): Values => (lastError ? [[labelText("reason", lastError.reason), 1]] : []),
  },
  {
    name: "hw_crawl_auth_info",
    type: "gauge",
    help: "Which of the target's auths the BMC accepts, in a label. Always 1, and absent until one is accepted.",
    labels: ["auth"],
    values({ record, config }: Target): Values {
      const name = record.guard.workingAmong(config.credentials)?.name;
      return name === undefined ? [] : [[labelText("auth", name), 1]];
    },
  },
  gauge(
    "hw_snapshot_timestamp_seconds",
    "When the last good crawl ended. Hardware series are from then, not from the scrape.",
    collectedSeconds,
  ),
  gauge(
    "hw_snapshot_max_age_seconds",
    "How old the snapshot may get before its series are withdrawn.",
    ({ config }) => config.settings.maxAgeMs / 1000,
  ),
  gauge("hw_snapshot_documents", "Documents in the snapshot.", ({ snapshot }) => snapshot?.documents.size),
  gauge(
    "hw_snapshot_failing_documents",
    "Documents whose last read failed, dangling links aside.",
    ({ snapshot }) => snapshot && failedReads(snapshot).length,
  ),
  gauge(
    "hw_snapshot_truncated",
    "Whether a limit cut the snapshot or its series short.",
    ({ snapshot, published }) => snapshot && (snapshot.truncated || published.droppedSeries > 0),
  ),
  gauge(
    "hw_snapshot_partial",
    "The series are those that the first crawl has read so far. Always 1, and absent once that crawl has succeeded.",
    ({ isPartial }) => isPartial || undefined,
  ),
  gauge(
    "hw_snapshot_invalid_values",
    "Values in the snapshot that did not fit their rule's type, or were placeholders.",
    ({ snapshot, published }) => snapshot && published.invalidValues,
  ),
];

export const SUMMARY_FAMILIES: readonly StatusFamily[] = MACHINE_FAMILIES.map((family) => ({
  ...family,
  values: ({ published: { rules }, summary, isFresh }: Target): Values =>
    summary && isServedWith(rules, family) ? family.values(summary, isFresh) : [],
}));

/** Exported with --monitor-hw-config alone. */
export const MONITOR_HW_FAMILIES: readonly StatusFamily[] = [
  gauge(
    "hw_last_update",
    "When the last good crawl ended, in Unix seconds.",
    (target) => target.snapshot && Math.floor(collectedSeconds(target) ?? 0),
  ),
  gauge(
    "hw_last_update_duration_minutes",
    "Minutes since the last good crawl ended.",
    (target, now) => target.snapshot && Math.round(now / 1000 - (collectedSeconds(target) ?? 0)) / 60,
  ),
];

const NO_LABELS: ReadonlySet<string> = new Set();
const usualStarts = new WeakMap<TargetConfig, string>();

function startOf(family: StatusFamily, config: TargetConfig, own: string): string {
  const text = (taken: ReadonlySet<string>): string => targetText({ ...config.labels, target: config.name }, taken);
  if (family.labels.some((label) => Object.hasOwn(config.labels, label))) return text(labelsTakenBy(family, own));
  if (!usualStarts.has(config)) usualStarts.set(config, text(NO_LABELS));
  return usualStarts.get(config) ?? "";
}

export function statusLines(family: StatusFamily, target: Target, now: number): string {
  let lines = "";
  for (const [own, value] of family.values(target, now))
    if (value !== undefined) lines += sampleLine(family.name, startOf(family, target.config, own) + own, value);
  return lines;
}
