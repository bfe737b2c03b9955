/** A time as a BMC writes it. */

const ISO = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)?$/;
/** Cisco writes "2025 Mar 04 05:06:07 UTC" and "Tue Mar  4 05:06:07 2025". */
const WITH_MONTH_NAME = [
  /^(?<year>\d{4}) (?<month>[a-z]{3}) +(?<day>\d\d?) (?<time>\d\d:\d\d:\d\d)(?: (?<zone>[a-z]{3,5}))?$/i,
  /^(?:[a-z]{3} )?(?<month>[a-z]{3}) +(?<day>\d\d?) (?<time>\d\d:\d\d:\d\d) (?:(?<zone>[a-z]{3,5}) )?(?<year>\d{4})$/i,
];
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");

/** The name of a zone other than UTC is left out, since one such as "CST" stands for several. */
function asIso(written: string): string {
  const groups = WITH_MONTH_NAME.map((form) => form.exec(written)?.groups).find(Boolean);
  if (!groups) return written;
  const { year, month = "", day = "", time, zone = "" } = groups;
  const number = String(MONTHS.indexOf(month.toLowerCase()) + 1);
  return `${year}-${number.padStart(2, "0")}-${day.padStart(2, "0")}T${time}${/^(UTC|GMT)$/i.test(zone) ? "Z" : ""}`;
}

/** Unix milliseconds, or NaN. A time that states no zone is in `usualZone`, and never in that of the exporter's host. */
export function parseTime(written: string, usualZone = "Z"): number {
  const [, day, time, zone = usualZone] = ISO.exec(asIso(written.trim())) ?? [];
  return day ? Date.parse(`${day}T${time}${zone}`) : Number.NaN;
}
