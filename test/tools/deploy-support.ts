/** What the tests of the image, the chart and the guide share. */
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { expect } from "vitest";
import { inProject } from "../support/files.ts";
import { run } from "../support/process.ts";

export const textOf = (file) => readFileSync(inProject(file), "utf8");

/** Gives the output of a program that has to succeed. */
export async function outputOf(program, args, options) {
  const { code, stdout, stderr } = await run(program, args, options);
  expect(code, `${program} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** The code blocks in one language under a heading of docs/deploy.md. */
export function guideBlocks(heading, language) {
  const [section] = textOf("docs/deploy.md").split(`\n## ${heading}\n`)[1].split("\n## ");
  return [...section.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, block]) => block);
}

export async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}
