/**
 * Certificates that were trusted at first use. In the state folder's `certificates`, each BMC address has a file with
 * its pin, and a second one while the BMC offers another certificate. Only `acceptCertificate` replaces a pin.
 */
import { hash, randomUUID, type X509Certificate } from "node:crypto";
import { chown, mkdir, open, readdir, readFile, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { codeOf, fileError, InputError } from "../../../input/errors.ts";
import { text } from "../../../snapshot/json.ts";
import { CollectError } from "../../errors.ts";

export interface SeenCertificate {
  /** The BMC's origin. */
  readonly address: string;
  /** SHA-256, as AB:CD:… */
  readonly fingerprint: string;
  readonly subject: string;
  readonly valid_from: string;
  readonly valid_to: string;
  readonly first_seen: string;
}

export interface Pin {
  readonly address: string;
  /** Null before the first connection, and if its file is damaged. */
  readonly trusted: SeenCertificate | null;
  /** The certificate that was refused at the last connection. */
  readonly offered: SeenCertificate | null;
}

const PIN_FILE = /^.*-[0-9a-f]{16}(\.offered)?\.json$/;
const MAX_SUBJECT_LENGTH = 200;

/** By file. A pin whose file is deleted still holds until the process ends. */
const remembered = new Map<string, SeenCertificate>();

function folderIn(stateDir: string): string {
  return join(stateDir, "certificates");
}

function filesOf(stateDir: string, origin: string): Record<"trusted" | "offered", string> {
  const host = origin.replace(/^\w+:\/\//, "").replace(/[^\w.-]+/g, "_");
  const stem = join(folderIn(stateDir), `${host.slice(0, 80)}-${hash("sha256", origin).slice(0, 16)}`);
  return { trusted: `${stem}.json`, offered: `${stem}.offered.json` };
}

function parse(json: string): SeenCertificate | null {
  try {
    const value: unknown = JSON.parse(json);
    const keys = ["address", "fingerprint", "subject", "valid_from", "valid_to", "first_seen"];
    const isWhole = text(value, "address") && /^([0-9A-F]{2}:){31}[0-9A-F]{2}$/.test(text(value, "fingerprint"));
    return isWhole ? (Object.fromEntries(keys.map((key) => [key, text(value, key)])) as never) : null;
  } catch {
    return null;
  }
}

/** Undefined if there is no such file, and null if it is damaged. */
async function read(file: string): Promise<SeenCertificate | null | undefined> {
  try {
    return parse(await readFile(file, "utf8"));
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw fileError(file, error);
  }
}

async function syncFolder(folder: string): Promise<void> {
  const handle = await open(folder, "r");
  await handle.sync().finally(() => handle.close());
}

/** What a command writes under sudo must stay readable for the daemon's own user. */
async function giveToOwnerOf(parent: string, path: string): Promise<void> {
  if (process.getuid?.() !== 0) return;
  const { uid, gid } = await stat(parent);
  await chown(path, uid, gid).catch(() => {});
}

/** Resolves when the file would outlast a crash. */
async function write(file: string, certificate: SeenCertificate): Promise<void> {
  const [folder, draft] = [dirname(file), `${file}.${randomUUID()}.tmp`];
  try {
    if (await mkdir(folder, { recursive: true, mode: 0o700 })) await giveToOwnerOf(dirname(folder), folder);
    const handle = await open(draft, "wx", 0o600);
    try {
      await handle.writeFile(`${JSON.stringify(certificate, undefined, 2)}\n`);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await giveToOwnerOf(folder, draft);
    await rename(draft, file);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    throw fileError(folder, error);
  }
  // Not every file system can sync a folder.
  await syncFolder(folder).catch(() => {});
}

function describe(address: string, certificate: X509Certificate): SeenCertificate {
  const iso = (date: string): string => (Number.isNaN(Date.parse(date)) ? "" : new Date(date).toISOString());
  return {
    address,
    fingerprint: certificate.fingerprint256,
    subject: (certificate.subject ?? "").replaceAll("\n", ", ").slice(0, MAX_SUBJECT_LENGTH),
    valid_from: iso(certificate.validFrom),
    valid_to: iso(certificate.validTo),
    first_seen: new Date().toISOString(),
  };
}

function shellWord(word: string): string {
  return /^[\w./:-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** The pin that holds for `seen`, which becomes the pin if there is none. Null if the pin's file is damaged. */
async function pinFor(file: string, seen: SeenCertificate): Promise<SeenCertificate | null> {
  const stored = await read(file);
  if (stored === null) return null;
  const pin = stored ?? remembered.get(file) ?? seen;
  remembered.set(file, pin);
  if (!stored) await write(file, pin);
  return pin;
}

/** Why the certificate is refused, if it is. The first one is on disk before it is trusted. */
export async function pinError(
  stateDir: string,
  origin: string,
  certificate: X509Certificate | undefined,
): Promise<CollectError | undefined> {
  if (!certificate) return new CollectError("tls", "the BMC shows no certificate");
  const [files, seen] = [filesOf(stateDir, origin), describe(origin, certificate)];
  try {
    const pin = await pinFor(files.trusted, seen);
    if (pin?.fingerprint === seen.fingerprint) return void (await rm(files.offered, { force: true }).catch(() => {}));
    if ((await read(files.offered))?.fingerprint !== seen.fingerprint) await write(files.offered, seen);
    const cause = pin ? "the BMC's certificate has changed since it was first trusted" : "the BMC's pin is damaged";
    const command = `hw-exporter certificates ${shellWord(origin)} --state-dir ${shellWord(stateDir)} --accept ${seen.fingerprint}`;
    return new CollectError("tls", cause, { cure: `If this fingerprint is the BMC's own, trust it with: ${command}` });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return new CollectError("tls", "the BMC's certificate cannot be checked against a stored pin", {
      cure: `${error.message} tls.mode first_use needs to read and write this folder.`,
    });
  }
}

export async function pinOf(stateDir: string, origin: string): Promise<Pin> {
  const files = filesOf(stateDir, origin);
  const [trusted = null, offered = null] = await Promise.all([read(files.trusted), read(files.offered)]);
  return { address: origin, trusted, offered: offered?.fingerprint === trusted?.fingerprint ? null : offered };
}

/** The addresses that have a pin in the folder, in order. */
export async function pinnedOrigins(stateDir: string): Promise<string[]> {
  const folder = folderIn(stateDir);
  const names = await readdir(folder).catch((error: unknown) => {
    if (codeOf(error) === "ENOENT") return [];
    throw fileError(folder, error);
  });
  const origins = new Set<string | undefined>();
  for (const name of names) if (PIN_FILE.test(name)) origins.add((await read(join(folder, name)))?.address);
  return [...origins].filter((origin) => origin !== undefined).sort();
}

/**
 * Makes the offered certificate the pin. The caller names it, since the BMC may have offered yet another after they
 * looked. Undefined if neither the offered certificate nor the trusted one has this fingerprint.
 */
export async function acceptCertificate(
  stateDir: string,
  origin: string,
  fingerprint: string,
): Promise<Pin | undefined> {
  const pin = await pinOf(stateDir, origin);
  if (pin.trusted?.fingerprint === fingerprint) return pin;
  if (pin.offered?.fingerprint !== fingerprint) return undefined;
  const files = filesOf(stateDir, origin);
  await write(files.trusted, pin.offered);
  remembered.set(files.trusted, pin.offered);
  await rm(files.offered, { force: true });
  return { address: origin, trusted: pin.offered, offered: null };
}
