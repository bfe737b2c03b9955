/** Text as it reads once its escapes and encodings are undone. */

/** Of URLs (also twice over), of JSON and C, of XML, and of D-Bus paths, which OpenBMC uses as ids. */
const ESCAPE =
  /%(?:25)*([\da-f]{2})|\\+u([\da-f]{4})|\\+x([\da-f]{2})|&#x([\da-f]{1,4});|&#(\d{1,4});|_(2d|2e|3a)(?=[\da-z])/gi;

export interface Unescaped {
  readonly text: string;
  /** Where the character at this index starts in the original. */
  offset(index: number): number;
}

/** `_2d` may as well be a separator and two digits, so it is read as an escape only on request. */
export function unescaped(original: string, withDbus = false): Unescaped {
  if (!/[%\\&]/.test(original) && !withDbus) return { text: original, offset: (index: number): number => index };
  const offsets: number[] = [];
  let [text, done] = ["", 0];
  function copyUpTo(end: number): void {
    text += original.slice(done, end);
    while (done < end) offsets.push(done++);
  }
  for (const found of original.matchAll(ESCAPE)) {
    const [whole, url, json, c, xml, decimal, dbus] = found;
    if (dbus && !withDbus) continue;
    copyUpTo(found.index);
    text += String.fromCharCode(decimal ? Number(decimal) : Number.parseInt(url ?? json ?? c ?? xml ?? dbus ?? "", 16));
    offsets.push(done);
    done += whole.length;
  }
  copyUpTo(original.length);
  return { text, offset: (index: number): number => offsets[index] ?? original.length };
}

export function hasDbusEscapes(text: string): boolean {
  return /_(2d|2e|3a)[\da-z]/.test(text);
}

const ENCODED_RUNS: readonly (readonly [BufferEncoding, RegExp])[] = [
  ["hex", /[\da-f]{2}(?:[ :]?[\da-f]{2}){4,500}/gi],
  ["base64", /[a-z\d+]{7,1000}={0,2}/gi],
];

/** Calls `replace` on each run of hexadecimal or base64 that holds text, and encodes its result if that differs. */
export function inEncodedRuns(text: string, replace: (plain: string) => string): string {
  return ENCODED_RUNS.reduce(
    (result, [encoding, pattern]) =>
      result.replace(pattern, (run) => {
        const plain = Buffer.from(run.replace(/[ :]/g, ""), encoding).toString("latin1").replaceAll("\0", "");
        const replaced = /^[ -~\s]{4,}$/.test(plain) ? replace(plain) : plain;
        return replaced === plain ? run : Buffer.from(replaced, "latin1").toString(encoding);
      }),
    text,
  );
}
