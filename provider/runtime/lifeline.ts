import { connect } from "node:net";

const CHECK_MS = 500;

/** Ends the provider's process when its run is over, but never in the middle of uninterrupted work. */
export interface Lifeline {
  uninterrupted<T>(work: () => Promise<T>): Promise<T>;
}

/** A provider outlives an engine that is killed, and would go on serving its page. This ends it. */
export function holdLifeline(engine: string | undefined): Lifeline {
  let busy = 0;
  let ending = false;

  function end(): void {
    ending = true;
    if (busy === 0) process.exit(1);
  }

  // The engine is asked, not the parent process, which may be a launcher's shell that lives on too.
  const [host, port] = engine?.split(":") ?? [];
  function check(): void {
    const socket = connect(Number(port), host, () => socket.destroy()).unref();
    socket.on("error", (error: NodeJS.ErrnoException) => error.code === "ECONNREFUSED" && end());
  }
  if (engine) {
    setInterval(check, CHECK_MS).unref();
    for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, end);
    // Without an engine nobody reads these pipes, and that must not cut uninterrupted work short.
    for (const stream of [process.stdout, process.stderr]) stream.on("error", () => undefined);
  }

  return {
    async uninterrupted(work) {
      busy++;
      try {
        return await work();
      } finally {
        busy--;
        if (ending) end();
      }
    },
  };
}
