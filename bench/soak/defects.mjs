// Breaks the daemon on purpose, to show that the soak's checks can fail. `--defect` loads it into the daemon's process.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { LoginGuard } from "../../dist/collectors/login-guard.js";
import { RedfishCollector } from "../../dist/collectors/redfish/collector.js";
import { Transport } from "../../dist/collectors/redfish/http/transport.js";
import { NO_PAST } from "../../dist/diagnosis/past.js";
import { Fleet } from "../../dist/fleet/fleet.js";
import { FileDestination } from "../../dist/fleet/forward/file.js";
import { Journal } from "../../dist/fleet/history/journal.js";
import { Judge } from "../../dist/fleet/history/judge.js";
import { Recorder } from "../../dist/fleet/history/recorder.js";
import { Target } from "../../dist/fleet/target.js";

/** Replaces a method with `instead(original, self, ...args)`. */
function patch(object, name, instead) {
  const original = object[name];
  object[name] = function (...args) {
    return instead((...own) => original.apply(this, own.length > 0 ? own : args), this, ...args);
  };
}

/** Changes refreshes once the soak's start, which needs every target up, is over. */
function spoilRefreshes(instead) {
  const counts = new WeakMap();
  let isLate = false;
  patch(RedfishCollector.prototype, "refresh", (refresh, collector) => {
    counts.set(collector, (counts.get(collector) ?? 0) + 1);
    isLate ||= counts.get(collector) > 15;
    return isLate ? instead(refresh) : refresh();
  });
}

/** Changes what is recorded of the third change of each machine. */
function spoilEntries(instead) {
  patch(Journal.prototype, "record", (record, _, target, entries, memory) =>
    record(
      target,
      entries.flatMap((entry) => (entry.message === "Change 3" ? instead(entry) : entry)),
      memory,
    ),
  );
}

const never = () => new Promise(() => {});
const kept = [];

export const DEFECTS = {
  leaks: () =>
    spoilRefreshes((refresh) => {
      kept.push(
        new Array(20_000).fill(0.5),
        setTimeout(() => {}, 3_600_000),
        fs.openSync(process.execPath),
      );
      return refresh();
    }),
  "stale-series": () => Object.defineProperty(Target.prototype, "isFresh", { get: () => true }),
  "extra-logins": () =>
    patch(Transport.prototype, "send", (send, _, { method }) =>
      method === "POST"
        ? send()
            .then(() => send())
            .then(() => send())
        : send(),
    ),
  "no-lock-out-wait": () => patch(LoginGuard.prototype, "check", () => {}),
  throws: () => spoilRefreshes((refresh) => (Math.random() < 0.1 ? Promise.reject(new Error("a defect")) : refresh())),
  stall: () => spoilRefreshes(never),
  "slow-stop": () => patch(Fleet.prototype, "stop", (stop) => stop().then(never)),
  "forgets-problems": () => patch(Recorder.prototype, "resume", (resume) => resume() && NO_PAST),
  "no-grace-time": () => patch(Judge.prototype, "noteOutage", () => {}),
  "loses-entries": () => spoilEntries(() => []),
  "doubles-entries": () => spoilEntries((entry) => [entry, entry]),
  "forwards-twice": () => patch(FileDestination.prototype, "send", (send) => send().then(() => send())),
  "writes-in-place"() {
    patch(fs.promises, "open", (open, _, file) => open(file.replace(/\.tmp$/, ""), "w"));
    patch(fs.promises, "rename", async () => {});
    syncBuiltinESMExports();
  },
};

for (const name of new URL(import.meta.url).searchParams.getAll("defect")) DEFECTS[name]();
