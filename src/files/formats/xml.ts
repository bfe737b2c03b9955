/** Reads the records of an XML file. A DTD is passed over, so an entity that it declares stays as the text `&name;`. */
import { Parser } from "htmlparser2";
import type { Steps } from "../../snapshot/pace.ts";
import { LimitError } from "../import-limits.ts";

export const MAX_XML_DEPTH = 64;
export const MAX_XML_ELEMENTS = 2_000_000;
const CHUNK_LENGTH = 32 * 1024;

/** The names of tags and attributes are in lower case. */
export interface XmlElement {
  readonly tag: string;
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: XmlElement[];
  text: string;
}

/** Calls `onRecord` for each whole element with one of `tags`. Returns false if the file is cut short. */
export function* readingRecords(
  xml: string,
  tags: readonly string[],
  onRecord: (record: XmlElement) => void,
): Steps<boolean> {
  const open: XmlElement[] = [];
  let [depth, count] = [0, 0];
  const parser = new Parser(
    {
      onopentag(tag: string, attributes: Record<string, string>): void {
        if (++depth > MAX_XML_DEPTH)
          throw new LimitError(`its XML is nested deeper than the limit of ${MAX_XML_DEPTH} levels. Export it again.`);
        if (++count > MAX_XML_ELEMENTS)
          throw new LimitError(
            `its XML has more than the limit of ${MAX_XML_ELEMENTS} elements. Give the file of one machine.`,
          );
        if (open.length === 0 && !tags.includes(tag)) return;
        const element = { tag, attributes, children: [], text: "" };
        open.at(-1)?.children.push(element);
        open.push(element);
      },
      ontext(text: string): void {
        const element = open.at(-1);
        if (element?.children.length === 0) element.text += text;
      },
      onclosetag(): void {
        depth--;
        const element = open.pop();
        if (element && open.length === 0) onRecord(element);
      },
    },
    { xmlMode: true, lowerCaseTags: true, lowerCaseAttributeNames: true },
  );
  // The parser is not ended, since it would then close the elements that the file leaves open.
  for (let at = 0; at < xml.length; at += CHUNK_LENGTH) {
    parser.write(xml.slice(at, at + CHUNK_LENGTH));
    yield;
  }
  return count > 0 && depth === 0;
}

/** The trimmed text of each element with this tag, at any depth. */
export function textsIn({ children }: XmlElement, tag: string): string[] {
  return children.flatMap((child) => (child.tag === tag ? [child.text.trim()] : textsIn(child, tag)));
}
