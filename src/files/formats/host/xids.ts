/** What the NVIDIA driver's Xid numbers mean. The numbers are those of nverror.h in NVIDIA's open kernel modules. */
import type { Health } from "../tree-builder.ts";

export interface Xid {
  readonly meaning: string;
  /** OK for an event that a program or the driver usually causes, which says nothing against the GPU. */
  readonly severity: Health;
}

export const FELL_OFF_THE_BUS = 79;

const XIDS: readonly (readonly [codes: readonly number[], severity: Health, meaning: string])[] = [
  [[8], "OK", "the GPU stopped processing a program's work"],
  [[11, 25, 32], "OK", "a program or the driver sent a corrupt command stream"],
  [[13, 69], "OK", "a program caused an exception in the graphics engine"],
  [[31], "OK", "a program used a bad memory address"],
  [[38], "OK", "the driver's firmware had an error"],
  [[43], "OK", "a program was stopped after a fault of its own"],
  [[44, 109], "OK", "a switch between programs failed or timed out"],
  [[45], "OK", "a program's work was cleaned up after it was stopped"],
  [[56], "OK", "the display engine had an error"],
  [[68], "OK", "the video decoder had an exception"],
  [[93], "OK", "the InfoROM was written to more often than its limit allows"],
  [[121], "OK", "an error on the link to the CPU was corrected"],
  [[137], "OK", "a program made a forbidden access over NVLink"],
  [[54], "Warning", "the GPU's auxiliary power is not connected"],
  [[61], "Warning", "a microcontroller in the GPU hit a breakpoint"],
  [[63], "Warning", "faulty memory was marked to be retired or remapped"],
  [[74], "Warning", "an NVLink had an error"],
  [[80], "Warning", "data reached the GPU corrupted"],
  [[92], "Warning", "single-bit ECC errors came at a high rate"],
  [[94], "Warning", "an uncorrectable memory error was contained to one program"],
  [[119], "Warning", "the GPU's system processor (GSP) did not answer in time"],
  [[120], "Warning", "the GPU's system processor (GSP) had an error"],
  [[122, 123, 124, 125], "Warning", "the GPU's flash memory could not be read or written"],
  [[136], "Warning", "an NVLink failed to train"],
  [[144, 145, 146, 147, 148, 149, 150], "Warning", "an NVLink had an error"],
  [[154], "Warning", "the driver changed the recovery action that the GPU needs"],
  [[48], "Critical", "memory had a double-bit ECC error"],
  [[62], "Critical", "a microcontroller in the GPU halted"],
  [[64], "Critical", "faulty memory could not be retired or remapped"],
  [[FELL_OFF_THE_BUS], "Critical", "the GPU fell off the bus"],
  [[95], "Critical", "an uncorrectable memory error could not be contained"],
  [[110], "Critical", "the GPU had a security fault"],
  [[140], "Critical", "the GPU did not recover from an ECC error"],
  [[143], "Critical", "the GPU failed to initialize"],
];

const BY_CODE = new Map(
  XIDS.flatMap(([codes, severity, meaning]) => codes.map((code) => [code, { meaning, severity }])),
);

/** `detail` is the rest of the kernel's line, in which some events say that they are harmless. */
export function xidOf(code: number, detail: string): Xid {
  const known = BY_CODE.get(code) ?? { meaning: "an event that is not in the table of Xids", severity: "OK" };
  const isHarmless =
    (code >= 144 && code <= 150 && /\bNon-?fatal\b/i.test(detail)) || (code === 154 && /to 0x0 \(None\)/.test(detail));
  return isHarmless ? { ...known, severity: "OK" } : known;
}
