import { readStackConfig, type StackConfig } from "../declaration/stack-config";
import { printable } from "../declaration/text";
import { createTransport, type Transport } from "../github/transport";
import type { Context } from "../resources/shared/context";
import { openBrowser } from "../steps/open-browser";
import { createStepPage } from "../steps/step-page";
import { writePastDisplay } from "../steps/terminal";
import { calendarFrom, foldersFrom, ownConfig, stepSettingsFrom, writesToTerminal } from "./environment";
import { holdLifeline } from "./lifeline";

/** The real world for one run of Pulumi. The returned function gives the context of one app in it. */
export function startRun(env: NodeJS.ProcessEnv): (resource: string) => Context {
  const transports = new Map<string | undefined, Transport>();
  const said = new Set<string>();
  const memory = new Map<string, unknown>();
  const { uninterrupted } = holdLifeline();
  const folders = foldersFrom(env);
  // The engine sets this to the stack's config of today, also in a destroy, which runs no program.
  const config = ownConfig(JSON.parse(env.PULUMI_CONFIG || "{}") as Record<string, unknown>);

  function print(text: string): void {
    process.stderr.write(`${text.split("\n").map(printable).join("\n")}\n`);
  }

  /** Several resources of an app come to the same conclusions. */
  function log(text: string): void {
    if (!said.has(text)) print(text);
    said.add(text);
  }

  function transport(ca?: string): Transport {
    const made =
      transports.get(ca) ??
      createTransport({
        ca,
        onRetry: ({ error, waitMs }) =>
          waitMs > 5000 && print(`${error.message} Waiting ${Math.ceil(waitMs / 1000)} s.`),
      });
    transports.set(ca, made);
    return made;
  }

  const alert = writesToTerminal(env) ? writePastDisplay : undefined;
  const page = createStepPage({ log: print, alert, open: openBrowser });

  return (resource) => {
    const own = (): StackConfig => readStackConfig(config, resource).config;
    return {
      now: calendarFrom(env),
      transport,
      get steps() {
        return page.steps(stepSettingsFrom(env, own()));
      },
      get retainRequested() {
        return own().retainOnDestroy === true;
      },
      folders,
      log,
      warn: (text) => log(`warning: ${text}`),
      uninterrupted,
      memory,
    };
  };
}
