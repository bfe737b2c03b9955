/** Routes live in the hash, so the page works under any path prefix. */

export const FLEET_TABS = ["problems", "tiles", "firmware", "parts"] as const;
export type FleetTab = (typeof FLEET_TABS)[number];

/** What a fleet page shows. Each field but `tab` is a parameter of its address, and "" is the default. */
export interface Choice {
  readonly tab: FleetTab;
  readonly q: string;
  /** Each is NAME=VALUE. */
  readonly label: readonly string[];
  readonly health: string;
  /** A column's head in lower case, after a minus sign for descending order. */
  readonly sort: string;
  readonly group: string;
  readonly color: string;
  readonly kind: string;
  /** The target that a page of parts starts at. */
  readonly from: string;
  readonly show: string;
}

export type Route =
  | { readonly view: "fleet"; readonly choice: Choice }
  | { readonly view: "collect" | "saved" | "unknown" }
  | { readonly view: "compare"; readonly before: string; readonly after: string }
  /** With a `resource` it is the raw view, where "" is the service root. */
  | { readonly view: "machine"; readonly name: string; readonly resource: string | undefined };

/** A link that was typed or pasted may hold a `%` that is no escape. */
export function decode(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

function encode(text: string): string {
  return encodeURIComponent(text.toWellFormed());
}

function choiceOf(tab: FleetTab, query: string): Choice {
  const parameters = new URLSearchParams(query);
  const one = (name: string): string => parameters.get(name) ?? "";
  return {
    tab,
    q: one("q"),
    label: [...new Set(parameters.getAll("label"))].filter((pair) => pair.indexOf("=") > 0),
    health: one("health"),
    sort: one("sort"),
    group: one("group"),
    color: one("color"),
    kind: one("kind"),
    from: one("from"),
    show: one("show"),
  };
}

export function parseRoute(hash: string): Route {
  const path = hash.replace(/^#\/?/, "");
  const [, name, raw, resource = ""] = /^machine\/(.+?)(\/raw(?:\/(.*))?)?$/.exec(path) ?? [];
  if (name) return { view: "machine", name: decode(name), resource: raw ? decode(resource) : undefined };
  const [, page, query = ""] = /^(\w*)\/?(?:\?(.*))?$/.exec(path) ?? [];
  const tab = page === "" ? "problems" : FLEET_TABS.find((one) => one === page);
  if (tab) return { view: "fleet", choice: choiceOf(tab, query) };
  const [view, before = "", after = ""] = path.split("/").map(decode);
  if (view === "compare") return { view, before, after };
  if (view === "collect" || view === "saved") return { view };
  return { view: "unknown" };
}

export function fleetLink({ tab = "problems", ...parameters }: Partial<Choice>): string {
  const pairs = Object.entries(parameters).flatMap(([name, values]) =>
    [values].flat().flatMap((value) => (value ? `${name}=${encode(value).replaceAll("%3D", "=")}` : [])),
  );
  return `#/${tab === "problems" ? "" : tab}${pairs.length > 0 ? "?" : ""}${pairs.join("&")}`;
}

/** Changes the address without a step in the back button's history, as typing in a search field should. */
export function replaceAddress(hash: string): void {
  history.replaceState(null, "", hash);
  dispatchEvent(new Event("hashchange"));
}

export function machineLink(name: string): string {
  return `#/machine/${encode(name)}`;
}

export function rawLink(name: string, resource = ""): string {
  return `${machineLink(name)}/raw${resource && "/"}${encode(resource).replaceAll("%2F", "/")}`;
}

export function compareLink(before: string, after: string): string {
  return `#/compare/${encode(before)}/${encode(after)}`;
}
