import type { AppClient } from "./app-client";
import { type Delivery, redeliver } from "./deliveries";
import { GitHubError, isKeyRefused, NetworkError, RateLimitError, TlsError } from "./errors";

export interface Redelivery {
  delivery: Delivery;
  /** Why GitHub did not take the request. Without it, GitHub has queued a new attempt. */
  error?: GitHubError;
}

/**
 * Asks for each delivery again, one at a time, and yields each outcome. It goes on past a delivery that GitHub
 * refuses, and throws at a failure that would meet all the rest.
 */
export async function* redeliverEach(client: AppClient, deliveries: Delivery[]): AsyncGenerator<Redelivery> {
  for (const [index, delivery] of deliveries.entries()) {
    // The cloud asks for a second between writes. A GHES site sets its own limits, and says when they bite.
    if (index > 0 && client.host.kind !== "ghes") await client.transport.sleep(1000);
    yield await redeliver(client, delivery.id).then(
      () => ({ delivery }),
      (error: unknown) => {
        if (!(error instanceof GitHubError) || meetsAll(error)) throw error;
        return { delivery, error };
      },
    );
  }
}

function meetsAll(error: GitHubError): boolean {
  const unreachable = error instanceof TlsError || (error instanceof NetworkError && !error.mayHaveArrived);
  return unreachable || error instanceof RateLimitError || isKeyRefused(error);
}
