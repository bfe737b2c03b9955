/** One-off collections. */
import { Hono } from "hono";
import type { Job } from "../../fleet/one-off/jobs.ts";
import { MAX_REQUEST_BYTES, targetIn } from "./collect-request.ts";
import { limitBody, refusal } from "./requests.ts";
import type { Services } from "./services.ts";
import { failureOf } from "./target-routes.ts";
import type { JobReply, JobsReply } from "./types.ts";

/** A cure names keys of the configuration, which a request spells in its own way, or does not have. */
function inRequestTerms(cure: string): string {
  return cure
    .replace(/tls\.(ca_file|server_name) [^,]*, |first_use \(--trust-first-use\) or | \(--insecure\)/g, "")
    .replace(/\btls\./g, "tls_");
}

function progressLine({ status, progress, error, entry }: Job): string {
  switch (status) {
    case "queued":
      return "Waiting for other collections to end.";
    case "running":
      if (!progress?.stage) return "Logging in.";
      return `Reading ${progress.stage}: ${progress.documents} documents, ${progress.pending} to go.`;
    case "success":
      return `Saved ${progress?.documents} documents as "${entry}".`;
    case "failed":
      return `Failed: ${inRequestTerms(error?.advice ?? "")}`;
    case "canceled":
      return "Canceled. Nothing was saved.";
  }
}

function jobReply(job: Job): JobReply {
  const failure = job.error && failureOf(job.error);
  return {
    id: job.id,
    address: job.address,
    status: job.status,
    message: progressLine(job),
    stages: job.stages,
    documents: job.progress?.documents ?? 0,
    pending: job.progress?.pending ?? 0,
    created_at: new Date(job.createdAt).toISOString(),
    ended_at: job.endedAt === undefined ? null : new Date(job.endedAt).toISOString(),
    failure: failure ? { ...failure, cure: inRequestTerms(failure.cure) } : null,
    entry: job.entry ?? null,
  };
}

export function jobRoutes({ jobs, profile }: Services): Hono {
  function find(id: string): Job {
    const job = jobs.get(id);
    if (!job) throw refusal(404, "There is no such job, or it has been forgotten. GET /api/collect lists the jobs.");
    return job;
  }

  return new Hono()
    .post("/collect", limitBody(MAX_REQUEST_BYTES, "To open a saved file, use /api/upload."), async (c) => {
      const job = jobs.submit(targetIn(new Uint8Array(await c.req.arrayBuffer()), profile));
      return c.json(jobReply(job), 202, { location: `/api/collect/${job.id}` });
    })
    .get("/collect", (c) => c.json({ jobs: jobs.all().map(jobReply) } satisfies JobsReply))
    .get("/collect/:id", (c) => c.json(jobReply(find(c.req.param("id")))))
    .post("/collect/:id/cancel", (c) => {
      const job = find(c.req.param("id"));
      jobs.cancel(job);
      if (job.status !== "canceled")
        throw refusal(409, `The job has already ended as "${job.status}". Delete its saved entry if it made one.`);
      return c.json(jobReply(job));
    });
}
