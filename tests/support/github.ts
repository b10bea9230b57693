import { type Sandbox, type SandboxOptions, startSandbox } from "../../sandbox";

const sandboxes: Sandbox[] = [];
afterAll(() => Promise.all(sandboxes.map((sandbox) => sandbox.close())));

/** A sandbox that is closed when the test file ends. */
export async function github(options: SandboxOptions = {}) {
  const sandbox = await startSandbox(options);
  sandboxes.push(sandbox);
  return sandbox;
}
