/** Judges a client's certificate after the handshake, not in it, so that probes need none. */
import type { TLSSocket } from "node:tls";
import type { ClientPolicy } from "../../config/web-tls.ts";
import { canonicalAddress } from "./limits.ts";

/** Node writes a value that holds a comma or a quote as JSON text, with its commas escaped. */
function sansIn(list = ""): string[] {
  return list.split(", ").flatMap((entry) => {
    const value = /^(?:DNS|email|URI|IP Address):(.+)$/.exec(entry)?.[1];
    if (value === undefined) return [];
    return value.startsWith('"') ? String(JSON.parse(value)) : canonicalAddress(value);
  });
}

/** Reading a certificate is slow, and a connection carries many scrapes. null stands for no certificate. */
const sansBySocket = new WeakMap<TLSSocket, readonly string[] | null>();

function sansOf(socket: TLSSocket): readonly string[] | null {
  if (!sansBySocket.has(socket)) {
    const certificate = socket.getPeerCertificate();
    sansBySocket.set(socket, certificate?.raw ? sansIn(certificate.subjectaltname) : null);
  }
  return sansBySocket.get(socket) ?? null;
}

export function certificateProblem(socket: TLSSocket, policy: ClientPolicy): string | undefined {
  const { required, verified, allowedSans } = policy;
  if (!required && !verified) return undefined;
  const sans = sansOf(socket);
  if (!sans) return required ? "A client certificate is needed. Send one." : undefined;
  if (verified && !socket.authorized)
    return `The client certificate is not trusted: ${socket.authorizationError}. Send a valid one from the client CA.`;
  if (allowedSans && !allowedSans.some((allowed) => sans.includes(canonicalAddress(allowed))))
    return "The client certificate has no name from client_allowed_sans. Send one that has.";
  return undefined;
}
