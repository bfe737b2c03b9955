/** Which documents a refresh must read, and how often, for the series to stay true. */

import type { Cadence } from "../rules/grammar.ts";
import { documentPathOf, parentOf } from "../snapshot/paths.ts";
import type { Needs, Snapshot } from "../snapshot/snapshot.ts";
import { systemOrChassisOf } from "./identity/identity-keys.ts";
import type { Merged } from "./merge.ts";
import type { Claim, Part, Parts } from "./part.ts";

/**
 * A chassis with the old arrays has its main readings there, at one request. Its Sensors of the same kinds are
 * extras, and so are those of no main kind.
 */
function extraSensors(parts: Parts): Set<Part> {
  const inArrays = new Set<string>();
  for (const { kind, views } of parts.all) {
    const [{ type, place }] = views;
    if (type === "Temperatures" || type === "Fans" || type === "Voltages")
      inArrays.add(`${kind} ${systemOrChassisOf(place)}`).add(`sensor ${systemOrChassisOf(place)}`);
  }
  const isSensor = ({ type }: Part["views"][0]): boolean => type === "Sensor" || type === "TemperatureReadingsCelsius";
  return new Set(
    parts.all.filter(
      ({ kind, views }) => isSensor(views[0]) && inArrays.has(`${kind} ${systemOrChassisOf(views[0].place)}`),
    ),
  );
}

function cadenceOf({ sample, part, view, position }: Claim, wins: boolean, extras: ReadonlySet<Part>): Cadence {
  const { type, cadence, merge } = sample.emitter;
  // A failure is followed closely, so that its alarm ends when it does.
  if (type === "health" && sample.value > 0 && cadence !== "discovery") return "always";
  if (cadence !== "always") return cadence;
  if (part && extras.has(part)) return "slow";
  if (wins || merge === "sum") return "always";
  // Two views of a device may disagree on its health, unless one only repeats the other.
  return type === "health" && !(view?.repeats && position > 0) ? "always" : "slow";
}

/** A part that was just pulled out, or put in, is still the other way in a view that is read less often. */
function disputedViews({ views }: Part): string[] {
  const isDisputed = views.some(({ absent, kind }) => kind === views[0].kind && absent !== views[0].absent);
  return isDisputed ? views.map(({ place }) => documentPathOf(place)) : [];
}

/** `watched` documents may give more than they do now. `urgent` ones are read on every refresh, whatever their rule says. */
export function needsOf(
  snapshot: Snapshot,
  followed: readonly Merged[],
  parts: Parts,
  watched: readonly string[],
  urgent: readonly string[],
): Needs {
  const always = new Set(parts.all.flatMap(disputedViews));
  const slow = new Set(watched);
  const extras = extraSensors(parts);
  for (const family of followed.flatMap(({ families }) => [...families.values()])) {
    for (const { claims } of family) {
      for (const claim of claims) {
        const cadence = cadenceOf(claim, claim === claims[0], extras);
        if (cadence !== "discovery") (cadence === "always" ? always : slow).add(documentPathOf(claim.sample.place));
      }
    }
  }
  // Last, so that a problem in a document that is read anyway leaves the order, and so the plan, as it is.
  for (const path of urgent) always.add(path);
  // New parts appear as new links in the documents above the known ones.
  for (const path of always) slow.add(path);
  for (const path of slow) if (path !== "") slow.add(parentOf(path));
  return { always: [...always], slow: [...slow].filter((path) => !always.has(path) && snapshot.documents.has(path)) };
}
