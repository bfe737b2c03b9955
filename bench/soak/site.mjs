// The simulated BMCs of a soak, and the files that tell a daemon about them.
import { mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startSimulator } from "../../dist/simulator/bmc.js";
import { loadMachine } from "../../dist/simulator/machines.js";
import { configFor } from "../daemon.mjs";

export const SENSOR = "Soak clock";
const TICK_MS = 100;

/** Makes a sensor show the seconds since `start`, so that a scrape's true age is known without asking the daemon. */
function showTime(tree, start) {
  const [path, thermal] = Object.entries(tree).find(([at]) => at.endsWith("/Thermal"));
  const [first, ...others] = thermal.Temperatures;
  const ReadingCelsius = 1 + Math.round(performance.now() - start) / 1000;
  tree[path] = { ...thermal, Temperatures: [{ ...first, Name: SENSOR, ReadingCelsius }, ...others] };
}

export async function startSite(count) {
  const folder = mkdtempSync(join(tmpdir(), "hw-exporter-soak-"));
  // It must not throw before the listener that kills a daemon, which may still be writing here.
  process.on("exit", () => {
    try {
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    } catch {
      console.error(`${folder} is left behind.`);
    }
  });
  const trees = ["failed-drive", "power8"].map((machine) => loadMachine(machine));
  const start = performance.now();
  const tick = () => {
    for (const tree of trees) showTime(tree, start);
  };
  tick();
  const timer = setInterval(tick, TICK_MS);

  function write(name, text) {
    writeFileSync(join(folder, "draft"), text);
    renameSync(join(folder, "draft"), join(folder, name));
    return join(folder, name);
  }

  const nodes = [];
  for (let index = 0; index < count; index++) {
    const bmc = await startSimulator(trees[index % trees.length], { keepLog: false, password: `first-${index}-pw` });
    const name = `node${index}`;
    const savePassword = () => write(`${name}.password`, `${bmc.password}\n`);
    nodes.push({ name, index, bmc, isTroubled: index % 3 === 0, savePassword, passwordFile: savePassword() });
  }

  return {
    nodes,
    stateDir: join(folder, "state"),
    /** The seconds from when the sensor showed `reading` to `time`. */
    ageOf: (reading, time) => (time - start) / 1000 - (reading - 1),
    /** Gives the file's path. `own` gives a node's own settings. */
    writeConfig(defaults, own = () => ({})) {
      const auth = ({ name, passwordFile }) => [name, { username: "monitor", password_file: passwordFile }];
      const base = configFor([], defaults);
      const config = {
        ...base,
        state_dir: "state",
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
