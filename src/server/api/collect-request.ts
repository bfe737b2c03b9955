/** The body of POST /api/collect, from its bytes to the settings of a crawl. */
import { PROTOCOLS } from "../../collectors/collector.ts";
import type { Credentials } from "../../collectors/credentials.ts";
import { ipmiLoginProblem } from "../../collectors/ipmi-login.ts";
import { Secret } from "../../collectors/secret.ts";
import { originOf } from "../../config/address.ts";
import { overlayIpmi } from "../../config/protocol.ts";
import { CIPHER_SUITE, PRIVILEGE } from "../../config/schema.ts";
import { at, outside, type Profile, type TargetConfig, targetFrom } from "../../config/targets.ts";
import { parseFingerprint } from "../../config/values.ts";
import { MAX_NAME_LENGTH } from "../../fleet/one-off/saved.ts";
import { InputError } from "../../input/errors.ts";
import { checker, mapping, type Schema } from "../../input/schema.ts";
import { decodeText } from "../../input/text.ts";
import type { Place } from "../../input/yaml.ts";
import { isResource } from "../../snapshot/json.ts";
import type { CollectRequest } from "./types.ts";

export const MAX_REQUEST_BYTES = 64 * 1024;

export const COLLECT_REQUEST: Schema = mapping(
  {
    host: { type: "string", description: "A host name, an IP address or a URL." },
    port: {
      type: "integer",
      minimum: 1,
      maximum: 65535,
      description: "443, or 623 for IPMI, unless the host states one.",
    },
    protocol: { enum: PROTOCOLS, default: "redfish" },
    username: { type: "string", description: "Needed with a password." },
    auth_type: { enum: ["password", "token"], description: "By default, the one of the two that is given." },
    password: { type: "string", writeOnly: true },
    token: { type: "string", writeOnly: true },
    tls_mode: { enum: ["strict", "insecure"], default: "strict" },
    tls_fingerprint: { type: "string", description: "The SHA-256 of the one certificate to trust, as AB:CD:…" },
    tls_legacy: { type: "boolean", default: false, description: "Allows the old ciphers of an old BMC." },
    ipmi_cipher_suite: CIPHER_SUITE,
    ipmi_privilege: PRIVILEGE,
    name: { type: "string", maxLength: MAX_NAME_LENGTH, description: "For the saved entry. By default, the host." },
  } satisfies Record<keyof CollectRequest, Schema>,
  ["host"],
);

const check = checker<CollectRequest>(COLLECT_REQUEST);

function errorAt(place: Place, problem: string): InputError {
  return new InputError(`${place.join(".").slice(0, 100) || "The request"}: ${problem}`);
}

function parse(bytes: Uint8Array): CollectRequest {
  let value: unknown;
  try {
    value = JSON.parse(decodeText(bytes));
  } catch {
    // The parser's own message would quote the body, and with it the password.
  }
  if (!isResource(value))
    throw new InputError('The body is not a JSON object. Send one such as {"host":…,"username":…,"password":…}.');
  // A form sends its empty fields too.
  const filled = Object.entries(value).filter(([, given]) => given !== "" && given !== null);
  return check({ name: "The request", value: Object.fromEntries(filled), errorAt });
}

function credentialsIn({ auth_type, username, password, token }: CollectRequest): Credentials {
  if (!auth_type && password && token) throw errorAt(["auth_type"], "is needed to choose between password and token.");
  if (auth_type ? auth_type === "token" : token) {
    if (!token || !/^[\x20-\x7e]+$/.test(token)) throw errorAt(["token"], "must be one line of plain ASCII text.");
    return { method: "token", username: "", secret: new Secret(token) };
  }
  if (!username || !password)
    throw errorAt([], "needs a username and a password, or a token. A job never uses the configured credentials.");
  return { method: "auto", username, secret: new Secret(password) };
}

function urlIn({ host, port, protocol }: CollectRequest): URL {
  const url = new URL(at(outside("host"), [], () => originOf(host, protocol)));
  if (port === undefined) return url;
  // An IPMI origin always has a port, stated or not.
  const isStated = url.port !== "" && (protocol !== "ipmi" || host.trim().endsWith(`:${url.port}`));
  if (isStated && Number(url.port) !== port) throw errorAt(["port"], "differs from the host's. Give only one.");
  url.port = String(port);
  return url;
}

function protocolIn(request: CollectRequest, profile: Profile): Pick<Profile, "protocol" | "ipmi"> {
  const { protocol = "redfish", ipmi_cipher_suite: cipher_suite, ipmi_privilege: privilege } = request;
  const others =
    protocol === "ipmi"
      ? (["tls_fingerprint", "tls_legacy"] as const)
      : (["ipmi_cipher_suite", "ipmi_privilege"] as const);
  const misfit = others.find((field) => request[field]);
  if (misfit) throw errorAt([misfit], `does not go with the protocol ${protocol}. Remove it, or change the protocol.`);
  const problem = protocol === "ipmi" && ipmiLoginProblem(credentialsIn(request));
  if (problem) throw errorAt([], `${problem}.`);
  return { protocol, ipmi: overlayIpmi(profile.ipmi, { cipher_suite, privilege }) };
}

export function targetIn(body: Uint8Array, profile: Profile): TargetConfig {
  const request = parse(body);
  const { tls_mode, tls_fingerprint, tls_legacy = false } = request;
  if (tls_mode === "insecure" && tls_fingerprint)
    throw errorAt(["tls_mode"], "insecure checks nothing, so it cannot go with tls_fingerprint. Remove one.");
  const fingerprint = tls_fingerprint && at(outside("tls_fingerprint"), [], () => parseFingerprint(tls_fingerprint));
  const tls = { insecure: tls_mode === "insecure", fingerprint, legacy: tls_legacy };
  const url = urlIn(request);
  const own = {
    ...profile,
    ...protocolIn(request, profile),
    credentials: [credentialsIn(request)],
    connection: { ...profile.connection, tls },
  };
  return targetFrom(own, `${url.protocol}//${url.host}`, request.name ?? url.host.slice(0, MAX_NAME_LENGTH));
}
