// The code under test. MODEL_BUILD names the dist/ of another commit; the sandbox is always this checkout's.
import { createRequire } from "node:module";
import path from "node:path";
import { built, root } from "../../scripts/processes.mts";

const build = path.resolve(process.env.MODEL_BUILD ?? path.join(root, "dist"));
export const product = (name: string) => createRequire(import.meta.url)(path.join(build, name));

export const sandboxes = built("sandbox");
export const sdk = product("sdk");
/** The search also runs on commits from before a key of the stack's config. */
export const hasConfigKey = (key: string) =>
  key in product("provider/declaration/stack-config").STACK_CONFIG_KEYS;

const [provider, host] = [product("provider"), product("provider/runtime/provider-process")];

/** The lifecycle of one kind, as Pulumi's host calls it, with `contextOf` and `run` in place of the real world. */
export function providerFor(kind: string, contextOf: (resource: string) => object, run: object) {
  if (host.counted) return host.counted(provider.providerFor(kind, contextOf), () => run);
  // The first release takes no context, and asks this function.
  host.contextOf = contextOf;
  return provider.providerFor(kind);
}
