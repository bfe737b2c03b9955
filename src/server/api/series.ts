/** A machine's series, looked up by the document that gave them or by a part's serial number. */
import type { Published } from "../../fleet/series/published.ts";
import type { Reading } from "../../machine/part.ts";
import { parseLabels } from "../../rules/labels.ts";
import { linesByFamily, type Rendered } from "../../series/rendered.ts";
import type { Steps } from "../../snapshot/pace.ts";
import { documentPathOf } from "../../snapshot/paths.ts";
import type { DocumentSeries, PartMatch } from "./types.ts";

export interface Given {
  readonly series: Reading;
  readonly place: string;
}

/** Both are made on demand, and go when the next change replaces the rendered text. */
const byDocument = new WeakMap<Rendered, ReadonlyMap<string, readonly Given[]>>();
const serialLines = new WeakMap<Rendered, string>();

/** A series of a part that is shown in several documents is under each that states it. */
export function* seriesByDocument(published: Published): Steps<ReadonlyMap<string, readonly Given[]>> {
  const { rendered } = published;
  const known = byDocument.get(rendered);
  if (known) return known;
  const index = new Map<string, Given[]>();
  for (const family of (yield* published.machine())?.series.values() ?? []) {
    yield;
    for (const series of family) {
      for (const { sample } of series.claims) {
        const path = documentPathOf(sample.place);
        const given = index.get(path) ?? [];
        if (given.at(-1)?.series !== series) given.push({ series, place: sample.place });
        index.set(path, given);
      }
    }
  }
  byDocument.set(rendered, index);
  return index;
}

export function seriesReply({ series: { metric, labelsText, shown }, place }: Given): DocumentSeries {
  const pointer = place.slice(documentPathOf(place).length + 1);
  return { name: metric, labels: parseLabels(labelsText), value: Number.isFinite(shown) ? shown : null, pointer };
}

/** The `_info` series state every serial number already, so no document is unpacked. */
function serialLinesOf(rendered: Rendered): string {
  const known = serialLines.get(rendered);
  if (known !== undefined) return known;
  const lines = linesByFamily(rendered)
    .filter(([{ name, labels }]) => name.endsWith("_info") && labels.has("serial"))
    .map(([, bytes]) => bytes.toString())
    .join("");
  serialLines.set(rendered, lines);
  return lines;
}

/** The parts whose serial number holds `wanted`, in any letter case. */
export function partsWithSerial({ rendered }: Published, wanted: string): Omit<PartMatch, "target">[] {
  const lines = serialLinesOf(rendered);
  const folded = wanted.toLowerCase();
  const escaped = folded.replace(/["\\]/g, "\\$&");
  if (!lines.toLowerCase().includes(escaped)) return [];
  return lines.split("\n").flatMap((line) => {
    if (!line.toLowerCase().includes(escaped)) return [];
    const { name = "", resource = "", model = "", serial = "" } = parseLabels(line);
    const kind = line.slice("hw_".length, line.indexOf("_info{"));
    return serial.toLowerCase().includes(folded) ? { kind, name, resource, model, serial } : [];
  });
}
