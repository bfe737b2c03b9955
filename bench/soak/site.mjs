// The simulated BMCs of a soak, and the files that tell a daemon about them.
import { randomUUID } from "node:crypto";
import { mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startSimulator } from "../../dist/simulator/bmc.js";
import { configFor } from "../daemon.mjs";
import { Hardware } from "./hardware.mjs";

export const ADMIN_TOKEN = randomUUID();
/** The clock's sensor must stay at a possible temperature, or its reading is dropped as a placeholder. */
const FIRST_CELSIUS = 20;
const MS_PER_DEGREE = 100_000;
const TICK_MS = 100;

/** `isTroubled` tells by its index whether a BMC will have outages. */
export async function startSite(count, isTroubled = () => false) {
  const folder = mkdtempSync(join(tmpdir(), "hw-exporter-soak-"));
  // It must not throw before the listener that kills a daemon, which may still be writing here.
  process.on("exit", () => {
    try {
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    } catch {
      console.error(`${folder} is left behind.`);
    }
  });
  const machines = Array.from({ length: count }, (_, index) => new Hardware(index, isTroubled(index)));
  const start = performance.now();
  const tick = () => {
    for (const hardware of machines)
      hardware.show(FIRST_CELSIUS + Math.round(performance.now() - start) / MS_PER_DEGREE);
  };
  tick();
  const timer = setInterval(tick, TICK_MS);

  function write(name, text) {
    writeFileSync(join(folder, "draft"), text);
    renameSync(join(folder, "draft"), join(folder, name));
    return join(folder, name);
  }

  const nodes = [];
  for (const [index, hardware] of machines.entries()) {
    const bmc = await startSimulator(hardware.tree, { keepLog: false, password: `first-${index}-pw` });
    const name = `node${index}`;
    const savePassword = () => write(`${name}.password`, `${bmc.password}\n`);
    nodes.push({
      name,
      index,
      bmc,
      hardware,
      isTroubled: isTroubled(index),
      savePassword,
      passwordFile: savePassword(),
    });
  }

  return {
    nodes,
    stateDir: join(folder, "state"),
    forwardFile: join(folder, "events.jsonl"),
    /** The seconds from when the sensor showed `reading` to `time`. */
    ageOf: (reading, time) => (time - start - (reading - FIRST_CELSIUS) * MS_PER_DEGREE) / 1000,
    /** Gives the file's path. `own` gives a node's own settings. */
    writeConfig(defaults, own = () => ({})) {
      const auth = ({ name, passwordFile }) => [name, { username: "monitor", password_file: passwordFile }];
      const base = configFor([], defaults);
      const config = {
        ...base,
        state_dir: "state",
        admin: { token: ADMIN_TOKEN },
        forward: { file: "events.jsonl" },
        auths: { ...base.auths, ...Object.fromEntries(nodes.map(auth)) },
        targets: nodes.map((node) => ({ name: node.name, address: node.bmc.url, auth: node.name, ...own(node) })),
      };
      return write("config.yml", JSON.stringify(config));
    },
    async close() {
      clearInterval(timer);
      await Promise.all(nodes.map(({ bmc }) => bmc.close()));
    },
  };
}
