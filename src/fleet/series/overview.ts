/** The few facts about a machine that a list of a thousand shows. None needs the whole snapshot to be unpacked. */
import { analyze } from "../../inventory/analyze.ts";
import { BUILTIN_PCI_NAMES } from "../../inventory/pci-names.ts";
import type { Status } from "../../inventory/types.ts";
import { linesByFamily, type Rendered } from "../../series/rendered.ts";
import type { Snapshot } from "../../snapshot/snapshot.ts";
import type { Published } from "./published.ts";

export interface Overview {
  readonly health: Status;
  readonly model: string;
  readonly serial: string;
  readonly powerWatts: number | null;
}

interface Nameplate extends Pick<Overview, "model" | "serial"> {
  /** Of the documents that it was read from. */
  readonly digests: string;
}

const NO_OVERVIEW: Overview = { health: "unknown", model: "", serial: "", powerWatts: null };

const HEALTH: readonly Status[] = ["ok", "warning", "critical"];
const MACHINE_PATH = /^\/redfish\/v1(\/(Systems|Chassis|(Power|Thermal)Equipment(\/[^/]+)?)(\/[^/]+)?)?$/i;

/** Series are rendered again only when a document changes. */
const overviews = new WeakMap<Rendered, Overview>();
/** Readings change at every refresh, and the documents that name the machine seldom do. */
const nameplates = new WeakMap<Published, Nameplate>();

function nameplateOf(published: Published, snapshot: Snapshot): Nameplate {
  const documents = [...snapshot.documents].filter(([path]) => MACHINE_PATH.test(path));
  const digests = documents.map(([, { digest }]) => digest.toString(36)).join();
  const known = nameplates.get(published);
  if (known?.digests === digests) return known;
  const { model, serial } = analyze({ ...snapshot, documents: new Map(documents) }, BUILTIN_PCI_NAMES).hardware.board;
  const nameplate = { digests, model, serial };
  nameplates.set(published, nameplate);
  return nameplate;
}

/** The largest, since an enclosure's reading includes those of the chassis inside it. */
function powerOf(rendered: Rendered): number | null {
  const [, lines = ""] = linesByFamily(rendered).find(([{ name }]) => name === "hw_chassis_power_watts") ?? [];
  const watts = Array.from(lines.toString().matchAll(/ (\S+)\n/g), ([, value]) => Number(value));
  return watts.length === 0 ? null : watts.reduce((a, b) => Math.max(a, b));
}

export function overviewOf(published: Published): Overview {
  const { snapshot, rendered, worstHealth } = published;
  if (!snapshot) return NO_OVERVIEW;
  const known = overviews.get(rendered);
  if (known) return known;
  const { model, serial } = nameplateOf(published, snapshot);
  const overview = { health: HEALTH[worstHealth] ?? "unknown", model, serial, powerWatts: powerOf(rendered) };
  overviews.set(rendered, overview);
  return overview;
}
