// Writes the pictures in docs/images from the demo. Build first.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { launchChromium } from "./chromium.mjs";

const browser = await launchChromium();
const demo = spawn(process.execPath, ["dist/cli/main.js", "demo", "--listen", "127.0.0.1:0"], {
  stdio: ["ignore", "pipe", "inherit"],
});
try {
  const [printed] = await once(demo.stdout, "data", { signal: AbortSignal.timeout(60_000) });
  const page = await browser.newPage({ viewport: { width: 1200, height: 700 } });
  await page.goto(/http\S+/.exec(printed)[0]);
  await page.getByText("Bay 5").first().waitFor();
  await page.screenshot({ path: "docs/images/fleet.png" });
  await page.getByRole("link", { name: "failed-drive" }).first().click();
  await page.locator(".cause time").waitFor();
  await page.mouse.move(0, 0);
  await page.screenshot({ path: "docs/images/console.png" });
} finally {
  demo.kill();
  await browser.close();
}
