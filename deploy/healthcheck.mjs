// The image's HEALTHCHECK. It cannot know whether the web configuration turns TLS on, so it tries both.
import { once } from "node:events";
import http from "node:http";
import https from "node:https";

const address = process.env.HEALTHCHECK_ADDRESS ?? "127.0.0.1:9105";

async function probe(client, scheme) {
  // It sends no secret, and the certificate is for another name.
  const options = { rejectUnauthorized: false, signal: AbortSignal.timeout(4000) };
  const [{ statusCode }] = await once(client.get(`${scheme}://${address}/-/healthy`, options), "response");
  if (statusCode !== 200) throw new Error(`status ${statusCode}`);
}

try {
  await probe(http, "http").catch(() => probe(https, "https"));
  process.exit(0);
} catch (error) {
  console.error(`${address} is not healthy: ${error.message}. If it listens elsewhere, set HEALTHCHECK_ADDRESS.`);
  process.exit(1);
}
