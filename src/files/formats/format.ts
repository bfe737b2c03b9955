/** What an importer is given, and what it gives back. */
import type { Resource } from "../../snapshot/json.ts";
import type { Steps } from "../../snapshot/pace.ts";
import type { Gap } from "../../snapshot/support-file.ts";

export type { Gap };

/** One text file: the bare file, a file in a folder, or a member of an archive at any depth. */
export interface TextFile {
  /** From the top, with forward slashes. An archive in an archive counts as a folder. A bare file's name is "". */
  readonly name: string;
  /** The start of the text, from its first 16 KiB, to recognize it by. */
  readonly head: string;
  /**
   * The whole text, whatever its encoding, with LF for every line end and with secrets masked. The first call unpacks it.
   * The raw package keeps exactly the files on which this was called, so call it on every file that the result depends on.
   */
  text(): string;
}

export interface Imported {
  /** Standard Redfish documents by path. See TreeBuilder. */
  readonly tree: Resource;
  readonly gaps: readonly Gap[];
  /** When the file was made, in ms, if it says. */
  readonly collectedAt?: number | undefined;
}

export interface Format {
  /** A stable word: the snapshot's `protocol`. */
  readonly id: string;
  /** For the message that lists what is read. */
  readonly name: string;
  /** By content, and cheaply: from each file's `head`. */
  recognizes(files: readonly TextFile[]): boolean;
  /** Yields every few milliseconds of work. Throws an InputError only when nothing at all can be read. */
  read(files: readonly TextFile[]): Steps<Imported>;
}
