/** `$expand`: what a service offers, and how an expanded reply is split into the documents that plain reads would give. */
import { dig, isResource, number, type Resource } from "../../../snapshot/json.ts";
import { hasContent, linksOf } from "../../../snapshot/links.ts";
import { pathOf } from "../../../snapshot/paths.ts";

export interface ExpandOffer {
  readonly maxLevels: number;
  query(levels: number): string;
}

/** From a collection of devices, four levels reach the metrics of their ports. */
const MAX_LEVELS = 4;

/** Only the form that leaves `Links` alone: the others return much of the service. */
export function expandOffer(root: Resource | undefined): ExpandOffer | undefined {
  const offer = dig(root, "ProtocolFeaturesSupported", "ExpandQuery");
  if (dig(offer, "NoLinks") !== true) return undefined;
  if (dig(offer, "Levels") !== true) return { maxLevels: 1, query: (): string => "?$expand=." };
  const maxLevels = Math.min(Math.max(number(offer, "MaxLevels") ?? 1, 1), MAX_LEVELS);
  return { maxLevels, query: (levels: number): string => `?$expand=.($levels=${levels})` };
}

/** What a plain read of a document has shown. */
export interface PlainForm {
  readonly hasContent: boolean;
  /** The paths of the objects that the service embeds unasked. */
  readonly embedded: ReadonlySet<string>;
}

const USUAL_FORM: PlainForm = { hasContent: true, embedded: new Set() };

export function plainFormOf(path: string, resource: Resource, origin: string): PlainForm {
  const embedded = new Set(linksOf(path, resource, origin).flatMap((link) => (link.embedded ? [link.path] : [])));
  return embedded.size === 0 && hasContent(resource) ? USUAL_FORM : { hasContent: hasContent(resource), embedded };
}

/**
 * Takes the documents out of an expanded reply, and puts their links back. Services also embed objects unasked, and
 * those must stay, so this needs the plain form of each document that was expanded. One that is not known is left out.
 */
export function splitExpanded(
  path: string,
  reply: Resource,
  levels: number,
  origin: string,
  plainForm: (path: string) => PlainForm | undefined,
): Map<string, Resource> {
  const documents = new Map<string, Resource>();
  /** A document may come more than once, and the copy nearest the top has the most below it. */
  const levelsLeft = new Map<string, number>();

  function take(at: string, resource: Resource, left: number): void {
    if ((levelsLeft.get(at) ?? -1) >= left) return;
    const plain = left > 0 ? plainForm(at) : USUAL_FORM;
    if (!plain) return;
    levelsLeft.set(at, left);
    documents.set(at, resource);
    if (left === 0) return;
    const unasked = plain.embedded;

    function collapse(value: unknown): unknown {
      if (Array.isArray(value)) return value.map(collapse);
      if (!isResource(value)) return value;
      const id = value["@odata.id"];
      const target = typeof id === "string" && !id.includes("#") && value !== resource ? pathOf(id, origin) : undefined;
      if (target && !unasked.has(target) && Object.keys(value).length > 1) {
        // Some services give only a document's name when they expand it. Some documents have no more than that.
        const isWhole = hasContent(value) || plainForm(target)?.hasContent === false;
        if (isWhole && !("error" in value)) take(target, value, left - 1);
        return { "@odata.id": id };
      }
      let copy: Record<string, unknown> | undefined;
      for (const key in value) {
        const item = key === "Links" ? value[key] : collapse(value[key]);
        if (item === value[key]) continue;
        copy ??= { ...value };
        copy[key] = item;
      }
      return copy ?? value;
    }
    documents.set(at, collapse(resource) as Resource);
  }

  take(path, reply, levels);
  return documents;
}
