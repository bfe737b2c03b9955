/** The running daemon: a fleet and its routes. */
import type { Logger } from "pino";
import type { Config } from "../config/config.ts";
import { Fleet } from "../fleet/fleet.ts";
import { createApp } from "./app.ts";
import { listen } from "./listen.ts";

export interface DaemonOptions {
  readonly config: Config;
  readonly log: Logger;
  readonly monitorHw?: boolean;
  readonly now?: () => number;
}

export interface Daemon {
  readonly url: string;
  readonly fleet: Fleet;
  stop(): Promise<void>;
}

export async function startDaemon({ config, log, monitorHw, now }: DaemonOptions): Promise<Daemon> {
  const fleet = new Fleet(config, log, now);
  // No BMC is contacted by a daemon that cannot get its port.
  const listener = await listen(createApp({ fleet, log, monitorHw }), config.listen);
  fleet.start();
  log.info({ targets: config.targets.length }, `serving ${listener.url}/metrics`);
  return {
    url: listener.url,
    fleet,
    async stop(): Promise<void> {
      listener.close();
      await fleet.stop();
    },
  };
}
