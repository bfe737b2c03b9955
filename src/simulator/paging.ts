import type { Resource } from "../snapshot/json.ts";
import { membersOf } from "./tree.ts";

export const NEXT_LINK = "Members@odata.nextLink";

export interface Range {
  readonly skip: number;
  readonly top: number;
}

export const EVERYTHING: Range = { skip: 0, top: Infinity };

/** `$skip` and `$top`, or nothing when either is not valid. */
export function parseRange(query: string): Range | undefined {
  if (query === "") return EVERYTHING;
  const parameters = new URLSearchParams(query);
  const skip = parameters.get("$skip") ?? "0";
  const top = parameters.get("$top");
  if (!/^\d+$/.test(skip) || (top !== null && !/^[1-9]\d*$/.test(top))) return undefined;
  return { skip: Number(skip), top: top === null ? Infinity : Number(top) };
}

/** The address of another range of the same collection. The rest of the query, such as `$expand`, is kept. */
export function rangeLink(path: string, query: string, { skip, top }: Range): string {
  const kept = query.split("&").filter((part) => part !== "" && !/^(\$|%24)(skip|top)=/.test(part));
  return `${path}?${[...kept, `$skip=${skip}`, ...(top === Infinity ? [] : [`$top=${top}`])].join("&")}`;
}

/** One page of a collection. Any other document is returned as it is. */
export function page(document: Resource, path: string, query: string, range: Range, pageSize: number): Resource {
  const members = membersOf(document);
  if (!members) return document;
  // A recorded link to a next page would lead nowhere: the tree holds every member it has in one document.
  const { [NEXT_LINK]: _recorded, ...rest } = document;
  const wanted = Math.min(members.length, range.skip + range.top);
  const end = Math.min(wanted, range.skip + pageSize);
  if (range.skip === 0 && end === members.length) return rest;

  const part = { ...rest, "Members@odata.count": members.length, Members: members.slice(range.skip, end) };
  if (end === wanted) return part;
  return { ...part, [NEXT_LINK]: rangeLink(path, query, { skip: end, top: range.top - (end - range.skip) }) };
}
