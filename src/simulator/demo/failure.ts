import { number } from "../../snapshot/json.ts";
import { link, mapLeaves, membersOf, withMembers } from "../tree.ts";
import type { Tree } from "../types.ts";

/** The failure that happens while the demo runs. Its target is a copy of rack-classic. */
export const FAILURE = { target: "db-01", part: "PSU 2", afterSeconds: 30 } as const;

const POWER = "/redfish/v1/Chassis/1/Power";
const SYSTEM = "/redfish/v1/Systems/1";
const LOG = "/redfish/v1/Managers/1/LogServices/SEL/Entries";

/** The second power supply fails, and the first takes its load. The group and the system turn Warning, and the log says why. */
export function failPowerSupply(tree: Tree, now: Date = new Date()): void {
  const { [POWER]: power = {}, [SYSTEM]: system = {}, [LOG]: log = {} } = tree;
  tree[POWER] = mapLeaves(power, (value, key, owner, place) => {
    if (place === "/PowerSupplies/1/Status/Health") return "Critical";
    if (place === "/Redundancy/0/Status/Health") return "Warning";
    if (!/^\/PowerSupplies\/\d\/\w+putWatts$/.test(place)) return value;
    return owner.Name === FAILURE.part ? 0 : Math.round(2 * (number(owner, key) ?? 0));
  });
  tree[SYSTEM] = { ...system, Status: { State: "Enabled", Health: "Warning", HealthRollup: "Critical" } };

  const entries = membersOf(log) ?? [];
  const id = String(entries.length + 1);
  tree[`${LOG}/${id}`] = {
    ...link(`${LOG}/${id}`),
    "@odata.type": "#LogEntry.v1_15_0.LogEntry",
    Id: id,
    Name: `Log entry ${id}`,
    EntryType: "SEL",
    Created: now.toISOString().replace(/\.\d+Z$/, "+00:00"),
    Severity: "Critical",
    MessageId: "0x08016f",
    Message: `${FAILURE.part} has failed.`,
    Links: { OriginOfCondition: link(`${POWER}#/PowerSupplies/1`) },
  };
  tree[LOG] = withMembers(log, [...entries, link(`${LOG}/${id}`)]);
}
