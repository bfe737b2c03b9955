/** Looking into snapshots: their documents, their parts, and what differs between two. */
import { type Context, Hono } from "hono";
import { diffInventories } from "../../inventory/diff.ts";
import { inSlices, pacer } from "../../snapshot/pace.ts";
import { documentPathOf, foldPath, parentOf, pathOf, ROOT, resourceOf } from "../../snapshot/paths.ts";
import { documentAt, type Snapshot, sortedPaths } from "../../snapshot/snapshot.ts";
import { findMachine, inventoryFor } from "./machines.ts";
import { refusal, targetName } from "./requests.ts";
import { partsWithSerial, seriesByDocument, seriesReply } from "./series.ts";
import type { Services } from "./services.ts";
import type { DocumentLink, DocumentReply, DocumentsReply, Inventory, PartMatch, PartsReply } from "./types.ts";

const MIN_SERIAL_LENGTH = 3;
export const MAX_MATCHES = 100;

function required(c: Context, parameter: string, cure: string): string {
  const given = c.req.query(parameter);
  if (!given) throw refusal(400, `The parameter "${parameter}" is missing. ${cure}`);
  return given;
}

/** Gives the snapshot's own key for a path. Services, and people, vary its letter case and its escapes. */
function keyFinder({ documents }: Snapshot): (path: string) => string | undefined {
  const folded = new Map(Array.from(documents.keys(), (path) => [foldPath(path), path]));
  return (path: string): string | undefined => (documents.has(path) ? path : folded.get(foldPath(path)));
}

function* textsIn(value: unknown): Generator<string> {
  if (typeof value === "string") yield value;
  else if (typeof value === "object" && value !== null) for (const item of Object.values(value)) yield* textsIn(item);
}

/** Any text that leads to a document of the snapshot: `@odata.id`, but also `DataSourceUri` and iLO 4's `href`. */
function linksIn(body: unknown, snapshot: Snapshot): DocumentLink[] {
  const keyOf = keyFinder(snapshot);
  return [...new Set(textsIn(body))].flatMap((link) => {
    const path = pathOf(link, `https://${snapshot.host}`);
    const key = path && keyOf(path);
    return key ? { link, resource: resourceOf(key) + link.slice(documentPathOf(link).length) } : [];
  });
}

function nearestAbove(path: string, { documents }: Snapshot): string | null {
  for (let at = parentOf(path); at !== ""; at = parentOf(at)) if (documents.has(at)) return resourceOf(at);
  return null;
}

/** The key of the document that a `resource` label lies in. */
function documentFor(resource: string, snapshot: Snapshot): string {
  const wanted = documentPathOf(resource.startsWith("/") ? resource : `${ROOT}/${resource}`).replace(/\/$/, "");
  const key = keyFinder(snapshot)(wanted);
  if (key) return key;
  const failure = snapshot.errors.find(({ path }) => foldPath(path) === foldPath(wanted));
  const why = failure ? `Reading it failed: ${failure.message}` : "It may be gone, or left out of the crawl.";
  throw refusal(404, `The snapshot has no document at "${wanted.slice(0, 200)}". ${why}`);
}

async function findParts(services: Services, serial: string): Promise<PartsReply> {
  const machines = [
    ...services.fleet.all().map((target) => [target.config.name, target.published] as const),
    ...services.saved.all().map((entry) => [entry.name, entry.published] as const),
  ];
  const pause = pacer();
  const parts: PartMatch[] = [];
  for (const [target, published] of machines) {
    for (const part of partsWithSerial(published, serial)) parts.push({ target, ...part });
    if (parts.length > MAX_MATCHES) break;
    await pause();
  }
  return { parts: parts.slice(0, MAX_MATCHES), truncated: parts.length > MAX_MATCHES };
}

export function browseRoutes(services: Services): Hono {
  return new Hono()
    .get("/documents", async (c) => {
      const { snapshot, published } = findMachine(services, targetName(c));
      const series = await inSlices(seriesByDocument(published));
      return c.json({
        documents: sortedPaths(snapshot).map((path) => ({
          resource: resourceOf(path),
          parent: nearestAbove(path, snapshot),
          series: series.get(path)?.length ?? 0,
        })),
        errors: snapshot.errors.map(({ path, reason, status = null, message }) => ({ path, reason, status, message })),
      } satisfies DocumentsReply);
    })
    .get("/document", async (c) => {
      const { snapshot, published } = findMachine(services, targetName(c));
      const resource = c.req.query("resource") ?? "";
      const path = documentFor(resource, snapshot);
      const body = documentAt(snapshot, path) ?? {};
      return c.json({
        path,
        resource: resourceOf(path),
        pointer: resource.slice(documentPathOf(resource).length + 1),
        body,
        links: linksIn(body, snapshot),
        series: (await inSlices(seriesByDocument(published))).get(path)?.map(seriesReply) ?? [],
      } satisfies DocumentReply);
    })
    .get("/parts", async (c) => {
      const cure = `Give at least ${MIN_SERIAL_LENGTH} characters of a serial number.`;
      const serial = required(c, "serial", cure).trim();
      if (serial.length < MIN_SERIAL_LENGTH) throw refusal(400, `The parameter "serial" is too short. ${cure}`);
      return c.json(await findParts(services, serial));
    })
    .get("/diff", async (c) => {
      const side = (parameter: string): Promise<Inventory> =>
        inventoryFor(findMachine(services, required(c, parameter, "Name a target or a saved entry.")), services);
      return c.json(diffInventories(await side("before"), await side("after")));
    });
}
