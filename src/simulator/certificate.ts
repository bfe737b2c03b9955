export interface KeyPair {
  readonly key: string;
  readonly cert: string;
}

const DAY_MS = 86_400_000;
const DNS_NAME = 2;
const IP_ADDRESS = 7;

let shared: Promise<KeyPair> | undefined;

/** One self-signed certificate for the whole process, made on first use so that no key is ever shipped. */
export function selfSignedCertificate(): Promise<KeyPair> {
  shared ??= create();
  return shared;
}

async function create(): Promise<KeyPair> {
  // The package is slow to load, and most runs of the program never simulate.
  const { generate } = await import("selfsigned");
  const made = await generate([{ name: "commonName", value: "Simulated BMC" }], {
    keyType: "ec",
    curve: "P-256",
    algorithm: "sha256",
    notBeforeDate: new Date(Date.now() - DAY_MS),
    notAfterDate: new Date(Date.now() + 365 * DAY_MS),
    extensions: [
      {
        name: "subjectAltName",
        altNames: [
          { type: DNS_NAME, value: "localhost" },
          { type: IP_ADDRESS, ip: "127.0.0.1" },
          { type: IP_ADDRESS, ip: "::1" },
        ],
      },
    ],
  });
  return { key: made.private, cert: made.cert };
}
