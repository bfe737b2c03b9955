import { inspect } from "node:util";
import { expect, test } from "vitest";
import { parseAddress } from "../../src/collectors/address.ts";
import { LoginGuard } from "../../src/collectors/login-guard.ts";
import { Secret } from "../../src/collectors/secret.ts";
import { InputError } from "../../src/input/errors.ts";

test.each([
  ["192.0.2.5", "https://192.0.2.5"],
  [" BMC1.example.com:8443 ", "https://bmc1.example.com:8443"],
  ["2001:db8::5", "https://[2001:db8::5]"],
  ["[2001:db8::5]:8443", "https://[2001:db8::5]:8443"],
  ["http://bmc_1/redfish/v1/", "http://bmc_1"],
])("the address %j is %s", (typed, origin) => expect(parseAddress(typed).origin).toBe(origin));

test.each(["", "a b", "bmc:99999", "ftp://bmc", "bmc/login", "bmc?x=1", "a\\b", "fe80::1%eth0", "root:hunter2@bmc"])(
  "%j is no address",
  (typed) => {
    expect(() => parseAddress(typed)).toThrow(InputError);
    expect(() => parseAddress(typed)).not.toThrow(/hunter2/);
  },
);

test("a secret cannot be printed", () => {
  const secret = new Secret("hunter2");
  expect([`${secret}`, JSON.stringify({ secret }), inspect({ secret })].join()).not.toContain("hunter2");
  expect([secret.reveal(), secret.matches("hunter2"), secret.matches("hunter")]).toEqual(["hunter2", true, false]);
});

test("the wait after a rejection doubles up to an hour, and starts afresh after a success", () => {
  let minutes = 0;
  const guard = new LoginGuard(() => minutes * 60_000);
  const credentials = { method: "auto", username: "monitor", secret: new Secret("wrong") };
  function nextWait() {
    const start = minutes;
    guard.rejected(credentials, "refused");
    // A request that was under way with the first adds nothing.
    guard.rejected(credentials, "refused");
    for (; ; minutes++) {
      try {
        guard.choose([credentials]);
        return minutes - start;
      } catch (error) {
        expect(error.reason).toBe("auth");
      }
    }
  }
  expect(Array.from({ length: 6 }, nextWait)).toEqual([5, 10, 20, 40, 60, 60]);
  guard.accepted(credentials);
  expect(nextWait()).toBe(5);
});
