import { PassThrough } from "node:stream";
import { expect, test } from "vitest";
import { isSkippedByTls, smallBufferSetter } from "../../../src/collectors/redfish/http/small-buffer.ts";

test("this Node's TLS skips the empty record, so it is put before a socket's first bytes", async () => {
  const socket = new PassThrough();
  (await smallBufferSetter())(socket);
  expect([...socket.read()]).toEqual([22, 3, 3, 0, 0]);
});

test("the trial notices bytes that TLS refuses", async () => {
  expect(await isSkippedByTls(Buffer.from([23, 3, 3, 0, 1, 0]))).toBe(false);
});
