import type { TargetConfig } from "../../config/targets.ts";
import type { Known } from "../../files/anonymize/anonymize.ts";

/** What a target's settings say about it, for the anonymizer: a BMC's log names the account that we log in with. */
export function knownOf({ name, settings, credentials }: TargetConfig): Known {
  return { hosts: [name, settings.tls.serverName ?? ""], users: credentials.map(({ username }) => username) };
}
