/** Completion scripts, made from the commands themselves. A script runs no Node, so a Tab is answered at once. */
import { Argument, type Command } from "commander";

interface Word {
  readonly word: string;
  readonly description: string;
}

interface Flag extends Word {
  readonly takesValue: boolean;
  readonly choices: readonly string[];
}

/** What may follow a command. Where it has no `words`, that is a file's name. */
interface Level {
  /** Such as "/rules/check", and "" for the program. */
  readonly path: string;
  readonly words: readonly Word[];
  readonly flags: readonly Flag[];
}

function levelsOf(command: Command, path: string): Level[] {
  const help = command.createHelp();
  const children = help.visibleCommands(command).filter((child) => command.commands.includes(child));
  const choices = command.registeredArguments.flatMap(({ argChoices = [], description }) =>
    argChoices.map((word) => ({ word, description })),
  );
  const flags = help
    .visibleOptions(command)
    .flatMap(({ long, short, description, required, argChoices = [] }) =>
      [long, short].flatMap((word) => (word ? [{ word, description, takesValue: required, choices: argChoices }] : [])),
    );
  const words = [...children.map((child) => ({ word: child.name(), description: child.description() })), ...choices];
  return [{ path, words, flags }, ...children.flatMap((child) => levelsOf(child, `${path}/${child.name()}`))];
}

const listOf = (words: readonly Word[]): string => words.map(({ word }) => word).join(" ");

function bash(name: string, levels: readonly Level[]): string {
  const values = levels.flatMap(({ path, flags }) =>
    flags
      .filter(({ takesValue }) => takesValue)
      .map(({ word, choices }) => `    "${path} ${word}") flags= offers="${choices.join(" ")}" ;;`),
  );
  return `_hw_exporter() {
  local at= word flags offers i
  local current=\${COMP_WORDS[COMP_CWORD]} previous=\${COMP_WORDS[COMP_CWORD-1]}
  # bash splits --flag=value into three words.
  [[ $previous != "=" ]] || previous=\${COMP_WORDS[COMP_CWORD-2]}
  [[ $current != "=" ]] || current=
  for ((i = 1; i < COMP_CWORD; i++)); do
    word=\${COMP_WORDS[i]}
    case "$at/$word" in ${levels.flatMap(({ path }) => path || []).join("|")}) at=$at/$word ;; esac
  done
  case "$at" in
${levels.map(({ path, words, flags }) => `    "${path}") flags="${listOf(flags)}" offers="${listOf(words)}" ;;`).join("\n")}
  esac
  case "$at $previous" in
${values.join("\n")}
  esac
  [[ $current != -* ]] || offers=$flags
  COMPREPLY=($(compgen -W "$offers" -- "$current"))
}
complete -o default -F _hw_exporter ${name}
`;
}

function zsh(name: string, levels: readonly Level[]): string {
  return `(( $+functions[compdef] )) || { autoload -Uz compinit && compinit; }
autoload -Uz bashcompinit && bashcompinit
${bash(name, levels)}`;
}

function fish(name: string, levels: readonly Level[]): string {
  const quoted = (text: string): string => `'${text.replace(/['\\]/g, "\\$&")}'`;
  const lines = levels.flatMap(({ path, words, flags }) => {
    const start = `complete -c ${name} -n '__hw_exporter_at "${path}"'`;
    return [
      ...words.map(({ word, description }) => `${start} -f -a ${word} -d ${quoted(description)}`),
      ...flags.map(({ word, description, takesValue, choices }) => {
        const value = choices.length > 0 ? ` -x -a ${quoted(choices.join(" "))}` : takesValue ? " -r -F" : "";
        return `${start} ${word.replace(/^--?/, (dashes) => (dashes === "--" ? "-l " : "-s "))}${value} -d ${quoted(description)}`;
      }),
    ];
  });
  return `function __hw_exporter_at
  set -l at ''
  for word in (commandline -opc)[2..]
    contains -- "$at/$word" ${levels.flatMap(({ path }) => path || []).join(" ")}; and set at "$at/$word"
  end
  test "$at" = "$argv[1]"
end
${lines.join("\n")}
`;
}

const SCRIPTS = { bash, zsh, fish };

export function addCompletion(program: Command): void {
  program
    .command("completion")
    .description("print a script that completes commands and flags in a shell")
    .addArgument(new Argument("<shell>", "the shell").choices(Object.keys(SCRIPTS)))
    .addHelpText(
      "after",
      "\nIn ~/.bashrc:    source <(hw-exporter completion bash)\nIn ~/.zshrc:     source <(hw-exporter completion zsh)\nIn config.fish:  hw-exporter completion fish | source",
    )
    .action((shell: keyof typeof SCRIPTS) => {
      process.stdout.write(SCRIPTS[shell](program.name(), levelsOf(program, "")));
    });
}
