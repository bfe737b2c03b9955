/** Reads the processors from /proc/cpuinfo or `lscpu`, for a file that has no dmidecode of them. */
import type { Steps } from "../../../snapshot/pace.ts";
import { eachLine, fieldOf, leadingNumber } from "./lines.ts";

export interface Cpu {
  readonly manufacturer: string | undefined;
  readonly model: string | undefined;
  readonly cores: number | undefined;
  readonly threads: number | undefined;
}

const MAX_SOCKETS = 256;

export function* readCpuinfo(text: string): Steps<Cpu[]> {
  const sockets = new Map<string, Cpu>();
  const fields = new Map<string, string>();
  yield* eachLine(text, (line) => {
    const [name = "", value = ""] = fieldOf(line) ?? [];
    if (/^(vendor_id|model name|physical id|siblings)$/.test(name)) fields.set(name, value);
    // The kernel prints it after the other four.
    if (name === "cpu cores" && sockets.size < MAX_SOCKETS)
      sockets.set(fields.get("physical id") ?? "", {
        manufacturer: fields.get("vendor_id"),
        model: fields.get("model name"),
        cores: leadingNumber(value),
        threads: leadingNumber(fields.get("siblings")),
      });
  });
  return [...sockets.values()];
}

export function* readLscpu(text: string): Steps<Cpu[]> {
  const fields = new Map<string, string>();
  yield* eachLine(text, (line) => {
    const field = fieldOf(line);
    if (field && !fields.has(field[0])) fields.set(...field);
  });
  const sockets = Math.min(Math.floor(leadingNumber(fields.get("Socket(s)")) ?? 0), MAX_SOCKETS);
  const threads = leadingNumber(fields.get("CPU(s)"));
  return Array.from({ length: sockets }, () => ({
    manufacturer: fields.get("Vendor ID"),
    model: fields.get("Model name"),
    cores: leadingNumber(fields.get("Core(s) per socket")),
    threads: threads && Math.floor(threads / sockets),
  }));
}
