/** What an import accepts. Each limit is checked before the memory that it protects is spent. */
import { misreadAt } from "../input/encoding.ts";
import { InputError } from "../input/errors.ts";
import { whereInJson } from "../input/json.ts";
import { decodeText, lineAt, MIB, tooLarge } from "../input/text.ts";
import { MAX_DOCUMENT_VALUES } from "../snapshot/size.ts";

/** Of a file as it is stored, and again of all that is unpacked from it. */
export const MAX_SNAPSHOT_BYTES = 128 * MIB;
export const MAX_DOCUMENTS = 100_000;
/** Files and folders, in a ZIP file or a mockup. A mockup has one of each for a document. */
export const MAX_ENTRIES = 2 * MAX_DOCUMENTS;
/** Files and folders in a support file, whose every file is looked into. */
export const MAX_SUPPORT_FILES = 20_000;
/** Archives inside each other. A SupportAssist collection has three, and may come in a fourth. */
export const MAX_ARCHIVE_DEPTH = 4;
/** Unpacked bytes for each stored byte, once there are more than RATIO_FREE_BYTES. */
export const MAX_RATIO = 500;
const RATIO_FREE_BYTES = 16 * MIB;
/** Well above the limit for one document, since a document that is too deep costs only itself. */
const MAX_FILE_DEPTH = 256;
/** Three bytes of text can make an object of sixty, so size alone does not bound memory. */
export const MAX_VALUES = 5_000_000;

/** Only the tree itself can have more keys than a document that a crawl has kept. */
const MAX_KEYS = Math.max(MAX_DOCUMENTS, MAX_DOCUMENT_VALUES);

export const ONE_MACHINE = "Give the snapshot of one machine, or collect it again with excludes.";

/** Ends the whole import, where damage may cost only one file. */
export class LimitError extends InputError {}

export function tooMany(what: string, limit: number): InputError {
  return new LimitError(`it holds more than the limit of ${limit} ${what}. ${ONE_MACHINE}`);
}

/** Where the string that opens at `start` closes. */
function endOfString(json: string, start: number): number {
  for (let at = json.indexOf('"', start + 1); at >= 0; at = json.indexOf('"', at + 1)) {
    let escapes = 0;
    while (json[at - escapes - 1] === "\\") escapes++;
    if (escapes % 2 === 0) return at;
  }
  return json.length;
}

/** How many bytes and values one import may still read, over all the files that it is made of. */
export class Allowance {
  bytes: number;
  readonly #limit: number;
  #values = MAX_VALUES;

  constructor(storedBytes: number = MAX_SNAPSHOT_BYTES) {
    this.#limit = Math.min(MAX_SNAPSHOT_BYTES, Math.max(RATIO_FREE_BYTES, storedBytes * MAX_RATIO));
    this.bytes = this.#limit;
  }

  exceeded(): InputError {
    return new LimitError(
      this.#limit < MAX_SNAPSHOT_BYTES
        ? `once unpacked: more than the limit of ${MAX_RATIO} times its own size. If it is sound, unpack it first.`
        : `${tooLarge("once unpacked", MAX_SNAPSHOT_BYTES).message} ${ONE_MACHINE}`,
    );
  }

  spend(bytes: number): void {
    if (bytes > this.bytes) throw this.exceeded();
    this.bytes -= bytes;
  }

  #measure(json: string): void {
    const outerKeys: number[] = [];
    let keys = 0;
    for (let at = 0; at < json.length; at++) {
      const character = json[at];
      if (character === '"') at = endOfString(json, at);
      else if (character === ",") this.#values--;
      else if (character === "}" || character === "]") keys = outerKeys.pop() ?? 0;
      else if (character === ":" && ++keys > MAX_KEYS) throw tooMany("documents", MAX_DOCUMENTS);
      else if (character === "{" || character === "[") {
        if (outerKeys.push(keys) > MAX_FILE_DEPTH)
          throw new InputError(`it is nested deeper than the limit of ${MAX_FILE_DEPTH} levels, as no snapshot is.`);
        keys = 0;
        this.#values--;
      }
      if (this.#values < 0) throw tooMany("JSON values", MAX_VALUES);
    }
  }

  parse(bytes: Uint8Array): unknown {
    const json = decodeText(bytes);
    if (!/\S/.test(json)) throw new InputError("the file is empty. Copy or export it again.");
    if (!/^\s*[[{]/.test(json)) throw new InputError("this is not JSON. Copy or export it again.");
    const misread = misreadAt(bytes, json);
    if (misread >= 0)
      throw new InputError(
        `line ${lineAt(json, misread)} is in an unknown code page, or mixes encodings. Save the file as UTF-8.`,
      );
    this.#measure(json);
    try {
      return JSON.parse(json);
    } catch (error) {
      throw new InputError(`this is not JSON, or it is cut short${whereInJson(json, error)}. Copy or export it again.`);
    }
  }
}
