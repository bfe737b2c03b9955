/** bcrypt on a thread of its own. bcryptjs's asynchronous calls still hold the event loop for 100 ms at a time. */
import { once } from "node:events";
import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";

const PROGRAM = `
  const { parentPort, workerData: { library, password, hashes } } = require("node:worker_threads");
  parentPort.postMessage(hashes.map((hash) => require(library).compareSync(password, hash)));
`;

/** Whether the password fits each hash. Checks are rare, so no thread is kept between them. */
export async function compareAll(password: string, hashes: readonly string[]): Promise<boolean[]> {
  const library = createRequire(import.meta.url).resolve("bcryptjs");
  const worker = new Worker(PROGRAM, { eval: true, execArgv: [], workerData: { library, password, hashes } });
  const [fits] = await once(worker, "message");
  return fits as boolean[];
}
