// Takes ipmitool's place. bmc.json, beside the program, says how to behave. Each run is noted in calls.jsonl.
const { appendFileSync, existsSync, readFileSync, statSync, writeFileSync } = require("node:fs");
const { dirname, join } = require("node:path");

const [, program, ...args] = process.argv;
const bmc = JSON.parse(readFileSync(join(dirname(program), "bmc.json"), "utf8"));
const script = readFileSync(args.at(-1), "utf8").trim().split("\n").slice(1);
const commands = script.filter((line) => !line.startsWith("echo "));
const option = (name) => args[args.indexOf(name) + 1];

const hangs = bmc.hangs === true || bmc.hangs === option("-p");
if (hangs && bmc.ignoresSignals) process.on("SIGINT", () => {});
const [cwd, isCached] = [process.cwd(), existsSync(option("-S"))];
const call = { pid: process.pid, args, env: process.env, commands, cwd, mode: statSync(cwd).mode & 0o777, isCached };
appendFileSync(join(dirname(program), "calls.jsonl"), `${JSON.stringify(call)}\n`);

function answer(line) {
  const printed = bmc.output[line] ?? "";
  if (line.startsWith("echo ")) process.stdout.write(`${line.slice(5)} \n`);
  else if (line.startsWith("sdr dump ")) writeFileSync(line.slice(9), Buffer.from(printed.replace(/\s/g, ""), "hex"));
  else process.stdout.write(Buffer.from(printed, "latin1"));
}

if (hangs) setInterval(() => {}, 1000);
else if (bmc.floods) setInterval(() => process.stdout.write("x".repeat(1 << 20)), 1);
else if (commands.includes(bmc.crashesOn)) process.kill(process.pid, "SIGKILL");
else if (bmc.refusesLogin) process.stderr.write(bmc.refusesLogin);
else if (bmc.suite && option("-C") !== bmc.suite)
  process.stderr.write("Error in open session response message : no matching cipher suite\n");
else {
  process.stderr.write(bmc.stderr ?? "");
  for (const line of script) answer(line);
}
