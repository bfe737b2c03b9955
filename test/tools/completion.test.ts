/** The completion scripts, in the shells themselves. */
import { expect, test } from "vitest";
import { folderWith } from "../support/files.ts";
import { cli } from "../support/process.ts";
import { outputOf } from "./deploy-support.ts";

/** Each prints what the shell offers at the end of $LINE. */
const ASK = {
  bash: `source ./script; read -ra COMP_WORDS <<< "$LINE"; [[ $LINE != *" " ]] || COMP_WORDS+=("")
    COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _hw_exporter; printf '%s\\n' "\${COMPREPLY[@]}"`,
  fish: 'source ./script; complete --do-complete "$LINE" | cut -f1',
};

async function shellWithScript(shell) {
  const cwd = folderWith({ script: (await cli(["completion", shell])).stdout })();
  return (script, LINE = "") => outputOf(shell, ["-c", script], { cwd, env: { HOME: cwd, LINE } });
}

test.each(Object.keys(ASK))("%s completes every command, and flags and their choices", async (shell) => {
  const run = await shellWithScript(shell);
  const offers = async (line) => (await run(ASK[shell], `hw-exporter ${line}`)).split("\n").filter(Boolean).sort();
  const commands = (await cli(["--help"])).stdout.match(/(?<=^ {2})[a-z][\w-]+/gm).filter((name) => name !== "help");
  expect(await offers("")).toEqual(commands.sort());
  expect(await offers("rules ex")).toEqual(["explain"]);
  expect(await offers("rules generate --k")).toEqual(["--key"]);
  expect(await offers("collect history --protocol ")).toEqual(["ipmi", "redfish"]);
  expect(await offers("completion z")).toEqual(["zsh"]);
});

test("zsh takes the script, and its function completes", async () => {
  const run = await shellWithScript("zsh");
  const script = `source ./script; print $_comps[hw-exporter]
    emulate ksh -c 'COMP_WORDS=(hw-exporter rules ex); COMP_CWORD=2; _hw_exporter; echo "\${COMPREPLY[@]}"'`;
  expect(await run(script)).toMatch(/-F _hw_exporter\n.*explain/s);
});
