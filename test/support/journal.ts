/** Entries of the history, and a log that a test can read. */
import { pino } from "pino";

export const note = (n, more = {}) => ({
  time: new Date(1.7e12 + n * 1000).toISOString(),
  target: "node1",
  type: "log_entry",
  message: `note ${n}`,
  ...more,
});

export const notes = (from, to, more) => Array.from({ length: to - from + 1 }, (_, at) => note(from + at, more));

export const numbersOf = (messages) => messages.map((message) => Number(message.slice("note ".length)));

export function logWith() {
  const logs = [];
  return { logs, log: pino({}, { write: (line) => logs.push(JSON.parse(line).msg) }) };
}
