/** Collections that come in pages. */

import { number, type Resource, text } from "../../../snapshot/json.ts";
import { hasContent, isCollection, linkOf, members } from "../../../snapshot/links.ts";
import { compareNaturally, localUrl } from "../../../snapshot/paths.ts";
import { asCollectError, CollectError } from "../../errors.ts";

export const MAX_PAGES = 100;
const MAX_LOG_PAGES = 10;
export const MAX_LOG_ENTRIES = 100;
/** Entries that are only links cost a request each. */
export const MAX_LINKED_LOG_ENTRIES = 20;
const NEXT = "Members@odata.nextLink";
/** The spelling of early services. */
const PLAIN_NEXT = "@odata.nextLink";

export type GetPage = (url: string) => Promise<Resource>;

export function isLog(path: string): boolean {
  return /\/(LogServices|Logs)\/[^/]+(\/Entries)?$/i.test(path) || /\/Entries$/i.test(path);
}

export function isLogEntry(path: string): boolean {
  return /\/Entries\/[^/]+$/i.test(path);
}

function nextLinkOf(page: Resource): string {
  return text(page, NEXT) || text(page, PLAIN_NEXT);
}

export function isPaged(resource: Resource): boolean {
  return nextLinkOf(resource) !== "";
}

function nextUrl(path: string, page: Resource, origin: string): string | undefined {
  const link = nextLinkOf(page);
  return link.startsWith("?") ? path + link : localUrl(link, origin);
}

interface Pages {
  readonly members: readonly Resource[];
  /** The cap cut the list short. */
  readonly cut?: boolean;
  /** Why a further page could not be read. */
  readonly error?: CollectError | undefined;
}

/** Some services put a nextLink on a complete list, and refuse it. That is no failure. */
function pageFailure(thrown: unknown, first: Resource, seen: number): CollectError | undefined {
  const { reason, message, details } = asCollectError(thrown);
  const isRefusal = reason === "missing" || details.status === 400;
  if (seen >= (number(first, "Members@odata.count") ?? (isRefusal ? 0 : Infinity))) return undefined;
  // The collection itself is not missing.
  return new CollectError(reason === "missing" ? "bad_reply" : reason, `on a further page, ${message}`, details);
}

/** Adds the members of further pages until one adds nothing. `skipped` members come before `first`. */
async function follow(path: string, first: Resource, origin: string, get: GetPage, skipped = 0): Promise<Pages> {
  const cap = isLog(path) ? MAX_LOG_PAGES : MAX_PAGES;
  const found = new Map<string, Resource>();
  let page = first;
  for (let count = 1; ; count++) {
    const before = found.size;
    for (const member of members(page)) {
      const key = text(member, "@odata.id") || JSON.stringify(member);
      // Pages may overlap, and a bare link must not replace a member that came expanded.
      if (!found.has(key) || hasContent(member)) found.set(key, member);
    }
    const url = found.size > before ? nextUrl(path, page, origin) : undefined;
    if (!url || count >= cap) return { members: [...found.values()], cut: url !== undefined };
    try {
      page = await get(url);
    } catch (thrown) {
      return { members: [...found.values()], error: pageFailure(thrown, first, skipped + found.size) };
    }
  }
}

/** AMI's nextLink leaves out the request's `$expand`. It is put back, unless the first page seems to hold every member. */
export function withQuery(url: string, query: string, first: Resource): string {
  const isComplete = members(first).length >= (number(first, "Members@odata.count") ?? Infinity);
  if (query === "" || isComplete || /(\$|%24)expand=/.test(url)) return url;
  return url + (url.includes("?") ? `&${query.slice(1)}` : query);
}

export function byAge(a: Resource, b: Resource): number {
  const written = (entry: Resource): number => Date.parse(text(entry, "Created")) || 0;
  return written(a) - written(b) || compareNaturally(linkOf(a) ?? text(a, "Id"), linkOf(b) ?? text(b, "Id"));
}

const SKIP = /(?<=(?:\$|%24)skip=)\d+/;
/** iLO 4 numbers its pages from 1. */
const PAGE = /(?<=[?&]page=)\d+/;

/** The link to the page that follows `skip` members, or to the first whole one after that. */
function linkAfter(next: string, skip: number, pageSize: number): string {
  return next.replace(SKIP, String(skip)).replace(PAGE, String(Math.ceil(skip / pageSize) + 1));
}

/** A log that starts with its newest entry needs one page. Another is read from near its end. */
async function newestEntries(path: string, first: Resource, origin: string, get: GetPage): Promise<Pages> {
  const onFirst = members(first);
  const wanted = onFirst.some(hasContent) ? MAX_LOG_ENTRIES : MAX_LINKED_LOG_ENTRIES;
  const next = nextUrl(path, first, origin);
  const [head, tail] = [onFirst[0], onFirst.at(-1)];
  let pages: Pages = { members: onFirst };
  if (next && head && tail && byAge(head, tail) <= 0) {
    const skip = (number(first, "Members@odata.count") ?? 0) - Math.min(wanted, onFirst.length * (MAX_LOG_PAGES - 1));
    const jumps = skip > onFirst.length && (SKIP.test(next) || PAGE.test(next));
    // With a wrong count, the jump lands past the end.
    const late = jumps ? await get(linkAfter(next, skip, onFirst.length)).catch(() => undefined) : undefined;
    pages = await (late && members(late).length > 0
      ? follow(path, late, origin, get, skip)
      : follow(path, first, origin, get));
  }
  const kept = new Set(pages.members.toSorted(byAge).slice(-wanted));
  return { members: pages.members.filter((entry) => kept.has(entry)), error: pages.error };
}

export interface Whole extends Omit<Pages, "members"> {
  readonly resource: Resource;
}

/** A collection as one document. If a page fails, the members of its `earlier` form stay: they may not be gone. */
export async function withAllPages(
  path: string,
  first: Resource,
  origin: string,
  get: GetPage,
  earlier?: () => Resource | undefined,
): Promise<Whole> {
  if (!isCollection(first) || !(isPaged(first) || isLog(path))) return { resource: first };
  const { members: found, ...outcome } = await (isLog(path) ? newestEntries : follow)(path, first, origin, get);
  const seen = new Set(found.map((member) => text(member, "@odata.id")));
  const unseen = members(outcome.error && earlier?.())
    .map((member) => text(member, "@odata.id"))
    .filter((id) => id !== "" && !seen.has(id));
  const { [NEXT]: _, [PLAIN_NEXT]: _plain, ...rest } = first;
  return { ...outcome, resource: { ...rest, Members: [...found, ...unseen.map((id) => ({ "@odata.id": id }))] } };
}
