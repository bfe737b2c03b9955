/** Keeps one forwarder for each destination of the configuration. */
import type { Logger } from "pino";
import { type ForwardSettings, STANDARD_OUTPUT } from "../../config/forward.ts";
import type { Journal } from "../history/journal.ts";
import type { Destination } from "./destination.ts";
import { FileDestination, streamDestination } from "./file.ts";
import { Forwarder } from "./forwarder.ts";
import { OtlpDestination } from "./otlp.ts";

export class Forwarding {
  readonly #journal: Journal;
  readonly #log: Logger;
  readonly #now: () => number;
  /** By their keys under `forward`. */
  readonly forwarders = new Map<string, Forwarder>();

  constructor(journal: Journal, log: Logger, now: () => number) {
    this.#journal = journal;
    this.#log = log;
    this.#now = now;
    journal.onEntries = (): void => this.#wake();
  }

  #wake(): void {
    for (const forwarder of this.forwarders.values()) forwarder.wake();
  }

  #put(name: string, destination: Destination): void {
    const running = this.forwarders.get(name);
    if (running) running.use(destination);
    else this.forwarders.set(name, new Forwarder(name, destination, this.#journal, this.#log));
  }

  #remove(name: string): void {
    this.forwarders.get(name)?.abort();
    this.forwarders.delete(name);
    const { [name]: position, ...others } = this.#journal.forwarded;
    if (position === undefined) return;
    const entries = Math.min(this.#journal.lastId - position, this.#journal.queueLimit);
    if (entries > 0) this.#log.warn({ entries }, `forward.${name} is no longer set, so its queue is dropped`);
    this.#journal.setForwarded(others);
  }

  apply({ file, otlp }: ForwardSettings): void {
    if (file)
      this.#put("file", file === STANDARD_OUTPUT ? streamDestination(process.stdout) : new FileDestination(file));
    else this.#remove("file");
    if (otlp) this.#put("otlp", new OtlpDestination(otlp, this.#now));
    else this.#remove("otlp");
    this.#wake();
  }

  /** Sends what can be sent within a few seconds. The rest stays queued in the journal. */
  async stop(): Promise<void> {
    await this.#journal.flush();
    await Promise.all([...this.forwarders.values()].map((forwarder) => forwarder.stop()));
  }
}
