import { describe, expect, test } from "vitest";
import { allowList } from "../../src/config/allow.ts";
import { loadConfig } from "../../src/config/config.ts";
import { ownerOf, parseShard } from "../../src/config/shard.ts";
import { folderWith } from "../support/files.ts";

const auths = { a: { username: "first", password: "x" }, b: { username: "second", password: "y" } };

function targetsIn(files, target_files = Object.keys(files)) {
  const path = folderWith({ ...files, "config.yml": { auths, defaults: { auth: "a" }, target_files } });
  return loadConfig(path("config.yml"), {}).targets.map(({ name, settings, labels, credentials }) => [
    name,
    settings.origin,
    labels,
    credentials[0].username,
  ]);
}

const EXPECTED = [
  ["0123", "https://192.0.2.5", { rack_unit: "Köln, 1" }, "first"],
  ["192.0.2.6", "https://192.0.2.6", {}, "second"],
];
const CSV = 'name,address,rack_unit,auth\n0123,192.0.2.5,"Köln, 1",\n,192.0.2.6,,b\n';

test.each([
  ["a clean CSV", "t.csv", CSV],
  ["a byte-order mark and CRLF", "t.csv", `\ufeff${CSV.replaceAll("\n", "\r\n")}`],
  ["UTF-16", "t.csv", Buffer.from(`\ufeff${CSV}`, "utf16le")],
  ["Windows-1252", "t.CSV", Buffer.from(CSV, "latin1")],
  [
    "semicolons, and headings as people write them",
    "t.csv",
    "sep=;\nName; BMC IP ;Rack Unit;AUTH;\n0123;192.0.2.5;Köln, 1;;\n;192.0.2.6;;b;\n",
  ],
  ["tabs", "t.txt", "name\taddress\track_unit\tauth\n0123\t192.0.2.5\tKöln, 1\t\n\t192.0.2.6\t\tb\n"],
  ["a title, empty rows and a comment", "t.csv", `BMC,,,\n\n,,,\n${CSV.replace("\n,", "\n,,,\n# spare\n,")}\n\n`],
  [
    "PowerShell's export",
    "t.csv",
    '#TYPE PSCustomObject\n"Name","Address","Rack_Unit","Auth"\n"0123","192.0.2.5","Köln, 1",""\n"","192.0.2.6","","b"\n',
  ],
  ["Excel's text formulas", "t.csv", CSV.replace("0123", '="0123"').replace("192.0.2.6", '"=""192.0.2.6"""')],
  ["padding in and around quotes", "t.csv", CSV.replace('"Köln, 1"', ' " Köln, 1 " ')],
  ["unseen characters", "t.csv", CSV.replace("192.0.2.6", "\u200b192.0.2.6\u00a0").replace(", 1", ",\u00a01")],
  ["two files joined", "t.csv", CSV.replace("\n,", '\n\ufeff"Name",Address,Rack Unit,AUTH\n,')],
  [
    "file_sd with nulls and unseen characters",
    "t.json",
    [
      { targets: ["192.0.2.5"], labels: { name: "0123", rack_unit: " Köln, 1 ", auth: null } },
      { targets: ["\u200e192.0.2.6"], labels: { auth: "b", rack_unit: null } },
      { targets: null, labels: null },
    ],
  ],
  [
    "file_sd YAML",
    "t.yml",
    '- targets: [192.0.2.5]\n  labels: { name: 0123, rack_unit: "Köln, 1", __scheme__: x }\n- { targets: [192.0.2.6], labels: { __param_auth: b } }',
  ],
  [
    "file_sd JSON",
    "t.json",
    [
      { targets: ["192.0.2.5"], labels: { name: "0123", rack_unit: "Köln, 1" } },
      { targets: ["192.0.2.6"], labels: { auth: "b" } },
    ],
  ],
])("%s gives the same targets", (_, name, content) => {
  expect(targetsIn({ [name]: content })).toEqual(EXPECTED);
});

test.each([
  ["bmc1,8443", "https://bmc1:8443"],
  ["bmc1,", "https://bmc1"],
  ["bmc1:8443,8443", "https://bmc1:8443"],
  ["2001:db8::5,8443", "https://[2001:db8::5]:8443"],
  ["http://[2001:db8::5]/redfish/v1,8000", "http://[2001:db8::5]:8000"],
])("a column of ports makes %s %s", (row, origin) => {
  expect(targetsIn({ "t.csv": `Host,BMC Port\n${row}\n` })).toEqual([[expect.any(String), origin, {}, "first"]]);
});

test("a pattern takes each matching file once, and may match none", () => {
  const files = { "t/b.yml": "- targets: [b]", "t/a.yml": "- targets: [a]", "t/empty.yml": "", "t/notes.md": "x" };
  expect(targetsIn(files, ["t/*.yml", "t/a.yml", "none/*.csv"]).map(([name]) => name)).toEqual(["a", "b"]);
});

test.each([
  ["t.csv", "192.0.2.5,a1\n", /t.csv:1: there is no header row/],
  ["t.csv", "host,ip\nn1,192.0.2.5\n", /t.csv:1: the columns host and ip could each be/],
  ["t.csv", "address,Rack,rack\n", /t.csv:1: two columns are named "rack"/],
  ["t.csv", "address,rack\n\n192.0.2.5,a,b\n", /t.csv:3: column 3 has a value but no heading/],
  ["t.csv", "address,rack\n,a1\n", /t.csv:2: this row has no address/],
  ["t.csv", 'address,rack\n192.0.2.5,"a1\n', /t.csv:\d: a quoted value is not closed/],
  ["t.csv", "address,Password\n192.0.2.5,hunter2\n", /^(?!.*hunter2).*t.csv:2: "password" would become a label/],
  ["t.csv", "address,auth\n192.0.2.5,c\n", /t.csv:2: auth: there is no "c" under auths/],
  ["t.csv", "address\n192.0.2.5\n192.0.2.5\n", /t.csv:3: another target is named/],
  ["t.yml", "- targets:\n  - ok\n  - not ok\n", /t.yml:3: .*is not a BMC's address/],
  ["t.csv", "address\n192.0.2.010\n", /t.csv:2: address: "192.0.2.010" would be read as 192.0.2.8/],
  ["t.csv", "name,address\nn1,192.0.2.5\nTotal,1\n", /t.csv:3: address: "1" would be read as 0.0.0.1/],
  ["t.csv", "address,port\nbmc1,Gi0/1\n", /t.csv:2: port: must be the BMC's port/],
  ["t.csv", "address,port\nbmc1:443,8443\n", /t.csv:2: port: the address has port 443/],
  ["t.csv", "address,rack\nbmc1,a\nrack,address\nb,bmc2\n", /t.csv:3: this is a second header/],
  ["t.csv", "name,address\n#N/A,bmc1\n", /t.csv:2: column 1 holds #N\/A/],
  ["t.csv", "asset,address\n#12,bmc1\n", /t.csv:2: "#12" would make this row a comment/],
  ["t.csv", 'address,rack\nbmc1,"a\nbmc2,"b"\n', /t.csv:2: a quoted value is not closed/],
  ["t.json", '[{"targets": [null]}]', /t.json:1: .*this target has no address/],
  ["t.yml", "targets: [a]", /t.yml:1: must be a list of groups/],
  ["t.xlsx", "PK", /Save a spreadsheet as CSV/],
])("%s holding %j is refused", (name, content, message) => {
  expect(() => targetsIn({ [name]: content })).toThrow(message);
});

test("a named file must be there", () => {
  expect(() => targetsIn({}, ["gone.csv"])).toThrow(/gone.csv: no such file/);
});

describe("on_demand.allow", () => {
  const allows = allowList([
    "192.0.2.0/25",
    "198.51.100.7",
    "2001:db8::/32",
    "*.bmc.example.com",
    "idrac-*.example.org",
  ]);
  test.each([
    "192.0.2.127",
    "198.51.100.7",
    "2001:db8::5",
    "a.bmc.example.com",
    "A.b.BMC.example.com.",
    "idrac-7.example.org",
  ])("lets in %s", (host) => {
    expect(allows(host)).toBe(true);
  });
  test.each([
    "192.0.2.128",
    "198.51.100.8",
    "2001:db9::5",
    "bmc.example.com",
    "xbmc.example.com",
    "a.bmc.example.com.invalid",
    "idrac-7.x.example.org",
    "192.0.2.1.invalid",
  ])("keeps out %s", (host) => {
    expect(allows(host)).toBe(false);
  });
  test.each(["*", "192.0.2.*", "bmc.*", "192.0.2.0/33", "192.0.2/24", "https://bmc"])(
    "refuses the entry %s",
    (entry) => {
      expect(() => allowList([entry])).toThrow(entry);
    },
  );
});

describe("shards", () => {
  const names = Array.from({ length: 4000 }, (_, at) => `node${at}`);

  test("share the targets evenly", () => {
    for (const index of [0, 1, 2, 3])
      expect(Math.abs(names.filter((name) => ownerOf(name, 4) === index).length - 1000)).toBeLessThan(100);
  });

  test("a new one takes only its own share", () => {
    const moved = names.filter((name) => ownerOf(name, 4) !== ownerOf(name, 5));
    expect(new Set(moved.map((name) => ownerOf(name, 5)))).toEqual(new Set([4]));
    expect(Math.abs(moved.length - 800)).toBeLessThan(100);
  });

  test("agree from one release to the next", () => {
    expect(
      names
        .slice(0, 12)
        .map((name) => ownerOf(name, 7))
        .join(""),
    ).toBe("413160533504");
  });

  test("are numbered from 0, or by their pod's name", () => {
    expect(parseShard("hw-exporter-1/2", ["hw-{shard}.hw:9105"])).toEqual({
      index: 1,
      count: 2,
      addresses: ["hw-0.hw:9105", "hw-1.hw:9105"],
    });
    for (const wrong of ["2/2", "0/0", "-1/2", "1", "0/5000"]) expect(() => parseShard(wrong)).toThrow(/is not I\/N/);
    expect(() => parseShard("0/2", ["a:1"])).toThrow(/once for each of the 2 shards/);
  });
});
