// What a troubled BMC goes through. Each trouble lasts `ms`, and leaves the BMC sound.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";

async function under(fault, bmc, ms) {
  bmc.faults.add(fault);
  await sleep(ms);
  bmc.faults.delete(fault);
}

export const TROUBLES = {
  hang: ({ bmc }, ms) => under("hang", bmc, ms),
  reset: ({ bmc }, ms) => under("reset", bmc, ms),
  async "expired sessions"({ bmc }, ms) {
    for (let times = 0; times < 4; times++) {
      bmc.expireSessions();
      await sleep(ms / 4);
    }
  },
  garbage: ({ bmc }, ms) => under("garbage", bmc, ms),
  "busy (503)": ({ bmc }, ms) => under("busy", bmc, ms),
  // The port stays ours throughout: another program could take one that was given up.
  async reboot({ bmc, hardware }, ms) {
    await under("hang", bmc, ms / 3);
    bmc.expireSessions();
    await under("reset", bmc, ms / 3);
    // It lasts until a scrape has shown the BMC back without its supply.
    hardware.isListingLate = true;
    await under("rebooting", bmc, ms / 3);
  },
  async "one document fails"({ bmc }, ms) {
    bmc.intercept = ({ path, query }) => (query || /\/(Thermal|Power)$/.test(path) ? { status: 503 } : undefined);
    await sleep(ms);
    bmc.intercept = undefined;
  },
  async "changed password"({ bmc, savePassword }, ms) {
    bmc.password = randomUUID();
    bmc.expireSessions();
    await sleep(ms);
    savePassword();
  },
};
