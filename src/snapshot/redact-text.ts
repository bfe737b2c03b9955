/** Masks secrets in free text, by the same names that mark a secret in a document. JSON and XML stay well formed. */
import { isSecretName, REDACTED, redactUrls } from "./redact.ts";

/** Finds a telling word first, and then captures the whole name around it. `Key` alone is Dell's word for a part's id. */
const NAME = String.raw`(?:passw|pass_?phrase|pwd|secret|token|credential|communit|psk|key(?<=\wkey))[\w.-]{0,40}(?![\w.-])(?<=([\w.-]{1,80}))`;
const QUOTED = String.raw`"(?:[^"\\\n]|\\.){0,4096}"|'[^'\n]{0,4096}'`;

/** Each pattern captures the name, and then the value, with which its match ends. */
const NAMED_VALUES: readonly RegExp[] = [
  String.raw`"?[ \t]{0,80}[=:][ \t]{0,80}(${QUOTED})`,
  String.raw`=([^\s"'<][^\s"<]*)`,
  String.raw`[ \t]{0,80}[=:][ \t]{1,80}([^\s"'<][^\n"<]*)`,
  String.raw`(?<=--[\w-]{1,80}) ([^\s"<-][^\s"<]*)`,
  String.raw`(?<=<[\w:.-]{1,80})>([^<]+)`,
].map((value) => new RegExp(NAME + value, "gi"));

const CIM_PROPERTY =
  /<PROPERTY[^<>]{0,80} NAME="([^"<>]{1,80})"[^<>]{0,200}>((?:\s*<\/?(?:VALUE|DisplayValue)[^<>]{0,20}>[^<]*){1,64})/gi;
const PRIVATE_KEY = /(-----BEGIN [A-Z ]{0,30}PRIVATE KEY-----)[\w\s+/=\\]+/g;

function masked(match: string, name: string, value: string): string {
  if (!isSecretName(name.replaceAll("-", "_"))) return match;
  const quote = /^["']/.exec(value)?.[0] ?? "";
  return `${match.slice(0, -value.length)}${quote}${REDACTED}${quote}`;
}

export function redactText(text: string): string {
  const rest = redactUrls(text)
    .replace(PRIVATE_KEY, `$1${REDACTED}`)
    .replace(CIM_PROPERTY, (match, name: string) =>
      isSecretName(name) ? match.replace(/>\s*[^<\s][^<]*/g, `>${REDACTED}`) : match,
    );
  return NAMED_VALUES.reduce((result, pattern) => result.replace(pattern, masked), rest);
}
