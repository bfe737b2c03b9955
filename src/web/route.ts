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

/** The filter of a machine's overview, and its unfolded sections with commas between them. */
export interface OverviewChoice {
  readonly q: string;
  readonly open: string;
}

/** All but `q` are parameters of /api/history. */
export interface TimelineFilter {
  readonly target: string;
  readonly type: string;
  readonly since: string;
  readonly q: string;
}

export type MachinePage =
  | { readonly tab: "overview"; readonly choice: OverviewChoice }
  | { readonly tab: "timeline"; readonly filter: TimelineFilter }
  /** "" is the service root. */
  | { readonly tab: "raw"; readonly resource: string };

export type Route =
  | { readonly view: "fleet"; readonly choice: Choice }
  | { readonly view: "collect" | "saved" | "unknown" }
  | { readonly view: "compare"; readonly before: string; readonly after: string }
  | { readonly view: "timeline"; readonly filter: TimelineFilter }
  | { readonly view: "machine"; readonly name: string; readonly page: MachinePage };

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

function filterOf(query: string): TimelineFilter {
  const one = (name: string): string => new URLSearchParams(query).get(name) ?? "";
  return { target: one("target"), type: one("type"), since: one("since"), q: one("q") };
}

/** `rest` is what follows the machine's name. */
function machinePageOf(rest: string): MachinePage {
  if (rest.startsWith("/raw")) return { tab: "raw", resource: decode(rest.slice("/raw/".length)) };
  const query = rest.replace(/^[^?]*/, "");
  if (rest.startsWith("/timeline")) return { tab: "timeline", filter: { ...filterOf(query), target: "" } };
  const parameters = new URLSearchParams(query);
  return { tab: "overview", choice: { q: parameters.get("q") ?? "", open: parameters.get("open") ?? "" } };
}

export function parseRoute(hash: string): Route {
  const path = hash.replace(/^#\/?/, "");
  const [, name, rest = ""] = /^machine\/(.+?)(\/raw(?:\/.*)?|(?:\/timeline)?(?:\?.*)?)$/.exec(path) ?? [];
  if (name) return { view: "machine", name: decode(name), page: machinePageOf(rest) };
  const [, page, query = ""] = /^(\w*)\/?(?:\?(.*))?$/.exec(path) ?? [];
  if (page === "timeline") return { view: page, filter: filterOf(query) };
  const tab = page === "" ? "problems" : FLEET_TABS.find((one) => one === page);
  if (tab) return { view: "fleet", choice: choiceOf(tab, query) };
  const [view, before = "", after = ""] = path.split("/").map(decode);
  if (view === "compare") return { view, before, after };
  if (view === "collect" || view === "saved") return { view };
  return { view: "unknown" };
}

function queryOf(parameters: Readonly<Record<string, string | readonly string[]>>): string {
  const pairs = Object.entries(parameters).flatMap(([name, values]) =>
    [values]
      .flat()
      .flatMap((value) => (value ? `${name}=${encode(value).replaceAll("%3D", "=").replaceAll("%2C", ",")}` : [])),
  );
  return pairs.length > 0 ? `?${pairs.join("&")}` : "";
}

export function fleetLink({ tab = "problems", ...parameters }: Partial<Choice>): string {
  return `#/${tab === "problems" ? "" : tab}${queryOf(parameters)}`;
}

/** Changes the address without a step in the back button's history, as typing in a search field should. */
export function replaceAddress(hash: string): void {
  history.replaceState(null, "", hash);
  dispatchEvent(new Event("hashchange"));
}

export function machineLink(name: string, choice: Partial<OverviewChoice> = {}): string {
  return `#/machine/${encode(name)}${queryOf(choice)}`;
}

/** Without a machine it is the fleet's timeline. */
export function timelineLink(filter: Partial<TimelineFilter>, machine?: string): string {
  return `${machine === undefined ? "#" : machineLink(machine)}/timeline${queryOf(filter)}`;
}

export function rawLink(name: string, resource = ""): string {
  return `${machineLink(name)}/raw${resource && "/"}${encode(resource).replaceAll("%2F", "/")}`;
}

export function compareLink(before: string, after: string): string {
  return `#/compare/${encode(before)}/${encode(after)}`;
}
