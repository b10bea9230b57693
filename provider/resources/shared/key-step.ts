import { type AppKey, InvalidKeyError, parsePrivateKey } from "../../github/keys";
import { type Link, TryAgainError } from "../../steps/step";
import type { Common, Whereabouts } from "./access";
import { hostOf } from "./access";

/** Where an app's keys are: the layout that the host most likely has, then the other one. */
export function keyLinks(common: Common, { pages }: Whereabouts): [Link, Link] {
  const [likely, other] =
    hostOf(common).kind === "github.com" ? [pages.keyPairs, pages.general] : [pages.general, pages.keyPairs];
  return [
    { label: "Open the app's keys", url: likely },
    { label: "No keys on that page? Look here", url: other },
  ];
}

export const MAKE_KEY =
  'Click "New key" under "Key pairs", or "Generate a private key" under "Private keys". The browser downloads it.';

export const KEY_FIELD = {
  name: "key",
  label: "Drop the .pem file here, or choose it",
  type: "file",
} as const;

/** Reads a file that the person offers as a key. */
export function readOfferedKey(content: string | Uint8Array = ""): AppKey {
  try {
    return parsePrivateKey(content);
  } catch (error) {
    throw error instanceof InvalidKeyError ? new TryAgainError(error.message) : error;
  }
}
