/** A target's address as it comes out of a spreadsheet. */
import { isIPv4, isIPv6 } from "node:net";
import { parseAddress } from "../collect/address.ts";
import { InputError } from "../input/errors.ts";
import { visible } from "../input/text.ts";

/** A URL parser reads 192.0.2.010 as 192.0.2.8, and 192.0.2 as 192.0.0.2. The password would go to that host. */
export function originOf(address: string): string {
  const typed = visible(address);
  const { origin, hostname } = parseAddress(typed);
  if (isIPv4(hostname) && /^(?:\w+:\/\/)?([^:/]*)/.exec(typed)?.[1] !== hostname) {
    throw new InputError(
      `"${typed.slice(0, 100)}" would be read as ${hostname}. Write an IPv4 address as four numbers, with no leading zeros.`,
    );
  }
  return origin;
}

/** For a port that has a column of its own. */
export function withPort(address: string, port: string): string {
  if (!/^[1-9]\d{0,4}$/.test(port) || Number(port) > 65_535)
    throw new InputError("must be the BMC's TCP port, from 1 to 65535. Rename the column if it is a label.");
  if (isIPv6(address)) return `[${address}]:${port}`;
  const [, host = address, own = port, path = ""] =
    /^((?:\w+:\/\/)?(?:\[[^\]]*\]|[^:/]*))(?::(\d+))?(\/.*)?$/.exec(address) ?? [];
  if (own !== port) throw new InputError(`the address has port ${own}, and this column has ${port}. Remove one.`);
  return `${host}:${port}${path}`;
}
