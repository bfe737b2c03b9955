/** Secrets, booleans and certificates as people type and save them. */
import { X509Certificate } from "node:crypto";
import { rootCertificates } from "node:tls";
import { expect, test } from "vitest";
import { loadConfig } from "../../src/config/config.ts";
import { configFromMonitorHw } from "../../src/config/flags.ts";
import { parseDuration } from "../../src/config/values.ts";
import { importSnapshot } from "../../src/files/import.ts";
import { folderWith } from "../support/files.ts";

const targetIn = (yaml, files) => loadConfig(folderWith({ "c.yml": yaml, ...files })("c.yml"), {}).targets[0];

const passwordIn = (lines, files) =>
  targetIn(
    `targets: [{ address: bmc, auth: a }]\nauths:\n  a:\n    ${lines}\n    username: u\n`,
    files,
  ).credentials[0].secret.reveal();

test.each([
  ["0123", "0123"],
  ["1e5", "1e5"],
  ["2026-01-01", "2026-01-01"],
  ["yes", "yes"],
  ["a#b", "a#b"],
  ["'a #b'", "a #b"],
  ["ab # from the vault", "ab"],
  ["'null'", "null"],
  ["!!str 12", "12"],
])("the password %s is %s", (typed, password) => {
  expect(passwordIn(`password: ${typed}`)).toBe(password);
});

test("a password may be shared through an anchor", () => {
  const auths = "{ a: { username: u, password: &shared ab }, b: { username: v, password: *shared } }";
  expect(targetIn(`auths: ${auths}\ntargets: [{ address: bmc, auth: b }]`).credentials[0].secret.reveal()).toBe("ab");
});

test.each([
  ...[
    "hunter #2",
    "#hunter",
    "*hunter",
    "!hunter",
    "! hunter",
    "!hunter 2",
    "&hunter",
    "&hunter 2",
    "@hunter",
    "%hunter",
  ],
  ...["[hunter]", "{hunter}", ">hunter", "hunter: 2", "“hunter”", "null", "~"],
])("the password %s is refused, with its place and a hint to quote it", (typed) => {
  expect(() => passwordIn(`password: ${typed}`)).toThrow(/^(?!.*hunter).*c\.yml:[34]: .*quote/i);
});

test.each([
  ["a b\r\n", "a b"],
  ["a b\n \n", "a b"],
  [" a b \n", " a b "],
])("a file of %j holds the password %j, beside a password that a tool left null", (secret, password) => {
  expect(passwordIn("password: null\n    password_file: secret", { secret })).toBe(password);
});

test.each([
  ["True", true],
  ["yes", true],
  ["ON", true],
  ["False", false],
  ["no", false],
  ["Off", false],
])("%s is %s for a switch, and itself for a name or a label", (word, value) => {
  const { name, labels, settings } = targetIn(
    `targets: [{ address: bmc, name: ${word}, events: ${word}, tls: { legacy: ${word} }, labels: { constructor: ${word} } }]`,
  );
  expect([settings.events, settings.tls.legacy, name, labels.constructor]).toEqual([value, value, word, word]);
});

test("a duration may have spaces around its units, and none inside a number", () => {
  expect(parseDuration(" 1 h\u00a030 m")).toBe(5_400_000);
  expect(() => parseDuration("1 5s")).toThrow("is not a duration");
});

test("a duration in a list of one is that duration", () => {
  expect(targetIn("targets: [{ address: bmc, interval: [30] }]").intervalMs).toBe(30_000);
});

const [FIRST, SECOND] = rootCertificates;
const issuersIn = (ca) => targetIn("targets: [{ address: bmc, tls: { ca_file: ca } }]", { ca }).settings.tls.ca;

test.each([
  ["DER", new X509Certificate(FIRST).raw, [FIRST]],
  ["indented PEM below a note", `Our issuer:\n${FIRST.replace(/^/gm, "    ")}`, [FIRST]],
  ["two files joined with no line end", FIRST + SECOND, [FIRST, SECOND]],
])("a CA file may be %s", (_, content, issuers) => {
  const blocks = issuersIn(content).split(/(?=^-----BEGIN)/m);
  const fingerprint = (pem) => new X509Certificate(pem).fingerprint;
  expect(blocks.map(fingerprint)).toEqual(issuers.map(fingerprint));
});

test("a damaged certificate below a sound one is refused with its line", () => {
  const line = FIRST.split("\n").length + 1;
  expect(() => issuersIn(`${FIRST}\n${SECOND.slice(0, 300)}`)).toThrow(`ca:${line}: this certificate is damaged`);
});

test("a slip in monitor-hw's JSON is named by its line, and not quoted", () => {
  const path = folderWith({
    "bmc-address.json": { ipv4: { address: "192.0.2.5" } },
    "bmc-user.json": '{"support":\n{"password": {"raw": "hunter2",}}}',
  });
  expect(() => configFromMonitorHw(path(), {}, {})).toThrow(/bmc-user.json: this is not JSON, .* at line 2\.$/);
});

test("a snapshot in another code page is refused with its line", () => {
  const file = Buffer.from('{"/redfish/v1":\n{"Name": "\xcc\xee\xf1\xea\xe2\xe0"}}', "latin1");
  expect(() => importSnapshot("f", file)).toThrow("f: line 2 is in an unknown code page");
});
