/** The IPMI collector: decides what to ask one BMC, and keeps what it answered. */

import type { ClientOutput } from "../../snapshot/client-output.ts";
import { type StoredDocument, storeDocument } from "../../snapshot/document.ts";
import { ROOT } from "../../snapshot/paths.ts";
import type { FetchError, Snapshot } from "../../snapshot/snapshot.ts";
import type { Collector, CollectorOptions, IpmiSettings, Progress } from "../collector.ts";
import { asCollectError, CollectError } from "../errors.ts";
import { IpmiClient } from "./client.ts";
import { isRefused } from "./failures.ts";
import { frusIn } from "./frus.ts";
import { type Ask, logInfoIn, readLog } from "./log-reader.ts";
import { bytesOf, COMMANDS } from "./output.ts";
import { SENSORS, SYSTEM } from "./parts.ts";
import { cacheOf, dumpAsText, recordsIn } from "./records.ts";
import { sensorsIn } from "./sensors.ts";
import { LOG, treeFrom } from "./tree.ts";

/** Not every BMC has these. One that is refused waits for the next discovery. */
const OPTIONAL: readonly string[] = [COMMANDS.recordsInfo, COMMANDS.logInfo, COMMANDS.power];
/** After a walk through a long log, and after a failed read of the log or the FRUs. */
const RETRY_DELAY_MS = 10 * 60_000;

type Output = Record<string, string>;

/** The number of records, and unless they are of no use the times of the last addition and erasure. */
function recordsStamp(output: ClientOutput, withTimes: boolean): string {
  const info = bytesOf(output[COMMANDS.recordsInfo]);
  return info.toString("hex", 1, 3) + (withTimes ? info.toString("hex", 5, 13) : "");
}

export class IpmiCollector implements Collector {
  readonly #options: CollectorOptions;
  readonly #now: () => number;
  readonly #client: IpmiClient;
  readonly #refused = new Set<string>();
  /** By path: parts of the tree that could not be read, though the rest was. */
  readonly #errors = new Map<string, FetchError>();
  /** By path: when such a part may be asked for again. */
  readonly #nextReadAt = new Map<string, number>();
  #output: ClientOutput;
  #documents: Snapshot["documents"];
  #trustsTimes = true;
  #lastCrawl: Promise<unknown> = Promise.resolve();

  constructor({ seed, ...options }: CollectorOptions, settings: IpmiSettings) {
    this.#options = options;
    this.#now = options.now ?? Date.now;
    this.#client = new IpmiClient(options, settings, seed !== undefined);
    this.#output = seed?.clientOutput ?? {};
    this.#documents = seed?.documents ?? new Map();
  }

  readonly #ask: Ask = async (script) => (await this.#client.run(script)).printed;

  #recordFailure(path: string, error: CollectError): void {
    this.#errors.set(path, { path: ROOT + path, reason: error.reason, message: error.message });
    this.#options.onError?.(ROOT + path, error);
  }

  async #readRecords(output: Output): Promise<void> {
    const commands = [COMMANDS.controller, COMMANDS.recordsInfo, COMMANDS.records];
    const { printed, dump, stderr } = await this.#client.run({ commands, isLong: true });
    const records = dumpAsText(dump ?? Buffer.alloc(0));
    // ipmitool ends the dump at a record that it cannot get. Known sensors after it must not seem to have been removed.
    const isPartial = /Get SDR \w+ command failed/.test(stderr);
    const fewest = Math.max(1, isPartial ? recordsIn(output[COMMANDS.records]).length : 0);
    const incomplete = new CollectError("bad_reply", "the BMC did not give all its sensor records", {
      cure: "It may still be starting. If this goes on, raise ipmi.privilege, or restart the BMC.",
    });
    if (recordsIn(records).length < fewest) throw incomplete;
    if (isPartial) this.#recordFailure(SENSORS, incomplete);
    else this.#errors.delete(SENSORS);
    for (const command of commands) output[command] = printed.get(command) ?? "";
    output[COMMANDS.records] = records;
  }

  async #readSensors(output: Output, withThresholds: boolean): Promise<void> {
    // Straight after the records, their stamp must stay the one that was read with them.
    const optional = OPTIONAL.filter(
      (command) => !this.#refused.has(command) && !(withThresholds && command === COMMANDS.recordsInfo),
    );
    const commands = [
      COMMANDS.chassis,
      COMMANDS.readings,
      ...optional,
      ...(withThresholds ? [COMMANDS.thresholds] : []),
    ];
    const cache = cacheOf(output[COMMANDS.records]);
    const { printed, stderr } = await this.#client.run({ commands, cache, isLong: withThresholds });
    for (const command of commands) {
      const text = printed.get(command) ?? "";
      if (optional.includes(command) && isRefused(command, stderr)) this.#refused.add(command);
      // A stamp that is missing once says nothing, but a reading that is missing must not stay.
      if (text !== "" || (command !== COMMANDS.recordsInfo && command !== COMMANDS.logInfo)) output[command] = text;
    }
    if (sensorsIn(output, false).length === 0)
      throw new CollectError("bad_reply", "ipmitool listed no sensors", { cure: "Use ipmitool 1.8.18 or later." });
  }

  /** A failure here costs that part alone. */
  async #tryReading(path: string, read: () => Promise<void>): Promise<void> {
    if (this.#now() < (this.#nextReadAt.get(path) ?? 0)) return;
    try {
      await read();
      this.#errors.delete(path);
    } catch (thrown) {
      const error = asCollectError(thrown);
      if (error.reason === "canceled" || error.reason === "auth") throw error;
      this.#recordFailure(path, error);
      this.#nextReadAt.set(path, this.#now() + RETRY_DELAY_MS);
    }
  }

  /** In a session of its own, since a damaged FRU can crash ipmitool. */
  #readFrus(output: Output): Promise<void> {
    return this.#tryReading(SYSTEM, async () => {
      const printed = (await this.#ask({ commands: [COMMANDS.frus], isLong: true })).get(COMMANDS.frus) ?? "";
      if (frusIn(printed).length === 0 && frusIn(output[COMMANDS.frus]).length > 0)
        throw new CollectError("bad_reply", "the BMC did not give its FRU data");
      output[COMMANDS.frus] = printed;
    });
  }

  /** The stored stamp is always that of the stored entries, so a read that was put off is still due after a restart. */
  async #readLog(output: Output): Promise<void> {
    const [before, now, stamp] = [logInfoIn(this.#output), logInfoIn(output), output[COMMANDS.logInfo] ?? ""];
    if (!now || now.stamp === before?.stamp) return;
    output[COMMANDS.logInfo] = this.#output[COMMANDS.logInfo] ?? "";
    await this.#tryReading(LOG, async () => {
      const isContinued = now.erased === before?.erased && now.entries >= before.entries;
      const known = isContinued ? (output[COMMANDS.log] ?? "") : "";
      const cache = cacheOf(output[COMMANDS.records]);
      const [lines, wasWalked] = await readLog(this.#ask, { entries: now.entries, known, cache });
      if (wasWalked) this.#nextReadAt.set(LOG, this.#now() + RETRY_DELAY_MS);
      Object.assign(output, { [COMMANDS.log]: lines, [COMMANDS.logInfo]: stamp });
    });
  }

  async #discover(output: Output, onProgress?: (progress: Progress) => void): Promise<void> {
    const begin = (stage: string, pending: number): void =>
      onProgress?.({ stage, documents: recordsIn(output[COMMANDS.records]).length, pending });
    this.#refused.clear();
    this.#nextReadAt.clear();
    this.#trustsTimes = true;
    begin("sensor records", 4);
    await this.#readRecords(output);
    begin("sensors", 3);
    await this.#readSensors(output, true);
    begin("FRUs", 2);
    await this.#readFrus(output);
    begin("the event log", 1);
  }

  async #refresh(output: Output): Promise<void> {
    const before = this.#output;
    if (before[COMMANDS.records] === undefined) return this.#discover(output);
    await this.#readSensors(output, false);
    let isRefitted = false;
    if (recordsStamp(output, this.#trustsTimes) !== recordsStamp(before, this.#trustsTimes)) {
      await this.#readRecords(output);
      isRefitted = output[COMMANDS.records] !== before[COMMANDS.records];
      // A BMC that gives the present time as that of the last change would be asked for its records at every refresh.
      this.#trustsTimes &&= isRefitted;
      if (isRefitted) await this.#readSensors(output, true);
    }
    if (isRefitted || this.#errors.has(SYSTEM)) await this.#readFrus(output);
  }

  #snapshot(): Snapshot {
    const documents = new Map<string, StoredDocument>();
    for (const [path, resource] of Object.entries(treeFrom(this.#output)))
      documents.set(path, storeDocument(resource, undefined, this.#documents.get(path)));
    this.#documents = documents;
    return {
      collectedAt: this.#now(),
      sourceType: "api",
      protocol: "ipmi",
      host: new URL(this.#options.settings.origin).host,
      documents,
      errors: [...this.#errors.values()],
      truncated: false,
      clientOutput: this.#output,
    };
  }

  /** Crawls run one at a time, so a BMC has one session at most. One that fails changes nothing. */
  #crawl(read: (output: Output) => Promise<void>): Promise<Snapshot> {
    const crawl = this.#lastCrawl.then(async () => {
      const output = { ...this.#output };
      await read(output);
      await this.#readLog(output);
      this.#output = output;
      return this.#snapshot();
    });
    this.#lastCrawl = crawl.catch(() => {});
    return crawl;
  }

  discover(onProgress?: (progress: Progress) => void): Promise<Snapshot> {
    return this.#crawl((output) => this.#discover(output, onProgress));
  }

  /** One command reads all sensors, so it does not matter which the rules need. */
  refresh(): Promise<Snapshot> {
    return this.#crawl((output) => this.#refresh(output));
  }

  close(): Promise<void> {
    return this.#client.close();
  }
}
