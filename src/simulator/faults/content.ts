import { isResource, type Resource, text, typeOf } from "../../snapshot/json.ts";
import { find, link, mapLeaves, membersOf, ROOT, withMembers, withoutSlash } from "../tree.ts";
import type { Fault, Tree } from "../types.ts";

/** The value of every planted secret, so that a test can search an export for it. */
export const PLANTED_SECRET = "planted-secret-value";

const ODD_HEALTH = ["NA", "Unknown", "Enabled", ""];
const BACKPLANE = `${ROOT}/Chassis/StorageBackplane`;
/** With a gap, which must not end a probe. */
const HIDDEN_BAYS = [0, 1, 3];

function backplane(): Tree {
  const tree: Tree = {
    [BACKPLANE]: {
      "@odata.id": BACKPLANE,
      "@odata.type": "#Chassis.v1_14_0.Chassis",
      Id: "StorageBackplane",
      Name: "Storage Backplane",
      ChassisType: "Enclosure",
      Status: { State: "Enabled", Health: "OK" },
      Drives: link(`${BACKPLANE}/Drives`),
    },
    [`${BACKPLANE}/Drives`]: withMembers(
      { "@odata.id": `${BACKPLANE}/Drives`, "@odata.type": "#DriveCollection.DriveCollection", Name: "Drives" },
      [],
    ),
  };
  for (const bay of HIDDEN_BAYS) {
    const path = `${BACKPLANE}/Drives/Disk.Bay.${bay}`;
    tree[path] = {
      "@odata.id": path,
      "@odata.type": "#Drive.v1_9_0.Drive",
      Id: `Disk.Bay.${bay}`,
      Name: `Disk.Bay.${bay}`,
      Model: "ON-1920E",
      SerialNumber: `ON19H0000${bay}`,
      MediaType: "SSD",
      Protocol: "NVMe",
      CapacityBytes: 1_920_383_410_176,
      Status: { State: "Enabled", Health: "OK" },
    };
  }
  return tree;
}

function changeMembers(document: Resource, change: (members: readonly unknown[]) => readonly unknown[]): Resource {
  const members = membersOf(document);
  return members ? withMembers(document, change(members)) : document;
}

export const CONTENT_FAULTS = {
  "hidden-drives": {
    description: "Adds a backplane whose Drives is empty, while Disk.Bay.0, 1 and 3 answer.",
    extra: backplane(),
    document: (document, path): Resource =>
      path === `${ROOT}/Chassis` ? changeMembers(document, (members) => [link(BACKPLANE), ...members]) : document,
  },
  "secrets-in-attributes": {
    description: "Puts a password hash, an IPMI key and an SNMP community among each manager's OEM attributes.",
    document: (document): Resource => {
      if (typeOf(document) !== "Manager") return document;
      const attributes = {
        "Users.2.UserName": "operator",
        "Users.2.SHA256Password": PLANTED_SECRET,
        "Users.2.IPMIKey": PLANTED_SECRET,
        "SNMP.1.AgentCommunity": PLANTED_SECRET,
      };
      const oem = isResource(document.Oem) ? document.Oem : {};
      return { ...document, Oem: { ...oem, Simulated: { Attributes: attributes } } };
    },
  },
  "inline-members": {
    description: "Gives a collection's members in full, unasked.",
    document: (document, _path, bmc): Resource =>
      changeMembers(document, (members) =>
        members.map((member) => find(bmc.tree, withoutSlash(text(member, "@odata.id"))) ?? member),
      ),
  },
  "duplicate-members": {
    description: "Lists every member of a collection twice.",
    document: (document): Resource => changeMembers(document, (members) => [...members, ...members]),
  },
  "self-listing-collection": {
    description: "Lists each collection among its own members.",
    document: (document, path): Resource => changeMembers(document, (members) => [link(path), ...members]),
  },
  "foreign-links": {
    description: "Adds members on another host, other.invalid, to each collection.",
    document: (document, path): Resource =>
      changeMembers(document, (members) => [
        ...members,
        link(`https://other.invalid${path}/Foreign1`),
        link(`//other.invalid${path}/Foreign2`),
      ]),
  },
  "trailing-slash-links": {
    description: "Ends the path of every link with a slash.",
    document: (document): Resource =>
      mapLeaves(document, (value, key) =>
        key === "@odata.id" && typeof value === "string" ? value.replace(/\/?(#|$)/, "/$1") : value,
      ),
  },
  "numbers-as-text": {
    description: "Sends every number as a string.",
    document: (document): Resource =>
      mapLeaves(document, (value) => (typeof value === "number" ? String(value) : value)),
  },
  "odd-health": {
    description: "Reports NA, Unknown, Enabled or an empty string where Health is OK.",
    document: (document, path): Resource =>
      mapLeaves(document, (value, key, _owner, place) =>
        key === "Health" && value === "OK" ? ODD_HEALTH[(path.length + place.length) % ODD_HEALTH.length] : value,
      ),
  },
} satisfies Record<string, Fault>;
