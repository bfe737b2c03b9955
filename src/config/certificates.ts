/** The issuers in a `ca_file`. */
import { X509Certificate } from "node:crypto";
import { InputError } from "../input/errors.ts";
import { lineAt, MAX_TEXT_FILE_BYTES, readBytes, textOf } from "../input/text.ts";

const BEGIN = /-----BEGIN (?:TRUSTED |X509 )?CERTIFICATE-----/g;
const DER_START = Buffer.from([0x30, 0x82]);

function isCertificate(pem: string): boolean {
  try {
    return new X509Certificate(pem).raw.length > 0;
  } catch {
    return false;
  }
}

/** Windows exports DER unless it is told otherwise. */
function pemFromDer(bytes: Buffer): string {
  return `-----BEGIN CERTIFICATE-----\n${bytes.toString("base64").replace(/.{1,64}/g, "$&\n")}-----END CERTIFICATE-----\n`;
}

/** As PEM. Each certificate is checked, since TLS would silently stop at the first damaged one. */
export function readCertificates(file: string): string {
  const bytes = readBytes(file, MAX_TEXT_FILE_BYTES);
  const written = bytes.subarray(0, 2).equals(DER_START) ? pemFromDer(bytes) : textOf(file, bytes);
  // Mail and web pages indent lines, and `cat` joins a file that has no last line end to the next.
  const pem = written
    .split("\n")
    .map((line) => line.trim())
    .join("\n");
  const starts = Array.from(pem.matchAll(BEGIN), ({ index }) => index);
  if (starts.length === 0)
    throw new InputError(`${file}: holds no certificate in PEM form, which starts with -----BEGIN CERTIFICATE-----.`);
  const blocks = starts.map((start, at) => {
    const block = `${pem
      .slice(start, starts[at + 1])
      .replace(/\n+/g, "\n")
      .trimEnd()}\n`;
    if (isCertificate(block)) return block;
    throw new InputError(`${file}:${lineAt(pem, start)}: this certificate is damaged or cut short. Export it again.`);
  });
  return blocks.join("");
}
