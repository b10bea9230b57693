export function isWebUrl(text: string): boolean {
  return ["http:", "https:"].includes(URL.parse(text)?.protocol ?? "");
}

/** Judges by spelling alone, so that asking never costs a DNS lookup. */
export function isLoopback(url: string): boolean {
  return isWebUrl(url) && /^(localhost|\[::1\]|127(\.\d+){3})$/.test(new URL(url).hostname);
}

export function requireLoopback(url: string): void {
  if (!isLoopback(url)) {
    throw new Error(`The sandbox stays on this machine, and ${url.split("?")[0]} is not a loopback URL.`);
  }
}
