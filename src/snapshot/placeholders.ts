const NO_VALUE =
  /^(|-+|n\/?a|nil|none|null|unknown|undefined|not ?(available|applicable|specified|provided|present|installed)|no ?dimm|empty|default string|to be filled by o\.?e\.?m\.?|\$\w+|\[?redacted\]?)$/i;
const FAKE_SERIAL =
  /^((0x)?[0fx.\s-]+|0?123456789\w*|(system |chassis |base ?board )?serial ?(number|num)?\d?|.{1,2})$/i;

/** The text, or "" if it is one of the things that firmware writes where it knows nothing. */
export function realText(value: string): string {
  return NO_VALUE.test(value) ? "" : value;
}

/** The serial number or UUID, or "" if it identifies nothing. */
export function realSerial(value: string): string {
  return FAKE_SERIAL.test(value) ? "" : realText(value);
}
