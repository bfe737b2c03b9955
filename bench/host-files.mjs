// Time and memory of opening an nvidia-bug-report of the usual size, of ten times that, and of texts made to be slow.
// Usage: node bench/host-files.mjs
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { importing } from "../dist/files/import.js";

const sample = (name) => readFileSync(new URL(`../testdata/support/${name}`, import.meta.url), "utf8");
const section = (text) => `${"_".repeat(44)}\n\n${text}\n`;
const filled = (text, megabytes) => text.repeat((megabytes * 1e6) / text.length);

function report(times) {
  const copies = (text) =>
    Array.from({ length: 4 * times }, (_, at) => text.replace(/0000(?=:\w\w:)/g, String(at).padStart(4, "0"))).join("");
  const dump = filled(`a0:${" 00".repeat(16)}\n`, 3 * times);
  const log = filled("[ 91.5] NVRM: Xid (PCI:0000:17:00): 13, pid=812, name=train, Graphics Exception\n", times);
  return [
    "Start of NVIDIA bug report log file.",
    `/usr/bin/lspci -nnDvvvxxxx\n${copies(sample("lspci.txt"))}${dump}`,
    `/usr/sbin/dmidecode\n${sample("dmidecode.txt")}`,
    `dmesg:\n${log}`,
    `/usr/bin/nvidia-smi --query\n${copies(sample("nvidia-smi.txt"))}`,
    "End of NVIDIA bug report log file.",
  ]
    .map(section)
    .join("");
}

const TOOLS = ["dmidecode.txt", "lspci.txt", "nvidia-smi.txt", "smartctl-ata.txt"].map(sample).join("");
/** Every reader is run on these long runs of what its patterns repeat. */
const runs = (times) =>
  TOOLS +
  [" ", "\n", "0", "_", "0:", "NVRM: ", "\n a", `\n${"a".repeat(390)}`].map((run) => filled(run, times / 2)).join("\n");

const TEXTS = { Report: report, "Long runs": runs };
const [, script, kind, times] = process.argv;

function measure() {
  const bytes = Buffer.from(TEXTS[kind](Number(times)));
  const cpuMs = () => Object.values(process.cpuUsage()).reduce((sum, micros) => sum + micros / 1000, 0);
  const [steps, began] = [importing(kind, bytes), cpuMs()];
  let pause = 0;
  for (let done = false; !done; ) {
    const before = cpuMs();
    done = steps.next().done;
    pause = Math.max(pause, cpuMs() - before);
  }
  const [size, memory] = [(bytes.length / 1e6).toFixed(1), Math.round(process.resourceUsage().maxRSS / 1024)];
  console.log(
    `| ${kind}, ${times}× | ${size} MB | ${Math.round(cpuMs() - began)} ms | ${Math.round(pause)} ms | ${memory} MiB |`,
  );
}

if (times) measure();
else {
  console.log("| Text | Size | CPU time | Longest step | Peak memory |\n|---|--:|--:|--:|--:|");
  for (const name of Object.keys(TEXTS))
    for (const count of ["1", "10"]) execFileSync(process.execPath, [script, name, count], { stdio: "inherit" });
}
