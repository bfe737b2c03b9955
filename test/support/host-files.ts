/** The tools' outputs of one invented server, alone and inside the support files that hold them. */
import { readFileSync } from "node:fs";

export const sample = (name) => readFileSync(new URL(`../../testdata/support/${name}`, import.meta.url), "utf8");

export const GPU_UUID = "GPU-0a1b2c3d-1111-4222-8333-944455566677";

const SECTIONS = {
  start: "Start of NVIDIA bug report log file.\n\nuname: Linux trainer-kestrel 6.8.0 x86_64",
  power: "*** /sys/power/state\n*** ls: -r--r--r-- 1 root root 0 2025-01-07 09:30:00.1 +0800 /sys/power/state\nmem",
  lspci: `/usr/bin/lspci -nnDvvvxxxx\n\n${sample("lspci.txt")}`,
  dmidecode: `/usr/sbin/dmidecode\n\n${sample("dmidecode.txt")}`,
  logs: "Scanning kernel log files for NVIDIA kernel messages:",
  dmesg: "dmesg:\n\n[    0.000000] Linux version 6.8.0",
  cpuinfo: "*** /proc/cpuinfo\nmodel name\t: Example CPU\nphysical id\t: 0\nsiblings\t: 8\ncpu cores\t: 4",
  information: `*** /proc/driver/nvidia/./gpus/0000:17:00.0/information\nModel: \t\t NVIDIA A100-PCIE-40GB\nGPU UUID: \t ${GPU_UUID}\nVideo BIOS: \t ??.??.??.??.??\nBus Location: \t 0000:17:00.0`,
  smi: `/usr/bin/nvidia-smi --query\n${sample("nvidia-smi.txt")}
/usr/bin/nvidia-smi nvlink --errorcounters\n\nGPU 0: NVIDIA A100-PCIE-40GB (UUID: ${GPU_UUID})\n\t Link 0: Replay Errors: 3\n\t Link 0: Recovery Errors: 0\n\t Link 0: CRC Errors: 5\n\n/usr/bin/nvidia-smi nvlink --status\n\nGPU 0: NVIDIA A100-PCIE-40GB (UUID: ${GPU_UUID})\n\t Link 0: 25 GB/s`,
  end: "End of NVIDIA bug report log file.",
};

/** `edits` has a function for each section to change. */
export const bugReport = (edits = {}) =>
  Object.entries(SECTIONS)
    .map(([name, text]) => `${"_".repeat(44)}\n\n${edits[name]?.(text) ?? text}\n\n`)
    .join("");

const records = (type) =>
  sample("dmidecode.txt")
    .split("\n\n")
    .filter((record) => record.includes(`DMI type ${type},`))
    .join("\n\n");

/** By path. A file in `more` that is undefined is left out. */
export const unraidFiles = (more = {}) =>
  Object.fromEntries(
    Object.entries({
      "unraid-6.12.10.txt": "6.12.10\n",
      "system/motherboard.txt": ` Example Systems - XB-12\n${records(0).replace(/^Handle.*\n/, "")}\n`,
      "system/meminfo.txt": `MemTotal:       65536000 kB\n# dmidecode 3.4\n\n${records(17).replace("Type: Other", "Type: Flash")}\n`,
      "system/lscpu.txt":
        "CPU(s):   16\nVendor ID:   AuthenticAMD\n  Model name:  Example CPU\n    Core(s) per socket: 8\n    Socket(s):  1\n",
      "system/lspci.txt":
        "02:00.0 Ethernet controller [0200]: Intel Corporation I210 Gigabit Network Connection [8086:1533] (rev 03)\n\tKernel driver in use: igb\n",
      "smart/HD8000_ZA1F7K2M-20250107-0930 parity (sdb).txt": sample("smartctl-ata.txt"),
      "smart/NV3840_S64HNE0R5-20250107-0930 cache (nvme0).txt": sample("smartctl-nvme.txt"),
      "smart/Stick_4C53-0-0-20250107-0930 flash (sda).txt": "smartctl 7.4 2023-08-01\n\n/dev/sda: Unknown USB bridge\n",
      ...more,
    })
      .filter(([, text]) => text !== undefined)
      .map(([name, text]) => [`tower-diagnostics-20250107-0930/${name}`, text.replaceAll("\n", "\r\n")]),
  );
