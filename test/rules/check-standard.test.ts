/** The script that holds the rules against the schemas must notice what they lack. These schemas are made up. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { inProject } from "../support/files.ts";

const resource = (type, uri, properties, more) => ({ definitions: { [type]: { uris: [uri], properties }, ...more } });
const Status = { properties: { Health: {} } };

const SCHEMAS = {
  "Drive.json": resource("Drive", "/redfish/v1/Chassis/{Id}/Drives/{DriveId}", {
    Status,
    FailurePredicted: {},
    HeadFailureCount: {},
    Spindle: { enum: ["Spinning", "Failed"] },
    Colour: {},
  }),
  "Shelf.json": resource("Shelf", "/redfish/v1/JobService/Shelves/{Id}", { Status }),
  "Sensor.json": resource(
    "Sensor",
    "/redfish/v1/Chassis/{Id}/Sensors/{SensorId}",
    {},
    {
      ReadingType: { enumLongDescriptions: { Light: "`ReadingUnits` is `lx`.", Power: "`ReadingUnits` is `W`." } },
    },
  ),
};

test("an unread property, status or unit, a pointer that is not there and a needless entry each fail the check", () => {
  const folder = mkdtempSync(join(tmpdir(), "schemas-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, schema] of Object.entries(SCHEMAS)) writeFileSync(join(folder, name), JSON.stringify(schema));
  const { status, stderr } = spawnSync(process.execPath, [inProject("scripts/check-standard.mjs"), folder], {
    encoding: "utf8",
  });
  const named = stderr.split("\n").map((line) => line.split(" ")[0]);
  const wrong = [
    "Drive/HeadFailureCount",
    "Drive/Spindle",
    "Shelf/Status/Health",
    "Light",
    "/StatusIndicator",
    "LogEntry/*",
  ];
  const right = ["Drive/FailurePredicted", "Drive/Colour", "Drive/Status/Health", "Power", "/FailurePredicted"];
  expect(status).toBe(1);
  expect([...wrong, ...right].filter((name) => named.includes(name))).toEqual(wrong);
});
