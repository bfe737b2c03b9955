/** OpenIPMI's simulator on a free loopback port, for as long as the test runs. */
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { eventually } from "../support/daemon.ts";
import { folderWith, inProject } from "../support/files.ts";
import { run, start } from "../support/process.ts";

export async function udpSocket() {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  return socket;
}

/** `more` are further lines for sim.emu. */
export async function ipmiSim(more = []) {
  const socket = await udpSocket();
  const port = String(socket.address().port);
  await once(socket.close(), "close");
  const file = (name) => readFileSync(inProject("testdata/ipmi", name), "utf8");
  const path = folderWith({
    "lan.conf": file("lan.conf").replace("9623", port),
    "sim.emu": file("sim.emu").replace("mc_enable", [...more, "mc_enable"].join("\n")),
  });
  const args = ["-c", path("lan.conf"), "-f", path("sim.emu"), "-s", path(), "-n", "-p"];
  const { ended } = start("ipmi_sim", args, { cwd: inProject("testdata/ipmi") });
  const session = ["-I", "lanplus", "-H", "127.0.0.1", "-p", port, "-C", "3", "-U", "admin", "-P", "simpass"];
  const ipmitool = (command) => run("ipmitool", [...session, "-N", "1", "-R", "1", ...command.split(" ")]);
  await Promise.race([ended, eventually(async () => expect((await ipmitool("mc info")).code).toBe(0))]);
  return { url: `127.0.0.1:${port}`, port: Number(port), ipmitool };
}
