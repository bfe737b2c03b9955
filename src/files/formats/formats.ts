/** The support files that can be opened. The first format that recognizes a set of files reads it. */
import { DELL_INVENTORY, DELL_SUPPORTASSIST } from "./dell/dell.ts";
import type { Format } from "./format.ts";

export const FORMATS: readonly Format[] = [DELL_SUPPORTASSIST, DELL_INVENTORY];
