import { isResource, type Resource } from "../snapshot/json.ts";
import type { Tree } from "./types.ts";

export const ROOT = "/redfish/v1";

export function withoutSlash(path: string): string {
  let end = path.length;
  while (end > 1 && path[end - 1] === "/") end--;
  return path.slice(0, end);
}

/** The document at a path. A client escapes characters, such as a space, that a tree's key may hold bare. */
export function find(tree: Readonly<Tree>, path: string): Resource | undefined {
  if (Object.hasOwn(tree, path)) return tree[path];
  try {
    const decoded = decodeURIComponent(path);
    return Object.hasOwn(tree, decoded) ? tree[decoded] : undefined;
  } catch {
    return undefined;
  }
}

export function link(path: string): Resource {
  return { "@odata.id": path };
}

/** A collection's members, or nothing for any other document. */
export function membersOf(document: Resource): readonly unknown[] | undefined {
  return Array.isArray(document.Members) ? document.Members : undefined;
}

export function withMembers(collection: Resource, members: readonly unknown[]): Resource {
  return { ...collection, "Members@odata.count": members.length, Members: members };
}

/** `place` names the value within its document, as in "/Fans/0/Reading". */
export type LeafChange = (value: unknown, key: string, owner: Resource, place: string) => unknown;

/** A copy of a document with each scalar property, at any depth, passed through `change`. */
export function mapLeaves(document: Resource, change: LeafChange, at = ""): Resource {
  const visit = (value: unknown, key: string, place: string): unknown => {
    if (Array.isArray(value)) return value.map((item, index) => visit(item, key, `${place}/${index}`));
    return isResource(value) ? mapLeaves(value, change, place) : change(value, key, document, place);
  };
  return Object.fromEntries(Object.entries(document).map(([key, value]) => [key, visit(value, key, `${at}/${key}`)]));
}
