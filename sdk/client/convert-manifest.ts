import * as conversion from "../../provider/github/conversion";
import { type ConnectionOptions, endpointOf } from "./connection";

export interface ConvertManifestOptions
  extends ConnectionOptions, Pick<conversion.ConversionOptions, "code" | "onReply"> {}

/**
 * Finishes GitHub's manifest flow: trades the code from the redirect for the new app and its credentials.
 * The code works once, and the result is the only copy of them.
 */
export async function convertManifest(options: ConvertManifestOptions): Promise<conversion.Conversion> {
  return conversion.convertManifest({ ...endpointOf(options), code: options.code, onReply: options.onReply });
}
