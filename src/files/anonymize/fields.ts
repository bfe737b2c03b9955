/** What a property holds, by its name and its neighbours. */
import { type Resource, text } from "../../snapshot/json.ts";
import { memoize } from "../../snapshot/memo.ts";

export type Role =
  /** Serial numbers, service tags, MACs, WWNs and UUIDs. */
  | "serial"
  /** The machine's own name, whose first label and domain also turn up alone. */
  | "own_name"
  /** Another machine's name or address. */
  | "host"
  | "user"
  /** What an owner typed: asset tags, places and contacts. */
  | "label"
  /** Keys, certificates and dumps, which may encode any identifier. */
  | "opaque"
  | "coordinate"
  /** Log text. */
  | "prose"
  /** May look like an IPv4 address. */
  | "version"
  /** Words that describe the product, and so cannot single out one machine. */
  | "product"
  /** Words of the schema, on which health and identity depend. */
  | "fixed"
  | "other";

/** Matched against a name in lower case, less all but its letters. The first row that fits wins. */
const BY_NAME: readonly (readonly [Role, RegExp])[] = [
  ["fixed", /^(odatatype|health|healthrollup|state|severity|messageid|readingunits|readingtype)$/],
  ["opaque", /(certificatestring|signingrequest|signingkeys|hostkey|publickey|fingerprint|thumbprint)$/],
  ["opaque", /^(diagnosticdata|licenses|licensekey|certificate)$/],
  ["serial", /(serial(number|num|no)?|servicetag|servicecode|ppid|barcode|entitlementid|licenselist|licenseid)$/],
  ["serial", /(uuid|guid|duid|engineid|durablename|unique(id|identifier)|ww[np]?n|wwid|eui|sasaddress|nqn|iqn)$/],
  ["serial", /(mac|macaddr|macaddress(es)?|networkaddresses|initiatorname|hostid)$|^(sn|nodeid)$/],
  ["own_name", /(hostname|fqdn|servername|commonname|dnsracname|dnsname)$/],
  [
    "host",
    /(domainname|(search|dns|user)domains?|dns|servers?|(server|service)(address(es)?|uri)|gateway|realm|ip(v)?address)$|^(systemname|address|domain)$/,
  ],
  ["user", /(username|loginid|loginname|accountname|remoteuser|createdby|modifiedby|originator)$|^(user|owner)$/],
  ["label", /(assettag|email|emailaddress|phone|phonenumber|contact(name|info)?|adminname|otherinfo|customername)$/],
  ["label", /(datacenter|room|aisle|rack|building)(name)?$|^(row|floor|city|street(address)?|postalcode|syslocation)$/],
  ["label", /^(org(anization)?(name|unit|alunit)?|locality|userdefinedstring|userlabel|custompostmessage)$/],
  ["coordinate", /^(latitude|longitude|gpscoords)$/],
  ["prose", /(message|messageargs|comments?|resolution|details|additionaldata)$/],
  ["version", /(version|versionstring|revision|firmware|identificationregisters|microcodeinfo)$/],
  ["product", /(manufacturer|vendor|model|product|productname|partnumber|type|physical(sub)?context)$/],
];

const roleByName = memoize((key): Role => {
  // Dell's attributes are named like "NIC.1.DNSDomainName".
  const name = (key.startsWith("@") ? key : key.slice(key.lastIndexOf(".") + 1)).toLowerCase().replace(/[^a-z]/g, "");
  return BY_NAME.find(([, pattern]) => pattern.test(name))?.[0] ?? "other";
});

/** Whether a property's name is one word of a schema, such as `Thermal`, `UUID` or `error`, and so is nobody's name. */
export function isSchemaWord(name: string): boolean {
  return /^([A-Z][a-z]+|[A-Z]{1,5}|error|code|message|links|href|self|count|page|type|name|id|value)$/.test(name);
}

/** Dell puts the service tag in SKU, and Lenovo a part of a DIMM's serial number. Elsewhere it names a product. */
function skuIsSerial(holder: Resource): boolean {
  const sku = text(holder, "SKU");
  if (/^dell/i.test(text(holder, "Manufacturer")) && /^[A-Z0-9]{7}$/.test(sku)) return true;
  return sku.length >= 6 && text(holder, "SerialNumber").includes(sku);
}

/** `within` is the name of the property that holds `holder`. */
export function roleOf(key: string, holder: Resource, within: string): Role {
  if (key === "SKU" && skuIsSerial(holder)) return "serial";
  if (key === "Info" && /datacenter|room|rack/i.test(text(holder, "InfoFormat"))) return "label";
  if (key === "Description" && ("Created" in holder || "Message" in holder)) return "prose";
  if (within === "PostalAddress" && !key.includes("@")) return "label";
  if (key.endsWith("Id") && /^0x[\da-f]{4}$/i.test(text(holder, key))) return "fixed";
  return roleByName(key);
}
