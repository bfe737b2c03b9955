/** What ipmitool's error messages mean. None of its text is passed on: the BMC can write into it. */
import { CollectError } from "../errors.ts";

export interface LoginFailure {
  readonly kind: "cipher" | "rejected" | "other";
  readonly error: CollectError;
}

function failure(kind: LoginFailure["kind"], ...error: ConstructorParameters<typeof CollectError>): LoginFailure {
  return { kind, error: new CollectError(...error) };
}

/** The first that fits wins. */
const LOGIN_FAILURES: readonly (readonly [RegExp, LoginFailure])[] = [
  [/Address lookup for/, failure("other", "dns", "the BMC's name was not found", { cure: "Check the address." })],
  [
    /insufficient resources|node busy|out of space/i,
    failure("other", "busy", "the BMC has no IPMI session free", {
      cure: "Idle sessions end within minutes. Look for another client that leaves them open.",
    }),
  ],
  [
    /RAKP 2 HMAC is invalid|RAKP 4 message indicates an error : invalid integrity/,
    failure("rejected", "auth", "the BMC rejected the password", {
      cure: "Check it. Some BMCs keep only its first 16 characters for IPMI.",
    }),
  ],
  [
    /unauthorized name|invalid name length/,
    failure("rejected", "auth", "the BMC rejected the user name", {
      cure: "Check it, and that the account is enabled for IPMI over LAN.",
    }),
  ],
  [
    /RAKP \d message indicates an error : \w+ role|Set Session Privilege Level to \w+ failed: /,
    failure("rejected", "auth", "the BMC does not grant this account the privilege that was asked for", {
      cure: "Lower ipmi.privilege, or raise the account's IPMI privilege.",
    }),
  ],
  [
    /Error in open session response|Unsupported cipher suite|Set Session Privilege Level to \w+ failed|RAKP 4 message has invalid/,
    failure("cipher", "tls", "the BMC does not accept the cipher suite", {
      cure: "Set ipmi.cipher_suite to one that is enabled on the BMC; 3 and 17 are the usual ones.",
    }),
  ],
  // Some BMCs do not answer a login that they reject, and count it as a failed one.
  [
    /RAKP \d message indicates an error|no response from RAKP 3/,
    failure("rejected", "auth", "the BMC broke off the login", {
      cure: "Check the user name and the password, and that the account is not locked.",
    }),
  ],
  [
    /does not support IPMI v2/i,
    failure("other", "bad_reply", "the BMC offers only IPMI 1.5", { cure: "IPMI 2.0 is needed. Update its firmware." }),
  ],
  [
    /Get Auth Capabilities error|Could not open socket/,
    failure("other", "connect", "the BMC does not answer IPMI", {
      cure: "Check the address, that IPMI over LAN is enabled, and that UDP gets through to its port.",
    }),
  ],
];

const UNEXPLAINED = failure("other", "connect", "ipmitool could not open a session with the BMC", {
  cure: "Check the address and ipmi.cipher_suite. ipmitool -I lanplus -vv shows where it stops.",
});

/** `stderr` is that of a run with -v which never reached its first command. */
export function loginFailureIn(stderr: string): LoginFailure {
  return LOGIN_FAILURES.find(([pattern]) => pattern.test(stderr))?.[1] ?? UNEXPLAINED;
}

/** Completion codes: invalid command, invalid for the LUN, bad data (twice), insufficient privilege, disabled. */
const LASTING_REFUSAL = "c1|c2|c7|cc|d4|d6";

/** Whether the BMC answered this `raw` command with a refusal that asking again will not change. */
export function isRefused(command: string, stderr: string): boolean {
  const [, netFn, code] = command.split(" ").map((word) => Number(word).toString(16));
  return new RegExp(`netfn=0x${netFn} lun=0x0 cmd=0x${code} rsp=0x(${LASTING_REFUSAL})\\)`).test(stderr);
}
