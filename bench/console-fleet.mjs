// A daemon whose API lists a large fleet. It crawls the test machines, and each listed target is a copy of one of them
// with its own name, labels, serial numbers and part index. So the fleet is there in seconds, and no crawl competes.
import { pino } from "pino";
import { configFrom } from "../dist/config/config.js";
import { Recorder } from "../dist/fleet/history/recorder.js";
import { parseYaml } from "../dist/input/yaml.js";
import { startDaemon } from "../dist/server/daemon.js";
import { startSimulator } from "../dist/simulator/bmc.js";
import { loadMachine, MACHINES } from "../dist/simulator/machines.js";
import { ADMIN_TOKEN, configFor } from "./daemon.mjs";

const count = Number(process.argv[2]);
const bmcs = await Promise.all(MACHINES.map((name) => startSimulator(loadMachine(name), { keepLog: false })));
const spec = { ...configFor(bmcs, { interval: "1h", max_age: "3h" }), admin: { token: ADMIN_TOKEN } };
const config = configFrom(parseYaml("bench", JSON.stringify(spec)), {});
const { url, fleet } = await startDaemon({ config, log: pino({ level: "silent" }) });
const crawled = fleet.all();
await Promise.all(crawled.map((target) => target.crawlNow()));
const hasProblem = ({ summary }) => summary.diagnosis.problems.length > 0;
const [unwell, well] = [crawled.filter(hasProblem), crawled.filter((target) => !hasProblem(target))];

/** One machine in 25 has a problem, one BMC in 50 is dead, and one machine in 7 has older system firmware. */
function copyOf(index) {
  const models = index % 25 === 3 ? unwell : well;
  const model = models[index % models.length];
  const name = `node${index}`;
  const memory = fleet.journal.memoryOf(model.config.name);
  for (const part of memory.baseline.parts) {
    part.serial &&= `${part.serial}-${index}`;
    if (part.kind === "firmware" && index % 7 === 0) part.firmware = "0.9";
  }
  fleet.journal.record(`copy of ${name}`, [], memory);
  const recorder = new Recorder(fleet.journal, `copy of ${name}`, memory.origin);
  const isDead = index % 50 === 49;
  const { snapshot, summary, published, crawls } = model;
  return {
    recorder,
    config: {
      ...model.config,
      name,
      labels: { rack: `r${Math.floor(index / 40)}`, site: `site${Math.floor(index / 1000)}` },
    },
    snapshot,
    summary,
    published,
    crawls,
    isFresh: true,
    up: !isDead,
    lastError: isDead
      ? { reason: "timeout", message: "the BMC does not answer", details: { cure: "Check its network." } }
      : undefined,
    get partIndex() {
      return recorder.partIndex;
    },
    knownParts: () => recorder.knownParts(),
  };
}

function heapUsed() {
  gc();
  return process.memoryUsage().heapUsed;
}

const copies = Array.from({ length: count }, (_, index) => copyOf(index));
const before = heapUsed();
for (const { recorder } of copies) recorder.resume();
const indexBytes = (heapUsed() - before) / count;
fleet.all = () => [...copies];
const last = copies.at(-1);
process.on("disconnect", () => process.exit());
process.send({ url, indexBytes, serial: last.knownParts().findLast(({ kind }) => kind === "power_supply").serial });
