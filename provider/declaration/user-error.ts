/**
 * A failure that the user can act on. Its message names the cause and the cure and holds no credential,
 * so it is printed as it is, without a stack trace.
 */
export class UserError extends Error {
  constructor(message: string, options?: ErrorOptions) {
    super(message, options);
    this.name = new.target.name;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
