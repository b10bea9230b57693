import { messageOf, UserError } from "../declaration/user-error";
import { apiPath, callApi, type Endpoint } from "./api";
import { type App, toApp } from "./app";
import { ApiError, CodeRefusedError, mayHaveActed, RateLimitError, ReplyLostError } from "./errors";
import { hasId, parseJson } from "./json";

/** A new app, with the credentials that GitHub hands out only once. */
export interface Conversion extends App {
  client_id: string;
  client_secret: string;
  pem: string;
  /** Null for an app without a webhook. */
  webhook_secret: string | null;
}

export interface ConversionOptions extends Endpoint {
  /** The `code` that GitHub sent to the manifest's `redirect_url`. */
  code: string;
  /**
   * Gets each 2xx body before it is parsed, to put it somewhere safe. That may be a proxy's page, which is
   * followed by another try. If it throws, the conversion still returns, with a process warning.
   */
  onReply?: (rawText: string) => void;
}

/** Finishes the manifest flow: trades the one-time code for the app and its credentials. */
export async function convertManifest(options: ConversionOptions): Promise<Conversion> {
  const code = options.code.trim();
  const earlier = { mayHaveUsedCode: false };
  try {
    // GitHub has refused conversions that carried an Authorization header.
    const { text } = await callApi(options, {
      method: "POST",
      path: apiPath`/app-manifests/${code}/conversions`,
      route: "POST /app-manifests/{code}/conversions",
      secrets: [code, encodeURIComponent(code)],
      expect: holdsCredentials,
      onBody: (body) => keep(body, options.onReply),
      // A rate limit counts too: to doubt it costs a question, and to trust it wrongly, a second app.
      onFailure: (error) =>
        (earlier.mayHaveUsedCode ||= mayHaveActed(error) || error instanceof RateLimitError),
    });
    return parseConversion(text);
  } catch (error) {
    if (!(error instanceof ApiError && error.fromGitHub && [404, 422].includes(error.status))) throw error;
    if (earlier.mayHaveUsedCode) {
      throw new ReplyLostError(
        "GitHub's reply with the new app's credentials was lost on the way, and the code works only once. If the app is in the owner's settings, generate a private key there and adopt it, or delete it and register again.",
        { cause: error },
      );
    }
    throw new CodeRefusedError(
      `${new URL(options.host.web).host} refused the registration code (${error.status}: ${error.reason}). A code works once, for one hour, on the host that gave it. Register again for a new one.`,
      { cause: error },
    );
  }
}

/** Reads a conversion's reply. Only the id and the key are required, so that no odd field can cost them. */
export function parseConversion(text: string): Conversion {
  const data = parseJson(text);
  if (!holdsCredentials(data)) {
    throw new UserError("This is not GitHub's reply to a manifest conversion: it has no app id and key.");
  }
  return {
    ...toApp(data),
    client_id: data.client_id ?? "",
    client_secret: data.client_secret ?? "",
    pem: data.pem,
    webhook_secret: data.webhook_secret ?? null,
  };
}

function holdsCredentials(data: unknown): data is Partial<Conversion> & { id: string; pem: string } {
  return hasId(data) && "pem" in data && typeof data.pem === "string";
}

function keep(body: string, onReply: ConversionOptions["onReply"]): void {
  try {
    onReply?.(body);
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code ?? messageOf(error).replaceAll(body, "[secret]");
    process.emitWarning(`No spare copy of the new app's credentials could be kept (${cause}).`);
  }
}
