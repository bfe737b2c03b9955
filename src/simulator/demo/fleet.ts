import type { MachineName } from "../machines.ts";

export interface DemoMachine {
  readonly name: string;
  readonly copyOf: MachineName;
  readonly site: string;
  readonly rack: string;
  /** The machine's draw, as a multiple of the original's. */
  readonly load?: number;
  readonly inletCelsius?: number;
  /** Each version of the original that lags on this machine, and the older one that it runs. */
  readonly firmware?: Readonly<Record<string, string>>;
  /** Its BMC closes every connection. */
  readonly isDead?: boolean;
}

const OLD_BIOS = { "2.8.1": "2.6.0" };
const OLD_BIOS_AND_BMC = { ...OLD_BIOS, "4.12.0": "4.9.3" };

/** A machine with the name of its original is served as it is. Any other is a healthy copy with serial numbers of its own. */
export const DEMO_FLEET: readonly DemoMachine[] = [
  { name: "rack-classic", copyOf: "rack-classic", site: "north", rack: "r1" },
  { name: "failed-drive", copyOf: "failed-drive", site: "north", rack: "r1" },
  { name: "web-01", copyOf: "rack-classic", site: "north", rack: "r1", load: 0.8, inletCelsius: 21 },
  {
    name: "web-02",
    copyOf: "rack-classic",
    site: "north",
    rack: "r1",
    load: 1.1,
    inletCelsius: 23,
    firmware: OLD_BIOS,
  },
  { name: "gpu-node", copyOf: "gpu-node", site: "north", rack: "r2" },
  { name: "gpu-02", copyOf: "gpu-node", site: "north", rack: "r2", load: 0.7, inletCelsius: 25 },
  { name: "power8", copyOf: "power8", site: "north", rack: "r2" },
  { name: "db-01", copyOf: "rack-classic", site: "south", rack: "r3", load: 1.6, inletCelsius: 28 },
  { name: "db-02", copyOf: "rack-classic", site: "south", rack: "r3", load: 1.5, inletCelsius: 31 },
  { name: "store-02", copyOf: "failed-drive", site: "south", rack: "r3", load: 1.2, inletCelsius: 29 },
  { name: "web-03", copyOf: "rack-classic", site: "south", rack: "r4", load: 0.9, inletCelsius: 19 },
  {
    name: "web-04",
    copyOf: "rack-classic",
    site: "south",
    rack: "r4",
    load: 0.6,
    inletCelsius: 20,
    firmware: OLD_BIOS_AND_BMC,
  },
  { name: "dead-bmc", copyOf: "rack-classic", site: "south", rack: "r4", isDead: true },
];
