import fc from "fast-check";
import { expect, test } from "vitest";
import { anonymize } from "../../src/files/anonymize/anonymize.ts";
import { snapshotFrom, writeRawPackage } from "../../src/files/raw-package.ts";
import { ROOT } from "../support/trees.ts";

const matching = (pattern) => fc.stringMatching(pattern);
const grouped = (size, mark) => (bare) => bare.match(new RegExp(`.{1,${size}}`, "g")).join(mark);
const asUuid = (mark) => (bare) => bare.replace(/^(.{8})(.{4})(.{4})(.{4})/, ["$1", "$2", "$3", "$4", ""].join(mark));
const marked = (mark) => (value) => value.replace(/[-.]/g, mark);
const MAC_FORMS = [":", "-", "_", ".", ""].map((mark) => grouped(2, mark)).concat(grouped(4, "."), grouped(4, "-"));

/** With no property, an identifier has to be known by its form. */
const identifier = (property, value, forms) =>
  fc.record({ property: fc.constant(property), value, form: fc.constantFrom(...forms) });
const IDENTIFIER = fc.oneof(
  identifier("MACAddress", matching(/^3c[1-9a-f]{10}$/), [...MAC_FORMS, grouped(2, " "), grouped(6, "-")]),
  identifier(undefined, matching(/^3c[1-9a-f]{10}$/), MAC_FORMS),
  identifier("UUID", matching(/^7e[1-9a-f]{30}$/), ["-", "_", ""].map(asUuid)),
  identifier(undefined, matching(/^7e[1-9a-f]{30}$/), ["-", "_", ""].map(asUuid)),
  identifier("HostName", matching(/^q[g-z]{3,6}-[g-z]{2}[1-9]$/), ["-", "_", ".", ""].map(marked)),
  identifier("HostName", matching(/^zq[g-z]{4,8}$/), [String]),
  identifier("SerialNumber", matching(/^K[G-Z]{2}[1-9]{4}[G-Z]$/), [String]),
  identifier("SerialNumber", matching(/^7[1-8]{8}$/), [String]),
  identifier("UserName", matching(/^j[g-z]{3}\.[g-z]{5}$/), [".", "_"].map(marked)),
  identifier("Address", matching(/^172\.2[1-9]\.1[1-9]{2}\.[1-9]{2}$/), [".", "-", "_"].map(marked)),
);

const escaped = (write) => (text) => text.replace(/[^a-z\d]/gi, (mark) => write(mark.charCodeAt(0)));
const ESCAPES = [
  String,
  escaped((code) => `%${code.toString(16)}`),
  escaped((code) => `%25${code.toString(16)}`),
  escaped((code) => `&#${code};`),
];
const CASES = [String, (text) => text.toUpperCase(), (text) => text.toLowerCase()];
const SURROUNDINGS = ["|", "x|y", "PXEv4 (MAC:|)", "alerts-|-z", "enx|", "On|Port", "to |."];

const bare = (text) => text.toLowerCase().replace(/%(25)?..|&#\d+;|[^a-z\d]/g, "");

function snapshotWith(stated, text) {
  const path = `${ROOT}/Things/${text}`;
  const redfish_tree = {
    [ROOT]: { ...stated, Link: { "@odata.id": path }, "@odata.context": `${ROOT}/$metadata#${text}` },
    [path]: { Id: text, Context: text, Message: text, Oem: { [text]: [{ Note: text }], [`${text}@odata.count`]: 1 } },
  };
  const redfish_fetch_errors = [{ path: `${path}/Bios`, message: `no reply for ${text}` }];
  const clientOutput = {
    "fru print": ` Product Name : Board\n Board Note : ${text}`,
    "sel elist": `1 | 01/31/2026 | 09:00:00 | Audit ${text} | Code 7 ${text} | Asserted`,
    "sdr elist": `${text} | 01h | ok | 7.1 | 21 degrees C`,
  };
  return { ...snapshotFrom({ raw_payloads: { redfish_tree, redfish_fetch_errors } }), clientOutput };
}

test("no identifier survives in a value, a key, a path, an error or ipmitool's output, however it is written", async () => {
  const [escapes, cases, surroundings] = [ESCAPES, CASES, SURROUNDINGS].map((all) => fc.constantFrom(...all));
  await fc.assert(
    fc.asyncProperty(
      IDENTIFIER,
      escapes,
      cases,
      surroundings,
      async ({ property, value, form }, hide, cased, around) => {
        const original = snapshotWith(
          property ? { [property]: value } : {},
          around.replace("|", hide(cased(form(value)))),
        );
        const result = await anonymize(original);
        expect(bare(writeRawPackage(original)).split(bare(value)).length).toBeGreaterThan(5);
        expect(bare(writeRawPackage(result))).not.toContain(bare(value).slice(-8));
        expect(result.documents.size).toBe(original.documents.size);
      },
    ),
    { seed: 1, numRuns: 400 },
  );
});
