// What happens inside a simulated machine: a power supply fails, is replaced, is pulled and is fitted again, and a log fills.
import { loadMachine } from "../../dist/simulator/machines.js";

export const SENSOR = "Soak clock";
export const SUPPLY = "Soak supply";
const LOG_SIZE = 4;
/** In each ten changes the log is cleared twice: before it has wrapped, and after. */
const isCleared = (count) => [0, 3].includes(count % 10);

/** Each changes the supply, and gives the entries that the history owes for that. */
const CHANGES = {
  fail(supply) {
    supply.problem = "health";
    return ["problem_began health"];
  },
  replace(supply) {
    supply.problem = "";
    return [`replaced PSU${supply.serial} PSU${++supply.serial}`, "problem_ended health"];
  },
  pull(supply) {
    supply.problem = "vanished";
    return [`removed PSU${supply.serial}`, "problem_began vanished"];
  },
  fit(supply) {
    supply.problem = "";
    return [`added PSU${++supply.serial}`, "problem_ended vanished"];
  },
};

const link = (path) => ({ "@odata.id": path });

export class Hardware {
  /** The supply's problem after each change, or "" for none. */
  problems = [""];
  /** While this is set, the BMC has not found the supply yet. */
  isListingLate = false;
  #supply = { serial: 1000, problem: "" };
  #changes;
  #thermal;
  #power;
  #log = { entries: [], nextId: 1 };

  /** A part that goes just after an outage is missed only ten minutes later, so a troubled machine keeps its supply. */
  constructor(index, isTroubled) {
    const { fail, replace, pull, fit } = CHANGES;
    this.#changes = isTroubled ? [fail, replace] : [fail, replace, pull, fit];
    this.tree = loadMachine(["failed-drive", "power8"][index % 2]);
    // A fault that only the whole machine reports would rightly give way to the supply's, and come back after it.
    for (const [path, document] of Object.entries(this.tree))
      if (/^\/redfish\/v1\/(Systems|Chassis)\/[^/]+$/.test(path)) document.Status = { State: "Enabled", Health: "OK" };
    this.#thermal = Object.entries(this.tree).find(([path]) => path.endsWith("/Thermal"));
    this.#power = Object.entries(this.tree).find(([path]) => path.endsWith("/Power"));
    this.#addLog(index % 4 < 2);
  }

  /** Some BMCs give the entries in the log's list, and others only links to them. */
  #addLog(isInline) {
    const { tree } = this;
    const manager = tree["/redfish/v1/Managers"].Members[0]["@odata.id"];
    const [services, service] = [`${manager}/LogServices`, `${manager}/LogServices/Soak`];
    const put = (path, type, body) => {
      tree[path] = { ...link(path), "@odata.type": `#${type}.${type}`, Name: type, ...body };
    };
    tree[manager].LogServices = link(services);
    put(services, "LogServiceCollection", { Members: [...(tree[services]?.Members ?? []), link(service)] });
    put(service, "LogService", { Id: "Soak", Entries: link(`${service}/Entries`) });
    put(`${service}/Entries`, "LogEntryCollection", { Members: [], "Members@odata.count": 0 });
    Object.assign(this.#log, { path: `${service}/Entries`, isInline });
  }

  /** The log wraps, and is cleared now and then, after which its ids start again. */
  #writeLog(count) {
    const [log, { tree }] = [this.#log, this];
    if (isCleared(count)) log.nextId = 1;
    const dropped = log.entries.splice(0, log.nextId === 1 ? Infinity : log.entries.length + 1 - LOG_SIZE);
    for (const entry of dropped) delete tree[entry["@odata.id"]];
    const Id = String(log.nextId++);
    const entry = {
      ...link(`${log.path}/${Id}`),
      "@odata.type": "#LogEntry.v1_15_0.LogEntry",
      ...{ Id, Name: "Log entry", Created: new Date().toISOString(), Severity: "OK", Message: `Change ${count}` },
    };
    log.entries.push(entry);
    tree[entry["@odata.id"]] = entry;
    const Members = log.entries.map((one) => (log.isInline ? one : link(one["@odata.id"])));
    tree[log.path] = { ...tree[log.path], Members, "Members@odata.count": Members.length };
    return `log_entry ${entry.Message}`;
  }

  /** Makes the next change. Returns the entries that the history owes for it. */
  change() {
    const count = this.problems.length;
    const owed = this.#changes[(count - 1) % this.#changes.length](this.#supply);
    this.problems.push(this.#supply.problem);
    return [...owed, this.#writeLog(count)];
  }

  #showSupply() {
    const [path, power] = this.#power;
    const { serial, problem } = this.#supply;
    const supply = {
      ...link(`${path}#/PowerSupplies/${power.PowerSupplies.length}`),
      ...{ MemberId: "soak", Name: SUPPLY, SerialNumber: `PSU${serial}`, PowerCapacityWatts: 800 },
      Status: { State: "Enabled", Health: problem === "health" ? "Critical" : "OK" },
    };
    const isListed = problem !== "vanished" && !this.isListingLate;
    this.tree[path] = isListed ? { ...power, PowerSupplies: [...power.PowerSupplies, supply] } : power;
  }

  /** One sensor shows the time as `celsius`, so that a scrape's true age is known without asking the daemon. */
  show(celsius) {
    const [path, thermal] = this.#thermal;
    const [{ MemberId, Status, "@odata.id": id }, ...others] = thermal.Temperatures;
    const clock = { ...link(id), MemberId, Status, Name: SENSOR, ReadingCelsius: celsius };
    this.tree[path] = { ...thermal, Temperatures: [clock, ...others] };
    this.#showSupply();
  }
}
