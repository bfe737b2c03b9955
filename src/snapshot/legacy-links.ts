/** iLO 4 keeps the links and collections of HP's API from before Redfish. This gives them their standard form. */
import { isResource, list, number, type Resource, text } from "./json.ts";
import { linkOf } from "./links.ts";
import { ROOT } from "./paths.ts";

/** The old API's root serves the same documents. */
const ANY_ROOT = /^\/(redfish|rest)\/v1(?=\/|$)/i;
/** Links lie near the top of a document. */
const MAX_DEPTH = 12;

/** Turns each `href` into an `@odata.id`, and gives one to each object that has `links.self`. */
function withIds(value: unknown, depth: number): unknown {
  if (depth > MAX_DEPTH) return value;
  if (Array.isArray(value)) return value.map((item) => withIds(item, depth + 1));
  if (!isResource(value)) return value;
  const href = text(value, "href") || text(value, "links", "self", "href");
  const inner = Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withIds(item, depth + 1)]));
  const { href: _, ...content } = inner;
  return ANY_ROOT.test(href) ? { "@odata.id": href.replace(ANY_ROOT, ROOT), ...content } : inner;
}

/** `links.Member` lists the members, `Items` has them whole, and `links.NextPage` numbers a further page. */
function withMembers(collection: Resource): Resource {
  const { Items, ...rest } = collection;
  const items = list(Items).filter((item) => linkOf(item));
  if (items.length === 0 && list(Items).length > 0) return collection;
  const listed = "Members" in rest ? list(rest.Members) : list(rest, "links", "Member");
  const whole = new Map(items.map((item) => [linkOf(item), item]));
  const [page, total] = [number(rest, "links", "NextPage", "page"), number(rest, "Total")];
  const isPartial = page !== undefined && items.length > 0;
  return {
    ...(total !== undefined && { "Members@odata.count": total }),
    ...(page !== undefined && { "Members@odata.nextLink": `?page=${page}` }),
    ...rest,
    Members: isPartial || listed.length === 0 ? items : listed.map((member) => whole.get(linkOf(member)) ?? member),
  };
}

/** A document without the old, lower-case `links` is returned as it is. */
export function withStandardLinks(resource: Resource): Resource {
  if (!isResource(resource.links)) return resource;
  const linked = withIds(resource, 0) as Resource;
  const { self: _, Member, NextPage, ...related } = linked.links as Resource;
  const standard = Object.keys(related).length > 0 ? { Links: related, ...linked } : linked;
  const isCollection = Member !== undefined || "MemberType" in linked || "Items" in linked;
  return isCollection ? withMembers(standard) : standard;
}
