/** The links in a document, and the members of a collection. */
import { isResource, list, type Resource, text } from "./json.ts";
import { pathOf } from "./paths.ts";

export interface Link {
  readonly path: string;
  /** A bare reference outside `Links`, which `$expand=.` replaces with the document. */
  readonly expandable: boolean;
  /** The object carries properties of its own beside the link. */
  readonly embedded: boolean;
}

/** Where an object's `@odata.id` leads. */
export function linkOf(value: unknown, origin?: string): string | undefined {
  return pathOf(text(value, "@odata.id"), origin);
}

/** Every link to another document, in document order. The document's own `@odata.id` is none. */
export function linksOf(path: string, resource: Resource, origin?: string): Link[] {
  const links: Link[] = [];
  function visit(value: unknown, inLinks: boolean): void {
    if (Array.isArray(value)) {
      for (const item of value) visit(item, inLinks);
    } else if (isResource(value)) {
      const id = value["@odata.id"];
      const target = typeof id === "string" && value !== resource ? pathOf(id, origin) : undefined;
      if (target && target !== path) {
        const embedded = Object.keys(value).length > 1;
        links.push({ path: target, embedded, expandable: !inLinks && !embedded && !String(id).includes("#") });
      }
      for (const key in value) visit(value[key], inLinks || key === "Links");
    }
  }
  visit(resource, false);
  return links;
}

export function isCollection(resource: Resource): boolean {
  return "Members" in resource;
}

export function members(collection: unknown): Resource[] {
  return list(collection, "Members").filter(isResource);
}

const NAMING = new Set(["Id", "Name", "Description", "MemberId"]);

/** Whether an object is a document's content, and not only its link and its name. */
export function hasContent(value: Resource): boolean {
  return Object.keys(value).some((key) => !key.includes("@") && !NAMING.has(key));
}

/** A collection's members that came whole, by path. */
export function inlineMembers(path: string, collection: Resource, origin?: string): Map<string, Resource> {
  const found = new Map<string, Resource>();
  for (const member of members(collection)) {
    const target = hasContent(member) && !text(member, "@odata.id").includes("#") ? linkOf(member, origin) : undefined;
    if (target && target !== path && !found.has(target)) found.set(target, member);
  }
  return found;
}

/** A failure that a service sent, or a capture kept, in place of a document. */
export function isErrorBody(resource: Resource): boolean {
  return "error" in resource && Object.keys(resource).every((key) => key === "error" || key.startsWith("@"));
}
