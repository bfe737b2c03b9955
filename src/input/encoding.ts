/** From bytes to text, and whether that text can be trusted. */
import { isUtf8 } from "node:buffer";

type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "utf-32le" | "utf-32be" | "windows-1252";

/** With no mark, a wide encoding shows by the zero bytes beside its first character, which is nearly always ASCII. */
function wideEncoding(bytes: Uint8Array): Encoding | undefined {
  const [first, second, third, fourth] = bytes;
  const isMarked = first === 0xff && second === 0xfe;
  if (bytes.length % 4 === 0 && first === 0 && second === 0) return "utf-32be";
  if (bytes.length % 4 === 0 && third === 0 && fourth === 0 && (isMarked || second === 0)) return "utf-32le";
  if (isMarked) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  if (bytes.length < 2 || bytes.length % 2 !== 0 || (first === 0) === (second === 0)) return undefined;
  return second === 0 ? "utf-16le" : "utf-16be";
}

function encodingOf(bytes: Uint8Array): Encoding {
  return wideEncoding(bytes) ?? (isUtf8(bytes) ? "utf-8" : "windows-1252");
}

/** TextDecoder has no UTF-32. */
function fromUtf32(bytes: Buffer, isLittleEndian: boolean): string {
  const units = Buffer.allocUnsafe(bytes.length);
  let end = 0;
  for (let at = 0; at < bytes.length; at += 4) {
    const code = isLittleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
    if (code <= 0xffff) end = units.writeUInt16LE(code, end);
    else end += units.write(code > 0x10ffff ? "\ufffd" : String.fromCodePoint(code), end, "utf16le");
  }
  return new TextDecoder("utf-16le").decode(units.subarray(0, end));
}

/** UTF-8, UTF-16 or UTF-32, with or without a byte-order mark; anything else is taken for Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const body = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).subarray(marked ? 3 : 0);
  if (encoding === "utf-8") return body.toString("utf8");
  if (encoding.startsWith("utf-32")) return fromUtf32(body, encoding === "utf-32le");
  // Without `stream`, some Node releases decode Windows-1252 as Latin-1.
  return new TextDecoder(encoding).decode(body, { stream: encoding === "windows-1252" });
}

/** What other encodings look like when they are read as Windows-1252, and western text does not. */
const NOT_WINDOWS_1252 = new RegExp(
  [
    // Bytes that it leaves undefined.
    /[\x80-\x9f]/,
    // A word in Cyrillic, Greek or an Asian script.
    /[^\0-\x7f]{4}/,
    // The accented letters of DOS code pages.
    /[A-Za-z][‚ƒ„†‡ˆ‰‹”][a-z]/,
    // UTF-8, in a file that one stray byte has spoilt.
    /[ÂÃ][\xa0-\xbf€‚ƒ„…†‡ˆ‰Š‹ŒŽ–—˜™š›œžŸ]|â€/,
  ]
    .map(({ source }) => source)
    .join("|"),
);

/** The offset at which `text` shows that `decodeText` has guessed wrong about `bytes`, or -1. */
export function misreadAt(bytes: Uint8Array, text: string): number {
  const encoding = encodingOf(bytes);
  if (encoding === "utf-8") return -1;
  return text.search(encoding === "windows-1252" ? NOT_WINDOWS_1252 : /\ufffd/);
}
