// Time, memory and the longest pause of opening a support file, with its records repeated 1, 10 and 100 times.
// Usage: node bench/support-files.mjs FILE.xml, where FILE.xml is Dell's hardware inventory.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { importing } from "../dist/files/import.js";

const [, script, file, times] = process.argv;

function measure() {
  const xml = readFileSync(file, "utf8");
  const [start, end] = [xml.indexOf("<Component"), xml.lastIndexOf("</Inventory>")];
  const copies = Array.from({ length: Number(times) }, (_, at) =>
    xml.slice(start, end).replace(/\.(?=\d+[-<:])/g, `.${at}`),
  );
  const bytes = Buffer.from(xml.slice(0, start) + copies.join("") + xml.slice(end));
  const cpuMs = () => Object.values(process.cpuUsage()).reduce((sum, micros) => sum + micros / 1000, 0);
  const [steps, began] = [importing(file, bytes), cpuMs()];
  let [step, pause] = [{ done: false }, 0];
  while (!step.done) {
    const before = cpuMs();
    step = steps.next();
    pause = Math.max(pause, cpuMs() - before);
  }
  const cells = [
    `${times}×`,
    `${(bytes.length / 1e6).toFixed(1)} MB`,
    step.value.documents.size,
    `${Math.round(cpuMs() - began)} ms`,
    `${Math.round(pause)} ms`,
    `${Math.round(process.resourceUsage().maxRSS / 1024)} MiB`,
  ];
  console.log(`| ${cells.join(" | ")} |`);
}

if (times) measure();
else {
  console.log("| Records | Size | Documents | CPU time | Longest step | Peak memory |\n|---|---|---|---|---|---|");
  for (const count of ["1", "10", "100"]) execFileSync(process.execPath, [script, file, count], { stdio: "inherit" });
}
