/** The web configuration in force. It follows its files apart from the fleet's, so neither's mistake holds up the other. */
import type { Logger } from "pino";
import { Watched } from "../../config/watched.ts";
import { loadWebConfig, OPEN_WEB, type WebConfig } from "../../config/web-config.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import { type Load, Reloader } from "../../fleet/reloader.ts";
import { InputError, messageOf } from "../../input/errors.ts";

function checkChange(file: string, old: WebConfig, next: WebConfig): void {
  if (next === OPEN_WEB && old.users.size > 0)
    throw new InputError(`${file}: the file is empty. To let everyone in, write {} in it.`);
  if (!old.tls !== !next.tls)
    throw new InputError(`${file}: TLS is turned on or off only at a start. Restart for this.`);
}

export class WebSettings {
  readonly #file: string | undefined;
  readonly #log: Logger;
  readonly #followers: ((next: WebConfig, old: WebConfig) => void)[] = [];
  #watched = new Watched();
  #seen = "";
  current: WebConfig;
  isSuccessful = true;

  constructor(file: string | undefined, log: Logger) {
    this.#file = file;
    this.#log = log;
    this.current = file === undefined ? OPEN_WEB : loadWebConfig(file, this.#watched);
  }

  onChange(follower: (next: WebConfig, old: WebConfig) => void): void {
    this.#followers.push(follower);
  }

  /** Gives the mistake, if there is one. The old settings then stay. */
  reload(): string | undefined {
    if (this.#file === undefined) return undefined;
    this.#watched = new Watched();
    try {
      const next = loadWebConfig(this.#file, this.#watched);
      checkChange(this.#file, this.current, next);
      for (const follower of this.#followers) follower(next, this.current);
      this.current = next;
      this.isSuccessful = true;
      this.#log.info("the web configuration was reloaded");
      return undefined;
    } catch (error) {
      this.isSuccessful = false;
      this.#log.error(`the old web configuration stays in force: ${messageOf(error)}`);
      return messageOf(error);
    }
  }

  /** Waits until the files stand still for one poll, since a certificate and its key are not written at once. */
  poll(): void {
    const [before, now] = [this.#seen, this.#watched.now()];
    this.#seen = now;
    if (now === before && now !== this.#watched.whenRead) this.reload();
  }
}

/** One signal, one route and one metric for both configurations. */
export class ReloaderWithWeb extends Reloader {
  readonly #web: WebSettings;

  constructor(fleet: Fleet, log: Logger, load: Load, web: WebSettings) {
    super(fleet, log, load);
    this.#web = web;
  }

  override get isSuccessful(): boolean {
    return super.isSuccessful && this.#web.isSuccessful;
  }

  override reload(): string | undefined {
    return [super.reload(), this.#web.reload()].filter(Boolean).join(" ") || undefined;
  }

  override poll(): void {
    super.poll();
    this.#web.poll();
  }
}
