import { expect, test } from "vitest";
import { openDocument, storeDocument } from "../../src/snapshot/document.ts";
import { encodePath, pathOf } from "../../src/snapshot/paths.ts";
import { REDACTED, redact } from "../../src/snapshot/redact.ts";

const ORIGIN = "https://bmc.example.com";

test.each([
  ["/redfish/v1/", "/redfish/v1"],
  ["/redfish/v1//Chassis/1/Thermal/#/Fans/0", "/redfish/v1/Chassis/1/Thermal"],
  ["/redfish/v1/Entries?$skip=50", "/redfish/v1/Entries"],
  ["/redfish/v1/Fans/a%23b", "/redfish/v1/Fans/a%23b"],
  ["https://BMC.example.com:443/redfish/v1/Systems", "/redfish/v1/Systems"],
  ["https://bmc.example.com:8443/redfish/v1", undefined],
  ["https://bmc.example.com@other.invalid/redfish/v1", undefined],
  ["//other.invalid/redfish/v1", undefined],
  ["//bmc.example.com/redfish/v1/Systems", "/redfish/v1/Systems"],
  ["//bmc.example.com//other.invalid", undefined],
  ["/\\other.invalid", undefined],
  ["/redfish/v1/../../x", undefined],
  ["/redfish/v1/a\r\nHost: x", undefined],
  ["F0", undefined],
  [`/${"a".repeat(2000)}`, undefined],
])("the link %j has the key %j", (link, path) => {
  expect(pathOf(link, ORIGIN)).toBe(path);
});

test("a path is never encoded twice", () => {
  expect(encodePath("/a%23b/c d/100%/é?$expand=.($levels=1)")).toBe("/a%23b/c%20d/100%25/%C3%A9?$expand=.($levels=1)");
});

test.each([
  "Password",
  "SHA256SystemPassword",
  "Users.2.IPMIKey",
  "Users.2.SHA1v3Key",
  "SNMP.1.AgentCommunity",
  "ReadCommunities",
  "LicenseKey",
  "AuthToken",
  "PrivateKey",
])("%s is a secret", (name) => {
  expect(redact({ Attributes: { [name]: "x" }, List: [{ [name]: ["x", 1234] }] })).toEqual({
    Attributes: { [name]: REDACTED },
    List: [{ [name]: [REDACTED, REDACTED] }],
  });
});

test("what only speaks of secrets stays, and is not even copied", () => {
  const resource = {
    PasswordStatus: "Unlocked",
    MinPasswordLength: 8,
    PasswordSet: true,
    Password: null,
    KeyboardLayout: "us",
    SerialNumber: "S",
  };
  expect(redact(resource)).toBe(resource);
});

test("a password in a URL is a secret", () => {
  expect(redact({ Image: "cifs://user:p@ss@192.0.2.9/a.iso" })).toEqual({
    Image: `cifs://user:${REDACTED}@192.0.2.9/a.iso`,
  });
});

test("a stored document opens as it was, and keeps its identity while it is unchanged", () => {
  const resource = { Name: "Ünï ☃", Readings: [1.5, null] };
  const stored = storeDocument(resource);
  expect(openDocument(stored)).toEqual(resource);
  expect(storeDocument({ ...resource }, 0, stored)).toBe(stored);
  expect(storeDocument({ ...resource, Name: "" }, 0, stored)).not.toBe(stored);
});
