import { type Resource, text } from "../../snapshot/json.ts";
import { NEXT_LINK, parseRange, rangeLink } from "../paging.ts";
import { failure } from "../reply.ts";
import { link, membersOf } from "../tree.ts";
import type { Fault, FaultContext, Outcome, Reply } from "../types.ts";

function expands({ query }: FaultContext): boolean {
  return new URLSearchParams(query).has("$expand");
}

function skipped({ query }: FaultContext): number {
  return parseRange(query)?.skip ?? 0;
}

function withNextLink(page: Resource, { path, query }: FaultContext, skip: number): Resource {
  return { [NEXT_LINK]: rangeLink(path, query, { skip, top: Infinity }), ...page };
}

export const QUERY_FAULTS = {
  "endless-paging": {
    description: "Follows a collection's last page with empty pages, each with a new nextLink.",
    page: (page, context): Resource => withNextLink(page, context, skipped(context) + (membersOf(page)?.length || 1)),
  },
  "endless-members": {
    description: "Follows the last page of FirmwareInventory with pages that each add a dangling member.",
    paths: /\/FirmwareInventory$/,
    page: (page, context): Resource => {
      const real = membersOf(page) ?? [];
      const members = real.length > 0 ? real : [link(`${context.path}/Phantom${skipped(context)}`)];
      return withNextLink({ ...page, Members: members }, context, skipped(context) + members.length);
    },
  },
  "looping-paging": {
    description: "Links a collection's last page back to its first.",
    page: (page, context): Resource => withNextLink(page, context, 0),
  },
  "expand-error": {
    description: "Answers $expand with 500.",
    request: (context): Outcome =>
      expands(context) ? failure(500, "InternalError", "The expansion failed.") : undefined,
  },
  "expand-garbage": {
    description: "Answers $expand with two JSON texts in one body.",
    reply: (reply, context): Reply => (expands(context) ? { ...reply, body: `${reply.body}${reply.body}` } : reply),
  },
  "expand-hollow": {
    description: "Answers $expand on a collection with members that have only a type, an Id and a Name.",
    page: (page, context): Resource => {
      if (!expands(context)) return page;
      const hollow = (member: unknown): Resource => {
        const path = text(member, "@odata.id");
        const { "@odata.type": type, Id = "", Name } = context.bmc.tree[path] ?? {};
        return { "@odata.id": path, "@odata.type": type, Id, Name };
      };
      return { ...page, Members: membersOf(page)?.map(hollow) };
    },
  },
} satisfies Record<string, Fault>;
