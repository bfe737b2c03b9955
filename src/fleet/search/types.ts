/** The answers about the fleet, as the API sends them. Types only, so that the console can import them. */
import type { Level, ListedPart } from "../../inventory/types.ts";

export interface FleetPart extends Omit<ListedPart, "status" | "other_firmware"> {
  readonly target: string;
  readonly machine_serial: string;
  /** The severity of the part's worst finding, or "" if it has none. */
  readonly problem: Level | "";
}

export interface FirmwareVersion {
  readonly version: string;
  readonly machines: number;
  /** The targets that run it, if it is older than the component's newest. Otherwise it is empty. */
  readonly behind: readonly string[];
}

export interface FirmwareComponent {
  /** "firmware" for the system's own, such as the BIOS. Otherwise it is a device's kind, and `name` is its model. */
  readonly kind: string;
  readonly name: string;
  /** The highest version on any machine of the model, selected or not. */
  readonly newest: string;
  /** The newest first. */
  readonly versions: readonly FirmwareVersion[];
}

export interface ModelFirmware {
  readonly model: string;
  readonly machines: number;
  /** How many of them are behind in some component. */
  readonly behind: number;
  readonly components: readonly FirmwareComponent[];
}
