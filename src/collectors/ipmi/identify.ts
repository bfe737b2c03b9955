/** What machine an IPMI target is, from one short session that reads no sensor record. */
import { text } from "../../snapshot/json.ts";
import type { IpmiClient } from "./client.ts";
import { frusIn, identityOf } from "./frus.ts";
import { COMMANDS, fieldsOf } from "./output.ts";

const BUILTIN_FRU = "fru print 0";
/** ipmitool prints a heading only when it lists every FRU. */
const HEADING = "FRU Device Description : Builtin FRU Device (ID 0)\n";

export async function identify(client: IpmiClient): Promise<Record<"manufacturer" | "model" | "serial", string>> {
  const { printed } = await client.run({ commands: [COMMANDS.controller, BUILTIN_FRU] });
  const identity = identityOf(frusIn(HEADING + (printed.get(BUILTIN_FRU) ?? ""))[0]);
  const bmcMaker = fieldsOf(printed.get(COMMANDS.controller) ?? "").get("Manufacturer Name") ?? "";
  return {
    manufacturer: text(identity, "Manufacturer") || bmcMaker.replace(/^Unknown.*/, ""),
    model: text(identity, "Model"),
    serial: text(identity, "SerialNumber"),
  };
}
