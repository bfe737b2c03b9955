/** The one place where URLs are guessed. */
import { dig, type Resource, text } from "../snapshot/json.ts";
import { linkOf, members } from "../snapshot/links.ts";

const SPELLINGS = ["Disk.Bay.", "Disk.Bay", ""];
export const MAX_BAYS = 64;
export const MAX_PROBED_ENCLOSURES = 8;
/** The probe gives up after this many empty bays in a row. */
const LONGEST_GAP = 8;

/** Supermicro backplanes list no drives, yet serve them at numbered bays. GPU modules look alike and have none. */
export function hidesDrives(path: string, chassis: Resource, drives: Resource): boolean {
  const type = text(chassis, "ChassisType");
  const named = /backplane|storage/i.test(`${path} ${text(chassis, "Name")}`);
  return (
    members(drives).length === 0 &&
    (type === "StorageEnclosure" || (named && !["Module", "Zone", "Card"].includes(type)) || type === "Enclosure")
  );
}

export function drivesOf(chassis: Resource): string | undefined {
  return linkOf(dig(chassis, "Drives"));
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
