/** Which protocol a target speaks, and which settings go with it. */
import { type IpmiSettings, PROTOCOLS, type Protocol } from "../collectors/collector.ts";
import { InputError } from "../input/errors.ts";
import type { SettingsSpec } from "./schema.ts";

const ONLY_FOR: Readonly<Record<Protocol, readonly (keyof SettingsSpec)[]>> = {
  redfish: ["tls", "proxy", "concurrency", "max_documents", "expand", "events", "excludes"],
  ipmi: ["ipmi"],
};

/** A spreadsheet has it in any letter case. */
export function parseProtocol(typed: string): Protocol {
  const protocol = PROTOCOLS.find((known) => known === typed.toLowerCase());
  if (!protocol)
    throw new InputError(`the protocol must be ${PROTOCOLS.join(" or ")}. Rename the field if it is a label.`);
  return protocol;
}

export function overlayIpmi(base: IpmiSettings, { cipher_suite, privilege }: SettingsSpec["ipmi"] = {}): IpmiSettings {
  return { cipherSuite: cipher_suite ?? base.cipherSuite, privilege: privilege ?? base.privilege };
}

/** A target's own setting that its protocol would ignore. The defaults may hold those of both. */
export function misfitIn(spec: SettingsSpec, protocol: Protocol): [key: string, problem: string] | undefined {
  const other = protocol === "ipmi" ? "redfish" : "ipmi";
  const key = ONLY_FOR[other].find((one) => spec[one] !== undefined);
  return (
    key && [key, `is only for protocol ${other}, and this target's is ${protocol}. Remove it, or change the protocol.`]
  );
}
