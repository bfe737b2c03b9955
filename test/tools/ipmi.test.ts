/** The collector with the real ipmitool, against OpenIPMI's simulator. */
import { expect, onTestFinished, test, vi } from "vitest";
import { eachDocument } from "../../src/snapshot/snapshot.ts";
import { discrete, recordOf, supply } from "../collectors/ipmi/machine.ts";
import { collectorOf, login } from "../collectors/ipmi/support.ts";
import { metricsOf, parseSamples } from "../support/trees.ts";
import { ipmiSim, udpSocket } from "./ipmi-support.ts";

const credentials = () => [login("simpass")];
const addRecord = (sensor) => `main_sdr_add 0x20 ${[...recordOf(sensor)].join(" ")}`;
const addSensor = ({ number, type, event }, bits) => [
  `sensor_add 0x20 0 ${number} ${type} ${event}`,
  `sensor_set_event_support 0x20 0 ${number} enable scanning per-state${" 111111111111111".repeat(4)}`,
  ...bits.map((bit) => `sensor_set_bit 0x20 0 ${number} ${bit} 1 0`),
];
const valuesByName = (snapshot, metric) =>
  Object.fromEntries(
    parseSamples(metricsOf(snapshot)).flatMap(({ name, labels, value }) =>
      metric.test(name) ? [[labels.name, value]] : [],
    ),
  );

test("discrete states have the right health in ipmitool's own words", async () => {
  // Sensor type, event type, state bit, health.
  const cases = [
    [0x07, 0x6f, 0, 2],
    [0x07, 0x6f, 1, 2],
    [0x07, 0x6f, 7, 0],
    [0x07, 0x6f, 11, 2],
    [0x07, 0x6f, 12, 0],
    [0x08, 0x6f, 1, 2],
    [0x08, 0x6f, 2, 1],
    [0x08, 0x6f, 3, 2],
    [0x08, 0x6f, 5, 1],
    [0x09, 0x6f, 0, 0],
    [0x0c, 0x6f, 0, 0],
    [0x0c, 0x6f, 1, 2],
    [0x0c, 0x6f, 2, 2],
    [0x0c, 0x6f, 5, 1],
    [0x0d, 0x6f, 1, 2],
    [0x0d, 0x6f, 2, 1],
    [0x0d, 0x6f, 4, 0],
    [0x0d, 0x6f, 6, 2],
    [0x13, 0x6f, 8, 2],
    [0x21, 0x6f, 0, 2],
    [0x29, 0x6f, 0, 1],
    [0x29, 0x6f, 1, 2],
    [0x29, 0x6f, 2, 0],
    ...[0, 2, 1, 1, 1, 2, 1, 1].map((health, bit) => [0x04, 0x0b, bit, health]),
    ...[0, 1, 2, 2, 1, 2, 2, 0, 0].map((health, bit) => [0x02, 0x07, bit, health]),
  ];
  const sensors = cases.map(([type, event, bit], at) =>
    discrete(`${type}|${event}, ${bit}°`, type, "", { event, number: 32 + at }),
  );
  const { port } = await ipmiSim(
    sensors.flatMap((sensor, at) => [addRecord(sensor), ...addSensor(sensor, [cases[at][2]])]),
  );
  const snapshot = await collectorOf({ port, credentials }).discover();
  expect(valuesByName(snapshot, /_health$/)).toMatchObject(
    Object.fromEntries(sensors.map(({ name }, at) => [name, cases[at][3]])),
  );
});

test("every sensor of a shared record is read", async () => {
  const row = discrete("Drive 0", 0x0d, "", { number: 0x80, entity: 26, shared: 4 });
  const bays = [[0], [], [0, 1]].flatMap((bits, at) => addSensor({ ...row, number: 0x80 + at }, bits));
  const snapshot = await collectorOf({ ...(await ipmiSim([addRecord(row), ...bays])), credentials }).discover();
  expect(valuesByName(snapshot, /^hw_drive_health$/)).toEqual({ "Drive 0": 0, "Drive 2": 2 });
  expect(valuesByName(snapshot, /^hw_drive_state$/)).toEqual({
    "Drive 0": 0,
    "Drive 1": 2,
    "Drive 2": 0,
    "Drive 3": 9,
  });
});

test("a refresh is one session, and sees a record that was added", async () => {
  const added = supply("PS2 Status", "", { number: 0x11, instance: 2 });
  const { port } = await ipmiSim();
  const onRequest = vi.fn();
  const collector = collectorOf({ port, credentials, onRequest, ipmi: { privilege: "operator" } });
  const seed = await collector.discover();
  onRequest.mockClear();
  expect(valuesByName(await collector.refresh(), /supply_health$/)).toEqual({ PS1: 0 });
  expect(onRequest).toHaveBeenCalledOnce();
  const refitted = await ipmiSim([addRecord(added), ...addSensor(added, [0, 1])]);
  const successor = collectorOf({ port: refitted.port, credentials, seed });
  expect(valuesByName(await successor.refresh(), /supply_health$/)).toEqual({ PS1: 0, PS2: 2 });
});

test("of a long log the newest 100 entries are kept, and a new one follows at the next refresh", async () => {
  const old = Array(300).fill("sel_add 0x20 0x02 0 0 0 0 0x20 0 4 8 16 0x6f 0 0xff 0xff");
  const { port, ipmitool } = await ipmiSim(old);
  const collector = collectorOf({ port, credentials });
  const entriesOf = (snapshot) => [...eachDocument(snapshot)].flatMap(([, body]) => (body.EntryType ? body : []));
  const ids = (last) => Array.from({ length: 100 }, (_, at) => String(last - 99 + at));
  expect(entriesOf(await collector.discover()).map(({ Id }) => Id)).toEqual(ids(304));
  await ipmitool("raw 0x0a 0x44 0 0 2 0 0 0 0 0x20 0 4 8 16 0x6f 1 0xff 0xff");
  const entries = entriesOf(await collector.refresh());
  expect(entries.map(({ Id }) => Id)).toEqual(ids(305));
  expect(entries.at(-1)).toMatchObject({
    Severity: "Critical",
    Message: "Power Supply PS1 Status | Failure detected | Asserted",
  });
});

test("a refresh reads neither the records nor the log", async () => {
  const { port } = await ipmiSim(Array(300).fill("sel_add 0x20 0x02 0 0 0 0 0x20 0 4 8 16 0x6f 0 0xff 0xff"));
  const relay = await udpSocket();
  onTestFinished(() => void relay.close());
  let [client, packets] = [0, 0];
  relay.on("message", (packet, from) => {
    if (from.port !== port) [client, packets] = [from.port, packets + 1];
    relay.send(packet, from.port === port ? client : port, "127.0.0.1");
  });
  const collector = collectorOf({ port: relay.address().port, credentials });
  await collector.discover();
  expect(packets).toBeLessThan(300);
  packets = 0;
  await collector.refresh();
  // It takes 19. A loaded machine may send a few again; the records would take a dozen more.
  expect(packets).toBeLessThan(25);
});

test.each([
  [{ credentials: () => [login("wrong")] }, "auth", "password"],
  [{ credentials: () => [login("simpass", "nobody")] }, "auth", "user name"],
  [{ credentials, ipmi: { cipherSuite: 17 } }, "tls", "cipher suite"],
])("login failure %# is told from the others", async (options, reason, words) => {
  const { port } = await ipmiSim();
  await expect(collectorOf({ port, ...options }).discover()).rejects.toMatchObject({
    reason,
    message: expect.stringContaining(words),
  });
});

test("of a list of logins, the one that works is found and kept", async () => {
  let sessions = 0;
  const entries = [login("wrong"), login("simpass")];
  const collector = collectorOf({ ...(await ipmiSim()), credentials: () => entries, onRequest: () => sessions++ });
  await collector.discover();
  sessions = 0;
  await collector.refresh();
  expect(sessions).toBe(1);
});
