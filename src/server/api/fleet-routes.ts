/** Questions about the fleet as a whole: its problems, a search, its firmware and its parts. */
import { type Context, Hono } from "hono";
import { causesIn, rankOf } from "../../diagnosis/problem.ts";
import { comparingFirmware } from "../../fleet/search/firmware.ts";
import { findingNumbers, partsOfKind } from "../../fleet/search/parts.ts";
import { labelTest, MIN_NUMBER_LENGTH, type Selection, selecting, wordsIn } from "../../fleet/search/selection.ts";
import type { Target } from "../../fleet/target.ts";
import { problemOf } from "../../inventory/analyze.ts";
import { FLEET_PARTS_CSV_HEADER, fleetPartsCsvRows } from "../../inventory/csv.ts";
import { DEVICE_KINDS } from "../../inventory/listed.ts";
import { inSlices, pacer, type Steps } from "../../snapshot/pace.ts";
import { MAX_MATCHES } from "./browse-routes.ts";
import { dayOf, streamedCsv } from "./download.ts";
import { choice, noSuchTarget, refusal } from "./requests.ts";
import { partsWithSerial } from "./series.ts";
import type { Services } from "./services.ts";
import type { FirmwareReply, FleetPart, FleetPartsReply, FleetProblem, ProblemsReply, SearchReply } from "./types.ts";

export const MAX_QUERY_LENGTH = 200;
export const MAX_FLEET_PROBLEMS = 10_000;
export const PARTS_PER_PAGE = 200;

function selectionIn(c: Context): Selection {
  const query = c.req.query("q") ?? "";
  if (query.length > MAX_QUERY_LENGTH)
    throw refusal(400, `The search is longer than ${MAX_QUERY_LENGTH} characters. Shorten it.`);
  const labels = (c.req.queries("label") ?? []).map((pair) => {
    const at = pair.indexOf("=");
    if (at < 1) throw refusal(400, `The label "${pair.slice(0, 100)}" must be NAME=VALUE, such as rack=r1.`);
    return [pair.slice(0, at), pair.slice(at + 1)] as const;
  });
  return { words: wordsIn(query), labels };
}

function* listingProblems(targets: readonly Target[]): Steps<ProblemsReply> {
  const causes = [];
  for (const { config, summary } of targets) {
    for (const cause of summary ? causesIn(summary.diagnosis) : []) causes.push({ target: config.name, cause });
    yield;
  }
  causes.sort(({ cause: a }, { cause: b }) => rankOf(b.severity) - rankOf(a.severity) || b.since - a.since);
  const problems: FleetProblem[] = [];
  for (const { target, cause } of causes.slice(0, MAX_FLEET_PROBLEMS)) {
    const { caused_by, ...problem } = problemOf(cause);
    problems.push({ target, ...problem, since: cause.since ? new Date(cause.since).toISOString() : null });
    yield;
  }
  return { problems, truncated: causes.length > problems.length };
}

/** A page ends with a whole target, so that the next can start at a name. */
function* pagingParts(
  targets: readonly Target[],
  kind: string,
  words: readonly string[],
): Steps<Omit<FleetPartsReply, "counts">> {
  const parts: FleetPart[] = [];
  for (const target of targets) {
    const own = partsOfKind(target, kind, words);
    if (parts.length >= PARTS_PER_PAGE && own.length > 0) return { parts, next_from: target.config.name };
    for (const part of own) parts.push(part);
    yield;
  }
  return { parts, next_from: null };
}

async function* partRows(targets: readonly Target[], kind: string, words: readonly string[]): AsyncGenerator<Buffer> {
  const pause = pacer();
  yield Buffer.from(FLEET_PARTS_CSV_HEADER);
  for (const target of targets) {
    const parts = partsOfKind(target, kind, words);
    if (parts.length > 0) yield Buffer.from(fleetPartsCsvRows(parts));
    await pause();
  }
}

export function fleetRoutes({ fleet, saved }: Services): Hono {
  const selected = (selection: Selection): Promise<Target[]> => inSlices(selecting(fleet.all(), selection));

  /** Saved entries have no history, and so no index. They are few, and have no labels. */
  function* findingInSaved({ words, labels }: Selection): Steps<FleetPart[]> {
    const wanted = words.join(" ");
    const found: FleetPart[] = [];
    for (const { name, published } of labels.length === 0 && wanted.length >= MIN_NUMBER_LENGTH ? saved.all() : []) {
      const machine = { target: name, machine_serial: published.summary?.info.serial ?? "" };
      const unknown = { slot: "", manufacturer: "", part_number: "", ccin: "", firmware: "", problem: "" } as const;
      for (const part of partsWithSerial(published, wanted)) found.push({ ...machine, ...unknown, ...part });
      yield;
    }
    return found;
  }

  return new Hono()
    .get("/fleet/problems", async (c) => {
      const name = c.req.query("target");
      const one = name === undefined ? undefined : fleet.get(name);
      if (name !== undefined && !one) throw noSuchTarget(name);
      const targets = await inSlices(selecting(one ? [one] : fleet.all(), selectionIn(c)));
      return c.json(await inSlices(listingProblems(targets)));
    })
    .get("/fleet/search", async (c) => {
      const selection = selectionIn(c);
      const targets = await selected(selection);
      const parts = [
        ...(await inSlices(findingNumbers(targets, selection.words, MAX_MATCHES))),
        ...(await inSlices(findingInSaved(selection))),
      ];
      return c.json({
        targets: targets.map(({ config }) => config.name),
        parts: parts.slice(0, MAX_MATCHES),
        truncated: parts.length > MAX_MATCHES,
      } satisfies SearchReply);
    })
    .get("/fleet/firmware", async (c) => {
      const chosen = new Set(await selected(selectionIn(c)));
      const machines = fleet.all().map((target) => ({
        target: target.config.name,
        model: target.published.summary?.info.model ?? "",
        firmware: target.partIndex.firmware,
        isSelected: chosen.has(target),
      }));
      return c.json({ models: await inSlices(comparingFirmware(machines)) } satisfies FirmwareReply);
    })
    .get("/fleet/parts", async (c) => {
      if (c.req.query("kind") === undefined)
        throw refusal(400, `The parameter "kind" is missing. Give one of: ${DEVICE_KINDS.join(", ")}.`);
      const [kind, selection, from] = [choice(c, "kind", DEVICE_KINDS), selectionIn(c), c.req.query("from")];
      const labelled = fleet.all().filter(labelTest(selection));
      const start = from ? labelled.findIndex(({ config }) => config.name === from) : 0;
      if (start < 0) throw refusal(400, 'The target in "from" is not among those selected. Start at the first page.');
      const targets = labelled.slice(start);
      if (choice(c, "format", ["json", "csv"]) === "csv")
        return streamedCsv(partRows(targets, kind, selection.words), `${dayOf(fleet.now())} ${kind}.csv`);
      const total = (of: string): number =>
        labelled.reduce((sum, { partIndex }) => sum + (partIndex.counts[of] ?? 0), 0);
      const counts = Object.fromEntries(DEVICE_KINDS.map((one) => [one, total(one)]));
      return c.json({
        ...(await inSlices(pagingParts(targets, kind, selection.words))),
        counts,
      } satisfies FleetPartsReply);
    });
}
