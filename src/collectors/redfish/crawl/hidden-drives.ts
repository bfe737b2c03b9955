/** The one place where URLs are guessed. */
import { dig, list, type Resource, text, typeOf } from "../../../snapshot/json.ts";
import { isCollection, linkOf, members } from "../../../snapshot/links.ts";

const SPELLINGS = ["Disk.Bay.", "Disk.Bay", ""];
export const MAX_BAYS = 64;
export const MAX_PROBED_ENCLOSURES = 8;
/** The probe gives up after this many empty bays in a row. */
const LONGEST_GAP = 8;

const NO_BAYS = new Set(["Module", "Zone", "Card"]);

/** Whether `collectionsToProbe` has a use for this document. */
export function tellsOfBays(resource: Resource): boolean {
  return typeOf(resource) === "Storage" || (typeOf(resource) === "Chassis" && "Drives" in resource);
}

/**
 * Supermicro backplanes list no drives, yet serve them at numbered bays. GPU modules look alike and have none. Gives
 * the empty `Drives` of the storage enclosures among `documents`, the likeliest first.
 */
export function collectionsToProbe(
  documents: ReadonlyMap<string, Resource>,
  open: (path: string) => Resource | undefined,
  origin?: string,
): string[] {
  const driveless = [...documents.values()].filter((it) => typeOf(it) === "Storage" && list(it, "Drives").length === 0);
  const behindStorage = new Set(
    driveless.flatMap((it) => list(it, "Links", "Enclosures")).map((to) => linkOf(to, origin)),
  );
  const likely: string[] = [];
  const possible: string[] = [];
  for (const [path, chassis] of documents) {
    const type = text(chassis, "ChassisType");
    const drives = linkOf(dig(chassis, "Drives"), origin);
    const collection = drives && !NO_BAYS.has(type) ? open(drives) : undefined;
    if (!drives || !collection || !isCollection(collection) || members(collection).length > 0) continue;
    if (behindStorage.has(path) || /backplane|storage/i.test(`${path} ${type} ${text(chassis, "Name")}`))
      likely.push(drives);
    else if (type === "Enclosure") possible.push(drives);
  }
  return [...likely.sort(), ...possible.sort()].slice(0, MAX_PROBED_ENCLOSURES);
}

/** Asks for each bay in each spelling until one answers, and from then on in that spelling alone. */
export async function probeBays(drives: string, exists: (path: string) => Promise<boolean>): Promise<void> {
  let spellings = SPELLINGS;
  for (let bay = 0, gap = 0; bay < MAX_BAYS && gap < LONGEST_GAP; bay++, gap++) {
    for (const spelling of spellings) {
      if (!(await exists(`${drives}/${spelling}${bay}`))) continue;
      spellings = [spelling];
      gap = -1;
      break;
    }
  }
}
