/** Tabs in Chromium. A test fails if its page logs an error, breaks the policy or asks another origin. */
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchChromium } from "../../scripts/chromium.mjs";
import { ADMIN_TOKEN, eventually } from "../support/daemon.ts";
import { ROOT } from "../support/trees.ts";

/** Gives `openTab(url)`. Its `expected` matches the errors that the test causes, such as a logged 404. */
export function useBrowser() {
  let browser: Awaited<ReturnType<typeof launchChromium>>;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  return async function openTab(url, { expected, ...options } = {}) {
    const context = await browser.newContext(options);
    const page = await context.newPage();
    const errors = [];
    page.on("console", (message) => ["error", "warning"].includes(message.type()) && errors.push(message.text()));
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("request", (request) => {
      if (new URL(request.url()).origin !== new URL(url).origin) errors.push(`asked for ${request.url()}`);
    });
    await page.addInitScript(() =>
      addEventListener("securitypolicyviolation", (event) => console.error(`broke ${event.violatedDirective}`)),
    );
    onTestFinished(async () => {
      await context.close();
      expect(errors.filter((error) => !expected?.test(error))).toEqual([]);
    });
    await page.goto(url);
    return page;
  };
}

export const signedIn = ({ url }) => `${url}/#token=${ADMIN_TOKEN}`;

export const card = (page, name) => page.getByRole("region", { name, exact: true });
export const follow = (within, name) => within.getByRole("link", { name, exact: true }).first().click();
export const press = (within, name) => within.getByRole("button", { name, exact: true }).click();
export const go = (page, hash) => page.evaluate((to) => location.assign(to), hash);

export const unfold = (page, name) => card(page, name).getByRole("button", { expanded: false }).click();

/** Takes the drive in bay 2 out of a BMC that serves failed-drive. */
export async function loseDrive(daemon, target, bmc) {
  const path = `${ROOT}/Systems/1/Storage/RAID1/Drives/Bay2`;
  bmc.tree[path] = { "@odata.id": path, "@odata.type": bmc.tree[path]["@odata.type"], Status: { State: "Absent" } };
  await daemon.crawl(target);
}

/** Waits until the first element of `locator` holds each text. */
export const shows = (locator, ...texts) =>
  eventually(async () => {
    const text = await locator.first().innerText();
    for (const wanted of texts) expect(text).toContain(wanted);
  });

/** Waits until a table's column is just these cells. */
export const lists = (within, head, cells) =>
  eventually(async () => expect(await within.locator(`td[data-head="${head}"]`).allTextContents()).toEqual(cells));

export async function downloadBy(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
  const bytes = Buffer.concat(await (await download.createReadStream()).toArray());
  return { name: download.suggestedFilename(), bytes };
}

/** Drops a file on the page, as from a file manager. */
export async function drop(page, name, bytes) {
  const dataTransfer = await page.evaluateHandle(
    ([name, base64]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))], name));
      return transfer;
    },
    [name, Buffer.from(bytes).toString("base64")],
  );
  await eventually(async () => {
    await page.dispatchEvent("main", "dragover", { dataTransfer });
    expect(await page.getByText("Drop a snapshot to open it").count()).toBe(1);
  });
  await page.dispatchEvent("main", "drop", { dataTransfer });
}
