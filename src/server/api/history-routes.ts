/** What has happened to the targets. */
import { type Context, Hono } from "hono";
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE, parseSince, parseTypes } from "../../history/query.ts";
import { noSuchTarget, refusal } from "./requests.ts";
import type { Services } from "./services.ts";
import type { HistoryReply } from "./types.ts";

function wholeNumber(c: Context, parameter: string, most: number): number | undefined {
  const given = c.req.query(parameter);
  if (!given) return undefined;
  if (!/^\d+$/.test(given) || Number(given) < 1 || Number(given) > most)
    throw refusal(400, `The value of "${parameter}" must be a whole number from 1 to ${most}.`);
  return Number(given);
}

export function historyRoutes({ fleet, saved }: Services): Hono {
  return new Hono().get("/history", (c) => {
    const { target, type, since } = c.req.query();
    // A target that was removed still has its entries.
    if (target !== undefined && !fleet.get(target) && !saved.get(target) && !fleet.journal.hasEntriesOf(target))
      throw noSuchTarget(target);
    const page = fleet.journal.page({
      target,
      types: type ? parseTypes(type) : undefined,
      since: since ? parseSince(since, fleet.now()) : undefined,
      cursor: wholeNumber(c, "cursor", Number.MAX_SAFE_INTEGER),
      limit: wholeNumber(c, "limit", MAX_PAGE_SIZE) ?? DEFAULT_PAGE_SIZE,
    });
    return c.json(page satisfies HistoryReply);
  });
}
