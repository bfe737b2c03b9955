/** A target's address as it comes out of a spreadsheet. */
import { isIPv4, isIPv6 } from "node:net";
import { parseAddress } from "../collectors/address.ts";
import type { Protocol } from "../collectors/collector.ts";
import { InputError } from "../input/errors.ts";
import { visible } from "../input/text.ts";

const IPMI_PORT = "623";

/** A URL parser reads 192.0.2.010 as 192.0.2.8, and 192.0.2 as 192.0.0.2. The password would go to that host. */
function webOrigin(typed: string): string {
  const { origin, hostname } = parseAddress(typed);
  if (isIPv4(hostname) && /^(?:\w+:\/\/)?([^:/]*)/.exec(typed)?.[1] !== hostname) {
    throw new InputError(
      `"${typed.slice(0, 100)}" would be read as ${hostname}. Write an IPv4 address as four numbers, with no leading zeros.`,
    );
  }
  return origin;
}

function ipmiOrigin(typed: string): string {
  const bare = typed.replace(/^ipmi:\/\//i, "");
  const [, host, port = IPMI_PORT] = isIPv6(bare)
    ? ["", bare]
    : (/^(\[.*\]|\w[\w.@-]*)(?::([1-9]\d{0,4}))?$/.exec(bare) ?? []);
  if (host && Number(port) <= 65_535) return `ipmi://${new URL(webOrigin(host)).hostname}:${port}`;
  throw new InputError(
    "this is not an IPMI address. Write it like 192.0.2.5, bmc1.example.com:623 or [2001:db8::5]:623.",
  );
}

/** The protocol is part of it, so the same host under the other one is another machine. */
export function originOf(address: string, protocol: Protocol = "redfish"): string {
  const typed = visible(address);
  if (protocol === "ipmi") return ipmiOrigin(typed);
  if (/^ipmi:\/\//i.test(typed)) throw new InputError("this is an IPMI address. Set the protocol to ipmi.");
  return webOrigin(typed);
}

export function originIfValid(address: string, protocol?: Protocol): string | undefined {
  try {
    return originOf(address, protocol);
  } catch {
    return undefined;
  }
}

/** For a port that has a column of its own. */
export function withPort(address: string, port: string): string {
  if (!/^[1-9]\d{0,4}$/.test(port) || Number(port) > 65_535)
    throw new InputError("must be the BMC's port, from 1 to 65535. Rename the column if it is a label.");
  if (isIPv6(address)) return `[${address}]:${port}`;
  const [, host = address, own = port, path = ""] =
    /^((?:\w+:\/\/)?(?:\[[^\]]*\]|[^:/]*))(?::(\d+))?(\/.*)?$/.exec(address) ?? [];
  if (own !== port) throw new InputError(`the address has port ${own}, and this column has ${port}. Remove one.`);
  return `${host}:${port}${path}`;
}
