import { expect, test } from "vitest";
import { configFromFlags } from "../../../src/config/flags.ts";
import { usableSeed } from "../../../src/fleet/state/seed.ts";
import { targetIn } from "../../../src/server/api/collect-request.ts";
import { configOf, daemonOn, specFor } from "../../support/daemon.ts";
import { folderWith } from "../../support/files.ts";
import { fakeIpmitool } from "./support.ts";

const configWith = (targets, settings) => configOf({ ...specFor({}, settings), targets });
const targetOf = (target, settings) =>
  configWith([{ address: "bmc", protocol: "ipmi", ...target }], settings).targets[0];
const fromFlags = (flags) => configFromFlags("bmc", { username: "u", ...flags }, { HW_EXPORTER_PASSWORD: "p" });
function fromRequest(fields) {
  const { profile } = configWith([], { on_demand: { allow: ["bmc"] } }).onDemand;
  const request = { host: "bmc", protocol: "ipmi", username: "u", password: "p", ...fields };
  return targetIn(Buffer.from(JSON.stringify(request)), profile);
}

test.each([
  ["BMC1.example.com", "ipmi://bmc1.example.com:623"],
  ["192.0.2.5:443", "ipmi://192.0.2.5:443"],
  ["ipmi://192.0.2.5", "ipmi://192.0.2.5:623"],
  ["2001:db8::5", "ipmi://[2001:db8::5]:623"],
  ["[2001:db8::5]:6230", "ipmi://[2001:db8::5]:6230"],
])("the address %s is %s", (address, origin) => {
  expect(targetOf({ address }).settings.origin).toBe(origin);
});

test("settings come from defaults, targets, target files, flags and jobs", () => {
  const defaults = { ipmi: { cipher_suite: 17, privilege: "operator" } };
  expect(targetOf({ ipmi: { cipher_suite: 8 } }, { defaults }).settings.ipmi).toEqual({
    cipherSuite: 8,
    privilege: "operator",
  });
  expect(targetOf({ protocol: "redfish" }, { defaults }).settings.ipmi).toBeUndefined();
  const path = folderWith({
    "a.csv": "address,Protocol\none,IPMI\ntwo,\n",
    "b.yml": "[{ targets: [three], labels: { protocol: ipmi } }]",
  });
  const { targets } = configWith([], { target_files: [path("a.csv"), path("b.yml")] });
  expect(targets.map(({ settings, labels }) => [settings.origin, labels])).toEqual([
    ["ipmi://one:623", {}],
    ["https://two", {}],
    ["ipmi://three:623", {}],
  ]);
  const [flagged] = fromFlags({ protocol: "ipmi", cipherSuite: "17" }).targets;
  expect(flagged.settings.ipmi).toEqual({ cipherSuite: 17, privilege: "user" });
  expect(fromRequest({ port: 6230, ipmi_privilege: "operator" }).settings).toMatchObject({
    origin: "ipmi://bmc:6230",
    ipmi: { privilege: "operator" },
  });
});

test.each([
  [() => targetOf({ address: "-oProxy" }), "not an IPMI address"],
  [() => targetOf({ address: "https://bmc" }), "not an IPMI address"],
  [() => targetOf({ address: "bmc:70000" }), "not an IPMI address"],
  [() => targetOf({ address: "192.0.2.010" }), "leading zeros"],
  [() => targetOf({ address: "ipmi://bmc", protocol: "redfish" }), "Set the protocol to ipmi"],
  [() => targetOf({ events: true }), "only for protocol redfish"],
  [() => targetOf({ protocol: "redfish", ipmi: { privilege: "user" } }), "only for protocol ipmi"],
  [() => targetOf({ ipmi: { cipher_suite: 0 } }), "cipher_suite"],
  [() => targetOf({ auth: "none" }), "IPMI needs a user name"],
  [() => configWith([], { target_files: [folderWith({ "a.csv": "address,protocol\na,snmp" })("a.csv")] }), "a.csv:2"],
  [() => fromFlags({ protocol: "ipmi", insecure: true }), "--insecure"],
  [() => fromFlags({ privilege: "user" }), "--privilege"],
  [() => fromRequest({ username: "-x" }), "does not start with"],
  [() => fromRequest({ host: "bmc:623", port: 624 }), "differs"],
  [() => fromRequest({ protocol: "redfish", ipmi_cipher_suite: 3 }), "does not go with"],
])("mistake %# is refused", (read, words) => {
  expect(read).toThrow(words);
});

test("a snapshot of the other protocol is of another machine", () => {
  const [ipmi, redfish] = [targetOf({ address: "bmc:623" }), targetOf({ address: "bmc:623", protocol: "redfish" })];
  const seed = { origin: ipmi.settings.origin, snapshot: { collectedAt: 1 } };
  expect([usableSeed(seed, ipmi, 2), usableSeed(seed, redfish, 2)]).toEqual([seed, undefined]);
});

test("a scrape by address finds the configured target, and adds no second one", async () => {
  fakeIpmitool();
  const settings = { defaults: { protocol: "ipmi" }, on_demand: { allow: ["127.0.0.1"] } };
  const daemon = await daemonOn({ old: { url: "127.0.0.1" } }, settings);
  expect(await daemon.text("127.0.0.1:623")).toContain('hw_up{target="old"} 1');
  expect(daemon.fleet.all()).toHaveLength(1);
});
