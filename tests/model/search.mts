// Tries random sequences of moves, and prints the shortest form of each that breaks a rule. scripts/model.mts runs it.
import * as fc from "fast-check";
import { attempts, Move, moves } from "./moves.mts";
import { hasConfigKey } from "./product.mts";
import { BrokenRule, requireDestroy } from "./rules.mts";
import { startWorld } from "./world.mts";

const { sequences, seed, faults, only } = JSON.parse(process.argv[2]);

// Pulumi's SDK renders a stack trace for each property of each resource.
Error.stackTraceLimit = 0;

/** What the program threw inside an output's callback, in the sequence at hand. */
let crash: Error | undefined;
process.on("unhandledRejection", (error: Error) => (crash ??= error));

const starts = fc.record({
  kind: fc.constantFrom("github.com", "ghes"),
  contrary: fc.boolean(),
  adopted: fc.boolean(),
  token: fc.boolean(),
  stored: fc.constantFrom(false, false, hasConfigKey("keyStore")),
});
const plainUp = fc.constant({ command: "up" });
const firstMoves = fc
  .oneof({ withCrossShrink: true }, { weight: 4, arbitrary: plainUp }, { weight: 1, arbitrary: attempts })
  .map((attempt) => new Move([], attempt));

const property = fc.property(
  starts,
  firstMoves,
  fc.commands([moves], { maxCommands: 5, size: "max" }),
  async (start, first, rest) => {
    const world = await startWorld(start);
    crash = undefined;
    try {
      await fc.asyncModelRun(() => ({ model: {}, real: world }), [first, ...rest]);
      await requireDestroy(world);
      if (crash) throw new BrokenRule("The program crashed", { cause: crash.message });
    } catch (error) {
      if (!(error instanceof BrokenRule) || `${error.message}\n${error.cause}`.match(only)) throw error;
    } finally {
      await world.close();
    }
  },
);

function report({ counterexample: [start, first, rest], errorInstance: error, seed, numRuns }) {
  const traits = Object.entries(start).flatMap(([name, value]) => (value === true ? name : value || []));
  const story = [first, ...[...rest].filter(({ hasRan }) => hasRan)].map((move) => `  ${move}`).join("\n");
  const log = String(error instanceof BrokenRule ? error.cause : error.stack).replace(/^/gm, "    | ");
  return {
    story,
    text: `${error.message}.\nSeed ${seed}, sequence ${numRuns}, on ${traits.join(", ")}:\n${story}\n${log}\n`,
  };
}

const found = new Set<string>();
let tried = 0;
// After a fault the search goes on with the next seed.
for (let round = seed; tried < sequences && found.size < faults; round++) {
  let result;
  const plugins = [fc.unbiased(), () => ({ onAllRunsComplete: (details) => void (result = details) })];
  await fc.assert(property, { seed: round, numRuns: sequences - tried, plugins, noDefaultPlugins: true });
  tried += result.numRuns;
  if (!result.failed) break;
  const { story, text } = report(result);
  if (!found.has(story)) console.log(text);
  found.add(story);
}
console.log(`From seed ${seed}: ${tried} sequences, ${found.size} faults.`);
process.exitCode = found.size > 0 ? 1 : 0;
