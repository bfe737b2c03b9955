/** The tls_server_config of a web configuration: Go's names, turned into options for Node's TLS server. */
import { constants, createPrivateKey, X509Certificate } from "node:crypto";
import { resolve } from "node:path";
import { createSecureContext, DEFAULT_CIPHERS, type SecureContextOptions } from "node:tls";
import { InputError, messageOf } from "../input/errors.ts";
import { listOf, mapping, type Schema } from "../input/schema.ts";
import { MIB, readText } from "../input/text.ts";
import { at, type Origin } from "./targets.ts";
import type { Watched } from "./watched.ts";

const VERSIONS = { TLS10: "TLSv1", TLS11: "TLSv1.1", TLS12: "TLSv1.2", TLS13: "TLSv1.3" } as const;

const CURVES = { CurveP256: "P-256", CurveP384: "P-384", CurveP521: "P-521", X25519: "X25519" } as const;

/** The suites that Go has counted as secure. Those of TLS 1.3 may be named, but are always on, as in Go. */
export const CIPHER_SUITES = {
  TLS_AES_128_GCM_SHA256: undefined,
  TLS_AES_256_GCM_SHA384: undefined,
  TLS_CHACHA20_POLY1305_SHA256: undefined,
  TLS_ECDHE_ECDSA_WITH_AES_128_CBC_SHA: "ECDHE-ECDSA-AES128-SHA",
  TLS_ECDHE_ECDSA_WITH_AES_256_CBC_SHA: "ECDHE-ECDSA-AES256-SHA",
  TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256: "ECDHE-ECDSA-AES128-GCM-SHA256",
  TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384: "ECDHE-ECDSA-AES256-GCM-SHA384",
  TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256: "ECDHE-ECDSA-CHACHA20-POLY1305",
  TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA: "ECDHE-RSA-AES128-SHA",
  TLS_ECDHE_RSA_WITH_AES_256_CBC_SHA: "ECDHE-RSA-AES256-SHA",
  TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256: "ECDHE-RSA-AES128-GCM-SHA256",
  TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384: "ECDHE-RSA-AES256-GCM-SHA384",
  TLS_ECDHE_RSA_WITH_CHACHA20_POLY1305_SHA256: "ECDHE-RSA-CHACHA20-POLY1305",
  TLS_RSA_WITH_AES_128_CBC_SHA: "AES128-SHA",
  TLS_RSA_WITH_AES_256_CBC_SHA: "AES256-SHA",
  TLS_RSA_WITH_AES_128_GCM_SHA256: "AES128-GCM-SHA256",
  TLS_RSA_WITH_AES_256_GCM_SHA384: "AES256-GCM-SHA384",
} as const;

const CLIENT_AUTH_TYPES = {
  NoClientCert: { asked: false, required: false, verified: false },
  RequestClientCert: { asked: true, required: false, verified: false },
  RequireAnyClientCert: { asked: true, required: true, verified: false },
  RequireClientCert: { asked: true, required: true, verified: false },
  VerifyClientCertIfGiven: { asked: true, required: false, verified: true },
  RequireAndVerifyClientCert: { asked: true, required: true, verified: true },
} as const;

type PemKey = "cert" | "key" | "client_ca";

export interface WebTlsSpec extends Readonly<Partial<Record<PemKey | `${PemKey}_file`, string>>> {
  readonly client_auth_type?: keyof typeof CLIENT_AUTH_TYPES | "";
  readonly client_allowed_sans?: readonly string[];
  readonly min_version?: keyof typeof VERSIONS;
  readonly max_version?: keyof typeof VERSIONS;
  readonly cipher_suites?: readonly (keyof typeof CIPHER_SUITES)[];
  readonly curve_preferences?: readonly (keyof typeof CURVES)[];
  readonly prefer_server_cipher_suites?: boolean;
}

export interface ClientPolicy {
  readonly asked: boolean;
  readonly required: boolean;
  readonly verified: boolean;
  readonly allowedSans: readonly string[] | undefined;
}

export interface WebTls {
  /** Holds the private key. */
  readonly context: SecureContextOptions;
  readonly clients: ClientPolicy;
}

const TEXT: Schema = { type: "string" };

export const WEB_TLS_SCHEMA: Schema = {
  ...mapping({
    cert: TEXT,
    cert_file: TEXT,
    key: TEXT,
    key_file: TEXT,
    client_ca: TEXT,
    client_ca_file: TEXT,
    client_auth_type: { enum: [...Object.keys(CLIENT_AUTH_TYPES), ""] },
    client_allowed_sans: { ...listOf({ ...TEXT, minLength: 1 }), minItems: 1 },
    min_version: { enum: Object.keys(VERSIONS) },
    max_version: { enum: Object.keys(VERSIONS) },
    cipher_suites: listOf({ enum: Object.keys(CIPHER_SUITES) }),
    curve_preferences: listOf({ enum: Object.keys(CURVES) }),
    prefer_server_cipher_suites: { type: "boolean" },
  }),
  writeOnly: true,
};

function certificatesIn(pem: string): [X509Certificate, ...X509Certificate[]] {
  const [first = "", ...rest] = pem
    .split(/(?=-----BEGIN CERTIFICATE-----)/)
    .filter((part) => part.includes("CERTIFICATE-"));
  try {
    return [new X509Certificate(first), ...rest.map((part) => new X509Certificate(part))];
  } catch {
    throw new InputError(
      "is cut short, or is not certificates in PEM form, which start with -----BEGIN CERTIFICATE-----.",
    );
  }
}

function checkKey(pem: string, certificate: X509Certificate): void {
  let fits: boolean;
  try {
    fits = certificate.checkPrivateKey(createPrivateKey({ key: pem, passphrase: "" }));
  } catch {
    throw new InputError("is not a private key in PEM form, or needs a passphrase. `openssl pkey` removes one.");
  }
  if (!fits)
    throw new InputError("is not the certificate's key. In a chain, the server's own certificate comes first.");
}

/** Unlike Go, OpenSSL trusts only a chain that ends in a root, and would turn every client away. */
function checkIssuers(pem: string): void {
  if (!certificatesIn(pem).some(({ issuer, subject }) => issuer === subject))
    throw new InputError("holds no root certificate. Add the self-signed one that ends the chain.");
}

function clientPolicy(spec: WebTlsSpec, hasIssuers: boolean): ClientPolicy {
  const policy = CLIENT_AUTH_TYPES[spec.client_auth_type || "NoClientCert"];
  if (hasIssuers && !policy.asked)
    throw new InputError(
      "there is a client CA, but no client is asked for a certificate. Use RequireAndVerifyClientCert.",
    );
  if (spec.client_allowed_sans && !policy.required)
    throw new InputError("client_allowed_sans needs a certificate from every client. Use RequireAndVerifyClientCert.");
  if (policy.verified && !hasIssuers)
    throw new InputError("there are no issuers to verify clients against. Add client_ca_file.");
  return { ...policy, allowedSans: spec.client_allowed_sans };
}

function protocolOptions(spec: WebTlsSpec): SecureContextOptions {
  const { min_version: lowest = "TLS12", max_version: max = "TLS13", cipher_suites: suites = [] } = spec;
  if (lowest > max) throw new InputError(`min_version (${lowest}) is above max_version (${max}). Change one of them.`);
  const named = suites.flatMap((suite) => CIPHER_SUITES[suite] ?? []);
  const min = suites.length > 0 && named.length === 0 ? "TLS13" : lowest;
  if (min > max)
    throw new InputError("cipher_suites has only those of TLS 1.3, which max_version rules out. Add others.");
  return {
    minVersion: VERSIONS[min],
    maxVersion: VERSIONS[max],
    // OpenSSL 3 speaks TLS 1.0 and 1.1 only at its lowest security level.
    ciphers: `${named.join(":") || DEFAULT_CIPHERS}${min < "TLS12" ? ":@SECLEVEL=0" : ""}`,
    ecdhCurve: [...new Set(spec.curve_preferences)].map((curve) => CURVES[curve]).join(":") || "auto",
    honorCipherOrder: spec.prefer_server_cipher_suites ?? true,
    // A connection keeps the client certificate that it began with.
    secureOptions: constants.SSL_OP_NO_RENEGOTIATION,
  };
}

export function resolveWebTls(spec: WebTlsSpec, origin: Origin, watched: Watched): WebTls {
  /** As in exporter-toolkit, the file wins over text in place, and an empty value is none. */
  function read<T>(name: PemKey, check: (pem: string) => T): { pem: string; checked: T } | undefined {
    const file = spec[`${name}_file`];
    return at(origin, [file ? `${name}_file` : name], () => {
      const path = file && resolve(origin.folder, file);
      if (path) watched.file(path);
      const pem = path ? readText(path, MIB) : spec[name] || undefined;
      return pem === undefined ? undefined : { pem, checked: check(pem) };
    });
  }
  const cert = read("cert", certificatesIn);
  if (!cert) throw origin.errorAt([], "there is no certificate. Add cert_file, or remove this section for plain HTTP.");
  const key = read("key", (pem) => checkKey(pem, cert.checked[0]));
  if (!key) throw origin.errorAt([], "there is no private key. Add key_file.");
  const issuers = read("client_ca", checkIssuers);
  const clients = at(origin, ["client_auth_type"], () => clientPolicy(spec, issuers !== undefined));
  const context = { cert: cert.pem, key: key.pem, ca: issuers?.pem, ...at(origin, [], () => protocolOptions(spec)) };
  try {
    createSecureContext(context);
  } catch (error) {
    throw origin.errorAt(
      [],
      `OpenSSL refuses these settings: ${messageOf(error)}. Check the key's size and the suites.`,
    );
  }
  return { context, clients };
}
