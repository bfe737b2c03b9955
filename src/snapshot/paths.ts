/** A path is a snapshot's key. A place is a path, or a path and a JSON Pointer into its document: `…/Thermal#/Fans/3`. */
import { intern, memoize } from "./memo.ts";

export const ROOT = "/redfish/v1";
export const MAX_PATH_LENGTH = 1024;
const MAX_PATH_DEPTH = 32;

/** The path and query of a link, or undefined if it leads away from `origin`. Without an origin, only paths pass. */
export function localUrl(link: string, origin?: string): string | undefined {
  if (link.length > MAX_PATH_LENGTH || /[\p{Cc}\\]/u.test(link)) return undefined;
  const [written = ""] = link.trim().split("#");
  if (written.startsWith("/") && !written.startsWith("//")) return written;
  // DSP0266 allows //authority/path, which has the scheme of the service.
  const url = written.startsWith("//") ? `${origin?.split("//")[0] ?? ""}${written}` : written;
  const [, authority = "", rest] = /^(https?:\/\/[^/?]+)(\/(?!\/).*)$/i.exec(url) ?? [];
  return URL.canParse(authority) && new URL(authority).origin === origin ? rest : undefined;
}

function keyOf(link: string, origin?: string): string | undefined {
  const [url] = localUrl(link, origin)?.split("?") ?? [];
  const segments = url?.split("/").filter((segment) => segment.trim() !== "") ?? [];
  const path = `/${segments.join("/")}`.trimEnd();
  const isValid = segments.length > 0 && segments.length <= MAX_PATH_DEPTH;
  return !isValid || /\/(\.|%2e){1,2}(\/|$)/i.test(path) ? undefined : intern(path);
}

const keyOfPath = memoize((link) => keyOf(link) ?? "");

/** The key of the document that a link points into: no origin, fragment, query, doubled or trailing slash. */
export function pathOf(link: string, origin?: string): string | undefined {
  if (link === "") return undefined;
  const isPath = link.startsWith("/") && !link.startsWith("//") && link.length <= MAX_PATH_LENGTH;
  return isPath ? keyOfPath(link) || undefined : keyOf(link, origin);
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Equal for every spelling of one place: services vary the letter case and the escapes in their own links. */
export const foldPath: (place: string) => string = memoize((place) =>
  decode(place)
    .toLowerCase()
    .replace(/(?<!\/)\/+(#|$)/, "$1"),
);

/** A path as it goes on the wire. Escapes that are already there stay as they are. */
export function encodePath(url: string): string {
  return url.toWellFormed().replace(/%(?![0-9a-f]{2})|[^\x21-\x7e]+|["<>`{}]/gi, encodeURIComponent);
}

/** The place one step up, or "" at the top. The parent of `/a#/b` is `/a`. */
export const parentOf: (place: string) => string = memoize((place) =>
  place.slice(0, Math.max(0, place.lastIndexOf("/"))).replace(/#$/, ""),
);

export function lastSegment(place: string): string {
  return decode(place.slice(place.lastIndexOf("/") + 1));
}

export function documentPathOf(place: string): string {
  const at = place.indexOf("#");
  return at < 0 ? place : place.slice(0, at);
}

/** A place as the `resource` label shows it. */
export function resourceOf(place: string): string {
  return place.startsWith(`${ROOT}/`) ? place.slice(ROOT.length + 1) : place;
}

const sortKey = memoize((text) => text.replace(/\d+/g, (digits) => digits.padStart(12, "0")));

function byKey(a: string, b: string, left: string, right: string): number {
  return (left === right ? a < b : left < right) ? -1 : 1;
}

/** A total order that puts DIMM2 before DIMM10, the same in every locale. */
export function compareNaturally(a: string, b: string): number {
  return a === b ? 0 : byKey(a, b, sortKey(a), sortKey(b));
}

/** Asks for each key once, since a long list may not fit in the cache. */
export function sortNaturally(texts: Iterable<string>): string[] {
  return Array.from(texts, (text) => ({ text, key: sortKey(text) }))
    .sort((a, b) => byKey(a.text, b.text, a.key, b.key))
    .map(({ text }) => text);
}
