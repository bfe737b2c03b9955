/** Routes live in the hash, so the page works under any path prefix. */

export type Route =
  | { readonly view: "fleet" | "collect" | "saved" | "unknown" }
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

export function parseRoute(hash: string): Route {
  const path = hash.replace(/^#\/?/, "");
  const [, name, raw, resource = ""] = /^machine\/(.+?)(\/raw(?:\/(.*))?)?$/.exec(path) ?? [];
  if (name) return { view: "machine", name: decode(name), resource: raw ? decode(resource) : undefined };
  const [view, before = "", after = ""] = path.split("/").map(decode);
  if (view === "compare") return { view, before, after };
  if (view === "collect" || view === "saved") return { view };
  return { view: path === "" ? "fleet" : "unknown" };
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
