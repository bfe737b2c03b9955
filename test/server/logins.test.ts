import { pino } from "pino";
import { expect, test, vi } from "vitest";
import { Secret } from "../../src/collectors/secret.ts";
import { clientOf, FAILURE_WINDOW_MS, MAX_FAILURES, MAX_REMEMBERED } from "../../src/server/access/limits.ts";
import { Logins, MAX_WAITING_CHECKS } from "../../src/server/access/logins.ts";

// Each "hash" ends in its password.
const USERS = new Map(
  Object.entries({ alice: "$2b$04$a", bob: "$2b$12$b", carol: "$2b$12$c" }).map(([name, hash]) => [
    name,
    new Secret(hash),
  ]),
);
const TOKEN = new Secret("token");
const BLOCKED = { waitMs: FAILURE_WINDOW_MS };

function setUp() {
  const clock = { time: 0 };
  const compare = vi.fn(async (password, hashes) => hashes.map((hash) => hash.slice(7) === password));
  const logins = new Logins(() => clock.time, pino({ enabled: false }), compare);
  return {
    clock,
    compare,
    logins,
    user: (name, password, client = "here") => logins.user(USERS, name, password, client),
  };
}

const together = (count, make) => Promise.all(Array.from({ length: count }, (_, at) => make(at)));

test("a thousand scrapes at once, and a thousand more, cost one hash", async () => {
  const { user, compare } = setUp();
  for (const client of ["here", "there"])
    expect(new Set(await together(1000, () => user("alice", "a", client)))).toEqual(new Set(["right"]));
  expect(compare).toHaveBeenCalledTimes(1);
});

test.each(["alice", "bob", "carol", "nobody"])(
  "%s costs one hash of each cost, and no other's password fits",
  async (name) => {
    const { user, compare } = setUp();
    for (const password of ["a", "b", "c"])
      expect(await user(name, password)).toBe(name[0] === password ? "right" : "wrong");
    for (const [, hashes] of compare.mock.calls) expect(hashes.map((hash) => hash.slice(4, 6))).toEqual(["04", "12"]);
  },
);

test("guesses sent together stop at the limit, for that client and for a minute", async () => {
  const { user, compare, clock, logins } = setUp();
  expect((await together(100, (at) => user("alice", `guess ${at}`))).at(-1)).toEqual(BLOCKED);
  expect(compare).toHaveBeenCalledTimes(MAX_FAILURES);
  expect([await user("alice", "a", "there"), logins.token(TOKEN, "no", "here")]).toEqual(["right", "wrong"]);
  // That another client has proved it is no help in guessing.
  expect(await user("alice", "a")).toEqual(BLOCKED);
  clock.time += FAILURE_WINDOW_MS;
  expect(await user("alice", "a")).toBe("right");
});

test("a right login neither counts as a failure nor wipes out others", async () => {
  const { user } = setUp();
  await together(MAX_FAILURES - 1, (at) => user("alice", `guess ${at}`));
  expect([await user("bob", "b"), await user("alice", "x"), await user("alice", "y")]).toEqual([
    "right",
    "wrong",
    BLOCKED,
  ]);
});

test("many clients cannot queue checks without end, nor hold up a known login", async () => {
  const { user, compare } = setUp();
  await user("alice", "a");
  const guesses = together(500, (at) => user("alice", `guess ${at}`, `client ${at}`));
  expect(await user("alice", "a", "new")).toBe("right");
  expect((await guesses).at(-1)).toEqual({ waitMs: 1000 });
  expect(compare).toHaveBeenCalledTimes(1 + MAX_WAITING_CHECKS);
});

test("the oldest client is forgotten when there are too many", () => {
  const { logins } = setUp();
  for (let tries = 0; tries < MAX_FAILURES; tries++) logins.token(TOKEN, "no", "first");
  for (let at = 1; at < MAX_REMEMBERED; at++) logins.token(TOKEN, "no", `client ${at}`);
  expect(logins.token(TOKEN, "no", "first")).toEqual(BLOCKED);
  logins.token(TOKEN, "no", "one more");
  expect(logins.token(TOKEN, "no", "first")).toBe("wrong");
});

test.each([
  ["192.0.2.1", "192.0.2.1"],
  ["::ffff:192.0.2.1", "192.0.2.1"],
  ["2001:db8:1:2:3:4:5:6", "2001:db8:1:2::/64"],
  ["2001:db8::1", "2001:db8:0:0::/64"],
  ["2001::2:3:4:5:6", "2001:0:0:2::/64"],
  ["::1", "0:0:0:0::/64"],
  [undefined, ""],
])("%s counts as %s", (address, client) => expect(clientOf(address)).toBe(client));
