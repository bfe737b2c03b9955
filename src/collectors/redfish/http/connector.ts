/** Opens sockets to one BMC: directly or through a proxy, with its TLS settings. */
import { constants } from "node:crypto";
import { once } from "node:events";
import net from "node:net";
import { unescape as unescapeLeniently } from "node:querystring";
import type { Duplex } from "node:stream";
import tls from "node:tls";
import { type buildConnector, Client } from "undici";
import { memoize } from "../../../snapshot/memo.ts";
import { hostOf } from "../../address.ts";
import type { CollectorSettings, TlsSettings } from "../../collector.ts";
import { CollectError } from "../../errors.ts";
import { connectionClosed, timedOut } from "./failures.ts";
import { pinError } from "./pins.ts";
import { smallBufferSetter } from "./small-buffer.ts";

const LEGACY: tls.SecureContextOptions = {
  minVersion: "TLSv1",
  // Finite-field groups come last: OpenSSL refuses the short ones of old BMCs at any security level.
  ciphers: "DEFAULT:+kDHE:@SECLEVEL=0",
  secureOptions: constants.SSL_OP_LEGACY_SERVER_CONNECT,
};

/** A context costs more than a handshake, so all targets with the same settings share one. */
const contextFor = memoize((key) => {
  const ca = key.slice(1);
  return tls.createSecureContext({ ...(key.startsWith("L") && LEGACY), ...(ca && { ca }) });
}, 1000);

const UNTRUSTED: Readonly<Record<string, string>> = {
  DEPTH_ZERO_SELF_SIGNED_CERT: "is self-signed",
  CERT_HAS_EXPIRED: "has expired",
  CERT_NOT_YET_VALID: "is not valid yet",
  ERR_TLS_CERT_ALTNAME_INVALID: "is for another name",
};

function certificateError(socket: tls.TLSSocket, { fingerprint, insecure }: TlsSettings): CollectError | undefined {
  if (!fingerprint && (insecure || socket.authorized)) return undefined;
  const seen = socket.getPeerCertificate().fingerprint256;
  if (fingerprint) {
    const cure = `If the certificate was replaced on purpose, set tls.fingerprint to "${seen}".`;
    return seen === fingerprint
      ? undefined
      : new CollectError("tls", "the BMC's certificate does not match tls.fingerprint", { cure });
  }
  const code = String(socket.authorizationError);
  const first = code.includes("ALTNAME")
    ? "tls.server_name to a name in it, "
    : code in UNTRUSTED
      ? ""
      : "tls.ca_file to its issuer, ";
  return new CollectError(
    "tls",
    `the BMC's certificate ${UNTRUSTED[code] ?? "is from an issuer that is not trusted"}`,
    {
      cure: `Set ${first}tls.fingerprint to "${seen}" to trust it, or tls.mode to first_use (--trust-first-use) or insecure (--insecure).`,
    },
  );
}

/** An error with no listener ends the process, and undici adds its own only once it has the socket. */
function guarded<T extends Duplex>(socket: T): T {
  return socket.on("error", () => {});
}

async function tunnel(proxy: URL, authority: string, signal: AbortSignal): Promise<Duplex> {
  const client = new Client(proxy.origin, { connect: { signal } });
  const user = unescapeLeniently(`${proxy.username}:${proxy.password}`);
  const headers = {
    host: authority,
    ...(proxy.username && { "proxy-authorization": `Basic ${Buffer.from(user).toString("base64")}` }),
  };
  const cure = "Check the proxy setting, and that the proxy allows CONNECT to the BMC's port.";
  try {
    const { statusCode, socket } = await client.connect({ path: authority, headers, signal });
    if (statusCode === 200) return guarded(socket);
    guarded(socket).destroy();
    throw new CollectError("connect", `the proxy ${proxy.host} answered ${statusCode}`, { cure });
  } catch (error) {
    throw error instanceof CollectError
      ? error
      : new CollectError("connect", `the proxy ${proxy.host} cannot be reached`, { cure });
  } finally {
    void client.destroy();
  }
}

/** The certificate is judged here, before the socket is handed over, so no credential reaches an impostor. */
export function createConnector(settings: CollectorSettings, opening: Set<AbortController>): buildConnector.connector {
  const url = new URL(settings.origin);
  const host = hostOf(url);
  const port = Number(url.port || (url.protocol === "https:" ? 443 : 80));
  const name = settings.tls.serverName ?? host;
  const secureContext = contextFor(`${settings.tls.legacy ? "L" : "-"}${settings.tls.ca ?? ""}`);
  /** Only from a connection that was trusted. A resumed one shows no certificate, and needs none. */
  let session: Buffer | undefined;

  async function refusal(socket: tls.TLSSocket, signal: AbortSignal): Promise<CollectError | undefined> {
    const { pinFolder } = settings.tls;
    if (!pinFolder) return certificateError(socket, settings.tls);
    const problem = await pinError(pinFolder, settings.origin, socket.getPeerX509Certificate());
    // Either can happen while the pin is read, and undici would hear of neither.
    if (problem || signal.aborted) return problem ?? timedOut(settings.timeoutMs);
    return socket.destroyed ? connectionClosed() : undefined;
  }

  async function secure(through: Duplex, signal: AbortSignal): Promise<net.Socket> {
    const socket = tls.connect({
      socket: through,
      host,
      ...(!net.isIP(name) && { servername: name }),
      ...(session && { session }),
      secureContext,
      rejectUnauthorized: false,
      checkServerIdentity: (_: string, certificate: tls.PeerCertificate): Error | undefined =>
        tls.checkServerIdentity(name, certificate),
    });
    guarded(socket);
    let offered: Buffer | undefined;
    let trusted = false;
    socket.on("session", (ticket: Buffer) => {
      if (trusted) session = ticket;
      else offered = ticket;
    });
    try {
      await once(socket, "secureConnect", { signal });
      const problem = socket.isSessionReused() ? undefined : await refusal(socket, signal);
      if (problem) throw problem;
    } catch (error) {
      session = undefined;
      socket.destroy();
      throw error;
    }
    trusted = true;
    session = offered ?? session;
    return socket;
  }

  async function connect(signal: AbortSignal): Promise<net.Socket> {
    if (settings.proxy)
      return (await tunnel(new URL(settings.proxy.reveal()), `${url.hostname}:${port}`, signal)) as net.Socket;
    const socket = guarded(net.connect({ host, port }));
    await once(socket, "connect", { signal }).catch((error: unknown) => {
      socket.destroy();
      throw error;
    });
    return socket;
  }

  async function open(signal: AbortSignal): Promise<net.Socket> {
    if (url.protocol !== "https:") return connect(signal);
    const setSmallBuffer = await smallBufferSetter();
    const socket = await connect(signal);
    setSmallBuffer(socket);
    return secure(socket, signal);
  }

  return (_options: buildConnector.Options, done: buildConnector.Callback): void => {
    const attempt = new AbortController();
    const timer = setTimeout(() => attempt.abort(), settings.timeoutMs);
    opening.add(attempt);
    open(attempt.signal)
      .finally(() => {
        clearTimeout(timer);
        opening.delete(attempt);
      })
      .then(
        (socket) => done(null, socket.setNoDelay(true)),
        (error: Error) => done(error, null),
      );
  };
}
