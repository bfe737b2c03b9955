/** The support files that can be opened. The first format that recognizes a set of files reads it. */
import { DELL_INVENTORY, DELL_SUPPORTASSIST } from "./dell/dell.ts";
import type { Format } from "./format.ts";
import { NVIDIA_BUG_REPORT } from "./nvidia-bug-report.ts";
import { TOOL_OUTPUT } from "./tool-output.ts";
import { UNRAID } from "./unraid.ts";

export const FORMATS: readonly Format[] = [DELL_SUPPORTASSIST, DELL_INVENTORY, UNRAID, NVIDIA_BUG_REPORT, TOOL_OUTPUT];
