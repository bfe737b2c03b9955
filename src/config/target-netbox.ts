/** What NetBox calls things, in its CSV export of devices and in its plugins for Prometheus's HTTP discovery. */
import type { Fields } from "./target-list.ts";

/** The BMC's address. A device's other addresses are the host's. */
export const OOB_HEADING: RegExp = /^(oob|out_of_band)_ip(_address)?$/;
export const OOB_LABEL = "__meta_netbox_oob_ip";

/** Each of our fields, and the labels that may hold it. */
const DISCOVERY_FIELDS: Readonly<Record<string, readonly string[]>> = {
  name: ["name"],
  site: ["site", "site_name"],
  rack: ["rack", "rack_name"],
  role: ["role", "role_name", "device_role"],
  tenant: ["tenant", "tenant_name"],
};

/** Columns that change with each edit, are free text, or tell what the BMC tells better. */
const UNUSED_COLUMN = new RegExp(
  `^(${[
    "(.*_)?(id|date|comments?|notes?|description)|pk|created|last_updated|actions",
    "status|tags|contacts|owner(_group)?|config_(template|context)|local_context_data",
    "(primary_)?ip(v?[46])?(_address)?|host|hostname|host_name|target|url",
    "manufacturer|(device_)?type|platform|serial(_number)?|asset_tag|airflow|u_height",
    "position(_.*)?|(rack_)?face|latitude|longitude|parent_(device|bay)|virtual_chassis|vc_.*",
    ".*_(ports|outlets|bays|count)|interfaces|inventory_items",
  ].join("|")})$`,
);
const DATE = /^(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3\d{4})([T ]\d\d?:\d\d.*)?$/;
/** What NetBox's tables show in an empty cell. */
const NOTHING = /^([-–—]|none|n\/a)$/i;

export function isUnusedColumn(heading: string): boolean {
  return UNUSED_COLUMN.test(heading);
}

/** A custom field may hold a date under any heading. */
export function isUnusedCell(column: string, cell: string): boolean {
  return (column !== "auth" && NOTHING.test(cell)) || (column !== "name" && DATE.test(cell));
}

/** Whether these are the columns of a device export that has only the hosts' addresses. */
export function lacksOobColumn(headings: readonly string[]): boolean {
  const own = ["status", "site", "role", "tenant", "manufacturer"].filter((heading) => headings.includes(heading));
  return headings.includes("name") && headings.includes("ip_address") && own.length >= 2;
}

export function netboxFields(labels: Fields): Fields {
  return Object.fromEntries(
    Object.entries(DISCOVERY_FIELDS).flatMap(([field, names]) => {
      const value = names.map((name) => labels[`__meta_netbox_${name}`]).find(Boolean);
      // The plugins write Python's None for a device without a name.
      return value && value !== "None" ? [[field, value]] : [];
    }),
  );
}
