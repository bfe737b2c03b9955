/** What a snapshot holds, beside its documents, when it was made from a support file. */

/** A section that the file should have and that is missing, cut short or unreadable. */
export interface Gap {
  /** Such as "dmidecode" or "lifecycle log". */
  readonly section: string;
  /** A whole sentence that names the section: "The dmidecode section is missing, so processors and memory are not listed." */
  readonly message: string;
}

/** A file that an importer read. */
export interface OriginalFile {
  readonly name: string;
  /** Its text with secrets masked, as UTF-8, gzipped, in base64. */
  readonly gzip: string;
}
