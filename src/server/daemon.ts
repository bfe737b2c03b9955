/** The running daemon: a fleet and its routes. */
import type { Logger } from "pino";
import type { Config } from "../config/config.ts";
import type { Shard } from "../config/shard.ts";
import { Fleet } from "../fleet/fleet.ts";
import { Reloader } from "../fleet/reloader.ts";
import { loadPciNames } from "../inventory/pci-names.ts";
import { createServices } from "./api/services.ts";
import { createApp } from "./app.ts";
import { listen } from "./listen.ts";

export interface DaemonOptions {
  readonly config: Config;
  /** Reads the configuration afresh, for a reload. */
  readonly load?: () => Config;
  readonly shard?: Shard | undefined;
  readonly log: Logger;
  readonly monitorHw?: boolean;
  readonly now?: () => number;
}

export interface Daemon {
  readonly url: string;
  readonly fleet: Fleet;
  readonly reloader: Reloader;
  stop(): Promise<void>;
}

export async function startDaemon(options: DaemonOptions): Promise<Daemon> {
  const { config, load = config.reread, shard, log, monitorHw, now } = options;
  const fleet = new Fleet(config, log, { now, shard });
  const reloader = new Reloader(fleet, log, load);
  const services = createServices(fleet, log, loadPciNames(process.env, process.cwd()));
  // No BMC is contacted by a daemon that cannot get its port.
  const listener = await listen(createApp({ fleet, services, reloader, log, monitorHw }), config.listen);
  fleet.start();
  reloader.start();
  log.info({ targets: fleet.all().length }, `serving ${listener.url}/metrics`);
  return {
    url: listener.url,
    fleet,
    reloader,
    async stop(): Promise<void> {
      listener.close();
      reloader.stop();
      await Promise.all([fleet.stop(), services.jobs.stop()]);
    },
  };
}
