import { isIPv6 } from "node:net";
import { InputError } from "../input/errors.ts";

/** A BMC's address as typed (a host name, an IP address, either with a port, or a URL) as a URL with no path. */
export function parseAddress(address: string): URL {
  const typed = address.trim();
  if (typed.includes("@"))
    throw new InputError("an address must not hold a user name or a password. Give those apart from it.");
  const host = isIPv6(typed) ? `[${typed}]` : typed;
  const written = host.includes("://") ? host : `https://${host}`;
  const url = URL.canParse(written) && !/[\s\\]/.test(written) ? new URL(written) : undefined;
  const isPlain = url && /^(\/|\/redfish(\/v1)?\/?)$/.test(url.pathname) && url.search + url.hash === "";
  if (!isPlain || !["https:", "http:"].includes(url.protocol) || !/^(\w[\w.-]*|\[[\da-f:.]+\])$/.test(url.hostname)) {
    throw new InputError(
      `"${typed.slice(0, 100)}" is not a BMC's address. Write it like 192.0.2.5, bmc1.example.com:8443 or https://[2001:db8::5].`,
    );
  }
  return new URL(url.origin);
}

/** The host for a socket: an IPv6 address without its brackets. */
export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, "");
}
