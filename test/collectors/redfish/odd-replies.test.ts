import { expect, test } from "vitest";
import { LogSeverities } from "../../../src/collectors/redfish/crawl/log-severities.ts";
import { statusFailure } from "../../../src/collectors/redfish/http/failures.ts";
import { ROOT } from "../../support/trees.ts";
import { rigOf } from "./support.ts";

test.each(["SessionService/Sessions/7", "/SessionService/Sessions/7/", "Sessions/7", "7"])(
  "a session at the relative location %s is ended",
  async (location) => {
    const deleted = [];
    function intercept({ method, path }) {
      if (method === "POST") return { status: 201, headers: { "x-auth-token": "t0ken", location }, body: {} };
      if (method === "DELETE") deleted.push(path);
      return path === ROOT ? undefined : { status: 200, body: { Members: [] } };
    }
    const rig = await rigOf("power8", { intercept });
    await rig.discover();
    await rig.close();
    expect(deleted).toEqual([`${ROOT}/SessionService/Sessions/7`]);
  },
);

test.each([
  [403, "Acme.1.0.LicenseRequired", /licence/],
  [400, "Acme.v2_1.OemLicenseNotPassed", /licence/],
  [403, "Base.1.8.InsufficientPrivilege", /role/],
])("the cure for %i %s", (status, MessageId, cure) => {
  const body = Buffer.from(JSON.stringify({ error: { "@Message.ExtendedInfo": [{ MessageId }] } }));
  expect(statusFailure({ status, body, secrets: [], header: () => undefined }, 0).details.cure).toMatch(cure);
});

test.each([
  ["state it are fetched once each", "Critical", 3],
  ["lack it too cost one request in all", undefined, 1],
])("entries listed without a severity, whose own documents %s", async (_, Severity, requests) => {
  const [severities, fetched] = [new LogSeverities(), []];
  let held = new Map();
  for (const ids of ["12", "123"]) {
    const inline = new Map([...ids].map((id) => [id, { Id: id, Message: `note ${id}` }]));
    const get = async (id) => fetched.push(id) && { Severity };
    await severities.complete("log", inline, (id) => held.get(id), get);
    held = inline;
  }
  expect([...held.values()].map((entry) => entry.Severity)).toEqual([Severity, Severity, Severity]);
  expect(fetched).toHaveLength(requests);
});
