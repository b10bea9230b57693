import { Command, CommanderError } from "commander";
import { version } from "../provider/version";
import { UserError } from "../provider/declaration/user-error";
import { type CommandTable, UsageError, withExamples } from "./command";
import { commands as declare } from "./commands/declare";
import { commands as operate } from "./commands/operate";
import { commands as use } from "./commands/use";
import { paint, say } from "./output";

const commands: CommandTable = { ...declare, ...operate, ...use };

/** Builds the command line with the one command that is named, or with all of them. */
export async function createProgram(name = ""): Promise<Command> {
  const program = new Command("pulumi-github-app")
    .description("Review, promote, operate and use GitHub Apps that Pulumi deploys.")
    .version(version)
    .enablePositionalOptions()
    .showHelpAfterError("Add --help to see the usage.")
    .exitOverride();
  withExamples(program, [
    "init",
    "validate app.yml",
    "diff --base origin/main",
    "promote --from dev --to prod",
  ]);

  const all = Object.entries(commands);
  const named = all.filter(([key]) => key === name);
  for (const [, load] of named.length > 0 ? named : all) (await load()).register(program);
  return program;
}

/** Runs a command line and returns its exit code. A command reports a finding through `process.exitCode`. */
export async function run(args: string[]): Promise<number> {
  try {
    await (await createProgram(args[0])).parseAsync(args, { from: "user" });
    return Number(process.exitCode ?? 0);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (!(error instanceof UserError)) throw error;
    say(`${paint("red", "error:", process.stderr)} ${error.message}`);
    return error instanceof UsageError ? 2 : 1;
  }
}
