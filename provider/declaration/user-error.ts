/**
 * A failure that the user can act on. Its message names the cause and the cure and holds no credential,
 * so it is printed as it is, without a stack trace.
 */
export class UserError extends Error {
  constructor(message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.name = new.target.name;
    // The mark of Pulumi's `RunError`, whose stack a failed program does not print.
    Object.defineProperty(this, "__pulumiRunError", { value: true });
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
