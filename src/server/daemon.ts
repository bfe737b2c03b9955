/** The running daemon: a fleet and its routes. */
import type { Logger } from "pino";
import type { Config } from "../config/config.ts";
import type { Shard } from "../config/shard.ts";
import type { ListenAddress } from "../config/values.ts";
import { Fleet } from "../fleet/fleet.ts";
import type { Load, Reloader } from "../fleet/reloader.ts";
import { loadPciNames } from "../inventory/pci-names.ts";
import { ReloaderWithWeb, WebSettings } from "./access/web-settings.ts";
import { createServices } from "./api/services.ts";
import { createApp } from "./app.ts";
import { listen } from "./listen.ts";

export interface DaemonOptions {
  readonly config: Config;
  /** Reads the configuration afresh, for a reload. */
  readonly load?: Load;
  readonly shard?: Shard | undefined;
  /** Replaces the configuration's `listen`. */
  readonly addresses?: readonly ListenAddress[] | undefined;
  /** Without it: plain HTTP, open to all. */
  readonly web?: WebSettings;
  readonly log: Logger;
  readonly monitorHw?: boolean;
  readonly now?: () => number;
}

export interface Daemon {
  /** That of the first address. */
  readonly url: string;
  readonly fleet: Fleet;
  readonly reloader: Reloader;
  stop(): Promise<void>;
}

export async function startDaemon(options: DaemonOptions): Promise<Daemon> {
  const { config, load = config.reread, shard, log, monitorHw, now } = options;
  const { addresses = [config.listen], web = new WebSettings(undefined, log) } = options;
  const fleet = new Fleet(config, log, { now, shard });
  const reloader = new ReloaderWithWeb(fleet, log, load, web);
  const services = createServices(fleet, log, loadPciNames(process.env, process.cwd()));
  // No BMC is contacted by a daemon that cannot get its port.
  const listeners = await listen(createApp({ fleet, services, reloader, web, log, monitorHw }), addresses, web);
  fleet.start();
  reloader.start();
  for (const { url } of listeners) log.info({ targets: fleet.all().length }, `serving ${url}/metrics`);
  return {
    url: listeners[0]?.url ?? "",
    fleet,
    reloader,
    async stop(): Promise<void> {
      for (const listener of listeners) listener.close();
      reloader.stop();
      await Promise.all([fleet.stop(), services.jobs.stop()]);
    },
  };
}
