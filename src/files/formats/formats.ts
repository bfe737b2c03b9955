/** The support files that can be opened. The first format that recognizes a set of files reads it. */
import type { Format } from "./format.ts";

export const FORMATS: readonly Format[] = [];
