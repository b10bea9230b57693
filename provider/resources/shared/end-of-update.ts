import type { Context } from "./context";

// Some work is safe only after every consumer in the stack has been deployed: deleting the key that they used
// to hold, or signing with a secret that they have just been given. The engine has one such moment. When a
// resource is replaced, its old instance is deleted after all creates and updates, and only if they succeeded.
// So a resource asks to be replaced and leaves the work here, and the old instance's `delete` picks it up.
// A `delete` that finds no work belongs to a destroy.

export function leaveForEndOfUpdate(context: Context, slot: string, work: () => Promise<void>): void {
  context.memory.set(`work ${slot}`, work);
}

export async function runEndOfUpdate(context: Context, slot: string): Promise<void> {
  const work = context.memory.get(`work ${slot}`) as (() => Promise<void>) | undefined;
  context.memory.delete(`work ${slot}`);
  await work?.();
}
