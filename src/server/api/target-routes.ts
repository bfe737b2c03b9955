/** The list of targets and saved entries, and what changes it. */
import { type Context, Hono } from "hono";
import type { CollectError } from "../../collectors/errors.ts";
import { causesIn } from "../../diagnosis/problem.ts";
import { MAX_SNAPSHOT_BYTES, ONE_MACHINE } from "../../files/import-limits.ts";
import { openUpload } from "../../files/open.ts";
import type { SavedEntry } from "../../fleet/one-off/saved.ts";
import type { CrawlTally } from "../../fleet/record.ts";
import type { Published } from "../../fleet/series/published.ts";
import type { Target } from "../../fleet/target.ts";
import { problemOf } from "../../inventory/analyze.ts";
import { pacer } from "../../snapshot/pace.ts";
import { failedReads } from "../../snapshot/snapshot.ts";
import { limitBody, noSuchTarget, refusal, targetName } from "./requests.ts";
import type { Services } from "./services.ts";
import type {
  AcceptReply,
  Crawl,
  Failure,
  MachineSummary,
  SavedSummary,
  TargetSummary,
  TargetsReply,
} from "./types.ts";

export function failureOf({ reason, message, details }: CollectError): Failure {
  return { reason, message, cure: details.cure ?? "" };
}

/** As on /metrics, an old "OK" must not pass for a new one, and an old problem stays. */
function factsOf(
  { snapshot, summary }: Published,
  isFresh: boolean,
  now: number,
): Omit<MachineSummary, "name" | "address"> {
  const at = snapshot?.collectedAt;
  const causes = summary ? causesIn(summary.diagnosis) : [];
  const current = isFresh ? summary : undefined;
  return {
    health: causes[0]?.severity ?? (current?.statesHealth ? "ok" : "unknown"),
    problem: causes[0]?.message ?? "",
    problems: causes.length,
    model: summary?.info.model ?? "",
    serial: summary?.info.serial ?? "",
    service_tag: summary?.info.service_tag ?? "",
    power_watts: current?.power?.value ?? null,
    inlet_celsius: current?.inlet?.value ?? null,
    collected_at: at === undefined ? null : new Date(at).toISOString(),
    age_seconds: at === undefined ? null : Math.max(0, Math.round((now - at) / 1000)),
    documents: snapshot?.documents.size ?? 0,
    failing_documents: snapshot ? failedReads(snapshot).length : 0,
    truncated: snapshot?.truncated ?? false,
  };
}

function crawlOf({ seconds, requests = 0 }: CrawlTally): Crawl | null {
  return seconds === undefined ? null : { duration_seconds: seconds, requests };
}

function targetSummary(target: Target, now: number): TargetSummary {
  const { config, snapshot, crawls, lastError, up } = target;
  const stale = snapshot !== undefined && !target.isFresh;
  return {
    name: config.name,
    address: config.settings.origin,
    labels: config.labels,
    state: up === undefined ? "pending" : up ? "up" : "down",
    ...factsOf(target.published, !stale, now),
    stale,
    last_error: lastError ? failureOf(lastError) : null,
    last_crawl: crawlOf(crawls.refresh) ?? crawlOf(crawls.discovery),
    last_discovery: crawlOf(crawls.discovery),
  };
}

function savedSummary({ name, origin, savedAt, snapshot, published }: SavedEntry, now: number): SavedSummary {
  const saved_at = new Date(savedAt).toISOString();
  return { name, address: snapshot.host, origin, saved_at, ...factsOf(published, true, now) };
}

/** The file is the whole body, or the one file of a form. */
async function uploadIn(c: Context): Promise<{ fileName: string; bytes: Uint8Array }> {
  if (!/^multipart\/form-data/i.test(c.req.header("content-type") ?? ""))
    return { fileName: "", bytes: new Uint8Array(await c.req.arrayBuffer()) };
  const form = await c.req.formData().catch(() => {
    throw refusal(400, "The form is damaged or cut short. Send it again.");
  });
  const [file, ...others] = [...form.values()].filter((value) => typeof value !== "string");
  if (!file || others.length > 0) throw refusal(400, "The form must hold one file. Send it as the field named file.");
  return { fileName: file.name, bytes: new Uint8Array(await file.arrayBuffer()) };
}

export function targetRoutes({ fleet, saved }: Services): Hono {
  return new Hono()
    .get("/targets", async (c) => {
      const pause = pacer();
      // Each is written by itself, since writing thousands at once would hold up scrapes.
      const targets: string[] = [];
      for (const target of fleet.all()) {
        targets.push(JSON.stringify(targetSummary(target, fleet.now())));
        await pause();
      }
      const entries = saved.all().map((entry) => savedSummary(entry, fleet.now()));
      const { index, count } = fleet.shard;
      const rest = JSON.stringify({ saved: entries, shard: { index, count } } satisfies Omit<TargetsReply, "targets">);
      return c.body(`{"targets":[${targets.join()}],${rest.slice(1)}`, 200, { "content-type": "application/json" });
    })
    .post("/refresh", async (c) => {
      const name = targetName(c);
      const target = fleet.get(name);
      if (!target && saved.get(name))
        throw refusal(409, "A saved entry keeps no credential, so it cannot be refreshed. Collect it again.");
      if (!target) throw noSuchTarget(name);
      await target.crawlNow();
      return c.json(targetSummary(target, fleet.now()));
    })
    .post("/accept", (c) => {
      const [name, resource] = [targetName(c), c.req.query("resource")];
      const target = fleet.get(name);
      if (!target) throw noSuchTarget(name);
      const accepted = target.accept(resource).map((finding) => problemOf({ ...finding, causedBy: null }));
      if (resource !== undefined && accepted.length === 0)
        throw refusal(409, "No vanished part has this resource. Take it from the problem's resource label.");
      return c.json({ accepted } satisfies AcceptReply);
    })
    .post("/upload", limitBody(MAX_SNAPSHOT_BYTES, ONE_MACHINE), async (c) => {
      saved.checkRoom();
      const { fileName, bytes } = await uploadIn(c);
      const name = c.req.query("name") || fileName;
      const snapshot = await openUpload(name || "The upload", bytes);
      const published = await saved.prepare(snapshot);
      return c.json(savedSummary(saved.add(name || snapshot.host, "uploaded", published), fleet.now()), 201);
    })
    .delete("/saved", (c) => {
      const name = targetName(c);
      if (saved.delete(name)) return c.body(null, 204);
      if (!fleet.get(name)) throw noSuchTarget(name);
      throw refusal(409, "This is a target, and not a saved entry. Remove it from the configuration.");
    });
}
