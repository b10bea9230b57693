/**
 * Makes a component's child with no stack trace. Pulumi renders several traces for each property of a resource, which is
 * much of a large preview's time, and keeps one in state, where it is a fifth of an app's size. A child's would only
 * point into this package, and the component's own already names the line of the program.
 */
export function untraced<Child>(create: () => Child): Child {
  const { stackTraceLimit, prepareStackTrace } = Error;
  // Pulumi lifts the limit for the trace that it keeps, and reads that one from the rendered text.
  Object.assign(Error, { stackTraceLimit: 0, prepareStackTrace: (error: Error) => String(error) });
  try {
    return create();
  } finally {
    Object.assign(Error, { stackTraceLimit, prepareStackTrace });
  }
}

const NOT_THE_PROGRAM = /^\s+at (.*\()?(async )?(node:|.*node_modules[\\/]@pulumi[\\/])/;

/**
 * Leaves Node's and Pulumi's frames out of the trace that Pulumi keeps of a component, where they are most of its size.
 * Returns what ends that. It takes no callback, because `super` cannot be called in one.
 */
export function traceProgramOnly(): () => void {
  const { prepareStackTrace } = Error;
  Error.prepareStackTrace = (error, frames) => {
    const whole: unknown =
      prepareStackTrace?.(error, frames) ?? [error, ...frames.map((frame) => `    at ${frame}`)].join("\n");
    // Pulumi finds the program's line by its place in the trace, so a frame before it leaves an empty line.
    const lines = String(whole).split("\n");
    return lines
      .map((line) => (NOT_THE_PROGRAM.test(line) ? "" : line))
      .join("\n")
      .trimEnd();
  };
  return () => void Object.assign(Error, { prepareStackTrace });
}
