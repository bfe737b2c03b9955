/** Values that no hardware has, whatever else the machine says. */
import type { Reading } from "../part.ts";
import { type Filter, isAt } from "./filter.ts";

/** The largest numbers of 16 and 32 bits, signed and unsigned, which firmware writes for "not set". */
const ALL_ONES = [2 ** 15 - 1, 2 ** 16 - 1, 2 ** 31 - 1, 2 ** 32 - 1];

function outside(metrics: RegExp, least: number, most: number, codes: readonly number[] = []): Filter {
  return {
    metrics,
    isPlaceholder: (reading: Reading): boolean =>
      reading.isBelow(least) || reading.isAbove(most) || codes.some((code) => isAt(reading, code)),
  };
}

/** Low voltage ends here, and nothing in a rack has more. A sensor for more has kV as its unit. */
const MOST_VOLTS = 1500;
/** The size of a drive of up to 128 TiB, given in MiB as Cisco's S3260 does, lies below this. */
const LEAST_DRIVE_BYTES = 2 ** 27;
const LARGEST = 2 ** 31 - 2;
const BYTES_PER_MEGABIT = 125_000;
const PCIE_WIDTHS = new Set([1, 2, 4, 8, 12, 16, 32]);

export const IMPOSSIBLE: readonly Filter[] = [
  // -127, -128 and 255 are the ends of a sensor's one byte.
  outside(/^hw_(\w+_)?temperature_(threshold_)?celsius$/, -126, 254),
  {
    metrics: /^hw_voltage_(threshold_)?volts$/,
    isPlaceholder: (reading: Reading): boolean =>
      reading.claims[0].view?.unit !== "kV" && (reading.isBelow(-MOST_VOLTS) || reading.isAbove(MOST_VOLTS)),
  },
  outside(/^hw_power_supply_input_volts$/, -100, MOST_VOLTS, [-1]),
  outside(/^hw_fan_speed_(threshold_)?rpm$/, 0, 65_534, ALL_ONES),
  outside(/^hw_((fan|pump)_speed(_threshold)?|nvme_spare|battery_charge|\w+_operation_progress)_ratio$/, 0, 1),
  outside(
    /^hw_(chassis|subsystem|processor|gpu)_power_(\w+_)?watts$|^hw_power_supply_\w+_watts$/,
    0,
    LARGEST,
    ALL_ONES,
  ),
  // A battery's power and current have either sign.
  outside(/^hw_(power(_threshold)?_watts|current(_threshold)?_amperes)$/, -LARGEST, LARGEST, ALL_ONES),
  outside(/^hw_(sensor|user)_threshold$/, -LARGEST, Infinity, [-128, -127, ...ALL_ONES]),
  outside(/^hw_(drive|volume)_capacity_bytes$/, LEAST_DRIVE_BYTES, 2 ** 62),
  outside(/^hw_(network_)?port_(max_)?speed_bytes_per_second$/, 0, LARGEST * BYTES_PER_MEGABIT, [
    65_535 * BYTES_PER_MEGABIT,
  ]),
  outside(/^hw_\w+_errors_total$/, 0, 2 ** 62, [2 ** 32 - 1]),
  // Any other number is a BMC's code for a width, and not the width.
  { metrics: /^hw_pcie_(max_)?lanes$/, isPlaceholder: ({ value }: Reading): boolean => !PCIE_WIDTHS.has(value) },
  {
    metrics: /^hw_\w+_operation_progress_ratio$/,
    isPlaceholder: ({ labels }: Reading): boolean =>
      /^(none|idle|n\/?a|no ?operation.*)$/i.test(labels.operation ?? ""),
  },
];
