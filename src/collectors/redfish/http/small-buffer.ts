/**
 * Node gives a TLS socket a 64 KiB buffer at its first read from the network, and keeps it while the socket is open. If
 * the first bytes were waiting in the socket before TLS began, the buffer gets 4 KiB, and 16 KiB more when a reply needs
 * it. That halves the memory of a kept connection.
 */
import { Duplex } from "node:stream";
import { setImmediate } from "node:timers/promises";
import tls from "node:tls";

/** A handshake record with no content, which OpenSSL skips. It never goes on the wire. */
const EMPTY_RECORD = Buffer.from([22, 3, 3, 0, 0]);

/** Tries the bytes on a TLS client that is connected to nothing. */
export async function isSkippedByTls(bytes: Buffer): Promise<boolean> {
  const socket = new Duplex({ read(): void {}, write: (_chunk, _encoding, done): void => done() });
  socket.push(bytes);
  let hasFailed = false;
  const client = tls.connect({ socket }).on("error", () => {
    hasFailed = true;
  });
  await setImmediate();
  await setImmediate();
  client.destroy();
  return !hasFailed;
}

let check: Promise<boolean> | undefined;

/** Gives the function to call on a socket just before TLS begins. It does nothing if this OpenSSL refuses the record. */
export async function smallBufferSetter(): Promise<(socket: Duplex) => void> {
  check ??= isSkippedByTls(EMPTY_RECORD);
  return (await check) ? (socket): void => socket.unshift(EMPTY_RECORD) : (): void => {};
}
