import { existsSync } from "node:fs";
import { type Browser, chromium } from "playwright-core";
import { which } from "./processes.mts";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const ON_MACOS = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";

/** `CHROME_BIN`, else the Chromium or Chrome that the system has, else the one that Playwright installed. */
export function findChromium(): string | undefined {
  const candidates = [process.env.CHROME_BIN, ...NAMES.map(which), ON_MACOS, chromium.executablePath()];
  return candidates.find((file) => file && existsSync(file));
}

/** A headless browser that can reach loopback only. */
export function launchChromium(): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error("Chromium was not found. Install it, or set CHROME_BIN.");
  const args = [
    "--disable-gpu",
    "--disable-quic",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  ];
  return chromium.launch({ executablePath, args });
}
