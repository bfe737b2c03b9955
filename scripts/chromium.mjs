// Starts the Chromium on PATH, for the console's tests and its screenshot.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

/** Without these it calls its maker's servers. */
const OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];

export function launchChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const executablePath = folders.map((folder) => join(folder, "chromium")).find((file) => existsSync(file));
  if (!executablePath) throw new Error("There is no chromium on PATH. On Debian: apt-get install chromium");
  return chromium.launch({ executablePath, args: [...OFFLINE, "--disable-gpu", "--no-first-run"] });
}
