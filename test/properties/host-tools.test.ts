import fc from "fast-check";
import { expect } from "vitest";
import { importSnapshot } from "../../src/files/import.ts";
import { analyze } from "../../src/inventory/analyze.ts";
import { BUILTIN_PCI_NAMES } from "../../src/inventory/pci-names.ts";
import { bugReport, sample, unraidFiles } from "../support/host-files.ts";
import { tarOf } from "../support/tar.ts";
import { BUILTIN_RULES, metricsOf } from "../support/trees.ts";
import { damaged, holds, textOf, unlessRefused } from "./support.ts";

const odd = textOf(
  [" ", "\t", "\n", ":", "-1", "0", "9".repeat(30), "N/A", "ff", "__proto__", "{", '"', "GPU ", "x16"],
  4,
);

/** `text` with lines dropped, repeated elsewhere, or given another end. */
const edited = (text) =>
  fc.array(fc.tuple(fc.nat(999), fc.nat(999), fc.nat(2), odd), { maxLength: 12 }).map((edits) => {
    const lines = text.split("\n");
    for (const [first, second, how, end] of edits) {
      const at = first % lines.length;
      if (how === 0) lines[at] = "";
      else if (how === 1) lines.splice(at, 0, lines[second % lines.length]);
      else lines[at] = lines[at].slice(0, lines[at].lastIndexOf(" ") + 1) + end;
    }
    return lines.join("\n");
  });

function opensOrIsRefused(bytes) {
  const snapshot = unlessRefused(() => importSnapshot("ticket", bytes));
  if (!snapshot) return;
  const { hardware } = analyze(snapshot, BUILTIN_PCI_NAMES, BUILTIN_RULES);
  expect(JSON.stringify(hardware)).not.toMatch(/NaN|undefined|\[object/);
  expect(String(metricsOf(snapshot))).not.toMatch(/ (NaN|undefined)$/m);
}

const report = bugReport({
  dmesg: (text) => `${text}\nJan  5 10:00:00 a kernel: NVRM: Xid (PCI:0000:17:00): 79, pid=1, gone`,
});
const TOOLS = [
  "dmidecode.txt",
  "lspci.txt",
  "nvidia-smi.txt",
  "smartctl-ata.txt",
  "smartctl-scsi.txt",
  "smartctl-nvme.txt",
  "smartctl-nvme.json",
];

for (const [name, text] of [...TOOLS.map((tool) => [tool, sample(tool)]), ["nvidia-bug-report.log", report]])
  holds(
    `a damaged ${name} opens or is refused`,
    30,
    [
      fc.oneof(
        edited(text).map((one) => Buffer.from(one)),
        damaged(Buffer.from(text)),
      ),
    ],
    opensOrIsRefused,
  );

const unraid = Object.fromEntries(Object.entries(unraidFiles()).map(([name, text]) => [name, edited(text)]));
holds("damaged Unraid diagnostics open or are refused", 30, [fc.record(unraid)], (files) =>
  opensOrIsRefused(tarOf(files)),
);

holds(
  "a cut never gives a healthy machine a problem",
  40,
  [fc.integer({ min: 200, max: bugReport().length - 40 })],
  (length) => {
    const snapshot = importSnapshot("ticket", Buffer.from(bugReport().slice(0, length)));
    expect(analyze(snapshot, BUILTIN_PCI_NAMES, BUILTIN_RULES).problems).toEqual([]);
    expect(snapshot.gaps.map(({ section }) => section)).toContain("nvidia-bug-report");
  },
);
