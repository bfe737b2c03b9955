/** What a document lists as its own, which tells lost hardware from a link that merely dangles. It does no I/O. */
import { isResource, list, number, type Resource } from "../../../snapshot/json.ts";
import { isCollection, linkOf, linksOf, members } from "../../../snapshot/links.ts";
import { foldPath, parentOf } from "../../../snapshot/paths.ts";
import { isPaged } from "./pages.ts";

const HARDWARE =
  /^(Systems|Chassis|Managers|Processors|Memory|\w*Storages?|\w*(Drives|Controllers|Adapters)|Volumes|(Thermal|Power)(Subsystem|Equipment)?|Sensors|Fans|Pumps|PowerSupplies|Batteries|PCIeDevices|LeakDetect(ion|ors)|CDUs|RackPDUs|PowerShelves)$/i;

/** Whether a path names a list of hardware, or one of its members. */
export function isHardwarePath(path: string): boolean {
  return path
    .split("/")
    .slice(-2)
    .some((segment) => HARDWARE.test(segment));
}

/** Whether the document at `holder` is worth opening to see if it lists `path`. */
export function mayList(holder: string, path: string): boolean {
  const name = (of: string): string => of.slice(of.lastIndexOf("/"));
  return (
    foldPath(path).startsWith(`${foldPath(holder)}/`) ||
    name(holder) === name(parentOf(path)) ||
    /\/(Systems|Chassis|Storages?)\/[^/]+$/i.test(holder)
  );
}

export interface Listing {
  /** In folded form: the members, the drives and what lies below the document. Other links only refer to a part. */
  readonly paths: ReadonlySet<string>;
  /** For each link to hardware that leads to an unusual path, the path that the standard gives it. */
  readonly standardPaths: ReadonlyMap<string, string>;
}

export function listingOf(path: string, resource: Resource, origin: string): Listing {
  const linked = new Set(linksOf(path, resource, origin).map((link) => foldPath(link.path)));
  const paths = new Set([...linked].filter((link) => link.startsWith(`${foldPath(path)}/`)));
  const standardPaths = new Map<string, string>();
  function add(link: string | undefined, standard?: string): void {
    if (!link || link === path) return;
    paths.add(foldPath(link));
    if (!standard || linked.has(foldPath(standard))) return;
    standardPaths.set(link, standard);
    paths.add(foldPath(standard));
  }
  for (const drive of list(resource, "Drives")) add(linkOf(drive, origin));
  for (const member of members(resource)) {
    const link = linkOf(member, origin);
    add(link, link && isHardwarePath(path) ? path + link.slice(link.lastIndexOf("/")) : undefined);
  }
  // Inspur links Storage to ".../Storages", and serves it at ".../Storage".
  for (const [name, value] of Object.entries(resource))
    if (HARDWARE.test(name)) add(linkOf(value, origin), `${path}/${name}`);
  return { paths, standardPaths };
}

/** Whether a document that came with an error may have left parts out, going by its count and by its `earlier` form. */
export function mayLackParts(resource: Resource, earlier: Resource = {}): boolean {
  const count = Math.max(1, isPaged(resource) ? 0 : (number(resource, "Members@odata.count") ?? 0));
  if (isCollection(resource) && members(resource).length < count) return true;
  const size = (holder: Resource, name: string): number =>
    list(holder, name).filter((item) => isResource(item) && ("@odata.id" in item || "MemberId" in item)).length;
  return !isPaged(resource) && Object.keys(earlier).some((name) => size(resource, name) < size(earlier, name));
}
