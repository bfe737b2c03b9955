/** The hosts that a scrape may add as targets. */
import { BlockList, isIP } from "node:net";
import { InputError } from "../input/errors.ts";
import { type Matcher, matchAny } from "../input/pattern.ts";

const MAX_HOST_LENGTH = 253;

function family(address: string): "ipv4" | "ipv6" {
  return isIP(address) === 6 ? "ipv6" : "ipv4";
}

/** `*` stands for part of one label, and `*.` at the start for any number of labels. */
function namePattern(entry: string): string {
  // A wildcard in the last label would let in any domain.
  if (!/^([\w*-]+\.)*[\w-]+$/.test(entry) || /^[\d*.]+$/.test(entry)) {
    throw new InputError(
      `"${entry}" is neither a network nor a host name. Write it like 192.0.2.0/24, bmc1.example.com or "*.bmc.example.com".`,
    );
  }
  const literal = (text: string): string => text.replaceAll(".", "\\.").replaceAll("*", "[^.]*");
  return entry.startsWith("*.") ? `^.+${literal(entry.slice(1))}$` : `^${literal(entry)}$`;
}

/** An IP address must be in a network, and a name must fit a pattern. Names are not resolved: DNS could say anything. */
export function allowList(entries: readonly string[]): Matcher {
  const networks = new BlockList();
  const names: string[] = [];
  for (const entry of entries) {
    const [, address = "", bits] = /^([^/]*)(?:\/(\d{1,3}))?$/.exec(entry) ?? [];
    const longest = isIP(address) === 6 ? 128 : 32;
    if (!isIP(address)) names.push(namePattern(entry));
    else if (Number(bits ?? longest) > longest)
      throw new InputError(`"${entry}": the prefix is longer than the address's ${longest} bits.`);
    else networks.addSubnet(address, Number(bits ?? longest), family(address));
  }
  // A list may name every host, and these patterns repeat nothing.
  const isNamed = matchAny(names, true, Infinity);
  return (host: string): boolean =>
    isIP(host)
      ? networks.check(host, family(host))
      : host.length <= MAX_HOST_LENGTH && isNamed(host.replace(/\.$/, ""));
}
