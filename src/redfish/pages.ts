/** Collections that come in pages. */
import { list, number, type Resource, text } from "../snapshot/json.ts";
import { hasContent, linkOf, members } from "../snapshot/links.ts";
import { compareNaturally, localUrl } from "../snapshot/paths.ts";

export const MAX_PAGES = 100;
const MAX_LOG_PAGES = 10;
export const MAX_LOG_ENTRIES = 100;
/** Entries that are only links cost a request each. */
const MAX_LINKED_LOG_ENTRIES = 20;
const NEXT = "Members@odata.nextLink";

export type GetPage = (url: string) => Promise<Resource>;

export function isLog(path: string): boolean {
  return /\/(LogServices|Logs)\/[^/]+(\/Entries)?$/i.test(path) || /\/Entries$/i.test(path);
}

export function isPaged(resource: Resource): boolean {
  return text(resource, NEXT) !== "";
}

function nextUrl(path: string, page: Resource, origin: string): string | undefined {
  const link = text(page, NEXT);
  return link.startsWith("?") ? path + link : localUrl(link, origin);
}

/** Adds the members of further pages until one adds nothing. Tells whether the cap cut the list short. */
async function follow(
  path: string,
  first: Resource,
  origin: string,
  get: GetPage,
  cap: number,
): Promise<[Resource[], boolean]> {
  const found = new Map<string, Resource>();
  let page = first;
  for (let count = 1; ; count++) {
    const before = found.size;
    for (const member of members(page)) found.set(text(member, "@odata.id") || JSON.stringify(member), member);
    const url = found.size > before ? nextUrl(path, page, origin) : undefined;
    if (!url || count >= cap) return [[...found.values()], url !== undefined];
    page = await get(url);
  }
}

function withMembers(collection: Resource, all: readonly Resource[]): Resource {
  const { [NEXT]: _, ...rest } = collection;
  return { ...rest, Members: all };
}

function byAge(a: Resource, b: Resource): number {
  const written = (entry: Resource): number => Date.parse(text(entry, "Created")) || 0;
  return written(a) - written(b) || compareNaturally(linkOf(a) ?? text(a, "Id"), linkOf(b) ?? text(b, "Id"));
}

/** A log that starts with its newest entry needs one page. Another is read from near its end. */
async function newestEntries(path: string, first: Resource, origin: string, get: GetPage): Promise<Resource[]> {
  let entries = members(first);
  const next = nextUrl(path, first, origin);
  const [head, tail] = [entries[0], entries.at(-1)];
  if (next && head && tail && byAge(head, tail) <= 0) {
    const skip = (number(first, "Members@odata.count") ?? 0) - MAX_LOG_ENTRIES;
    const jumps = skip > entries.length && /\$skip=\d+/.test(next);
    const start = jumps ? await get(next.replace(/\$skip=\d+/, () => `$skip=${skip}`)) : first;
    [entries] = await follow(path, start, origin, get, MAX_LOG_PAGES);
  }
  const kept = new Set(
    entries.toSorted(byAge).slice(-(entries.some(hasContent) ? MAX_LOG_ENTRIES : MAX_LINKED_LOG_ENTRIES)),
  );
  return entries.filter((entry) => kept.has(entry));
}

/** The collection as one document, and whether a limit cut it short. */
export async function wholeCollection(
  path: string,
  first: Resource,
  origin: string,
  get: GetPage,
): Promise<[Resource, boolean]> {
  if (isLog(path) && list(first, "Members").length > 0)
    return [withMembers(first, await newestEntries(path, first, origin, get)), false];
  if (!isPaged(first)) return [first, false];
  // Some services put a nextLink on a complete list, and refuse it.
  const isComplete = members(first).length >= (number(first, "Members@odata.count") ?? Infinity);
  try {
    const [all, cut] = await follow(path, first, origin, get, MAX_PAGES);
    return [withMembers(first, all), cut];
  } catch (error) {
    if (isComplete) return [withMembers(first, members(first)), false];
    throw error;
  }
}
