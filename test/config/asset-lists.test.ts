/** NetBox's export, plain lists of hosts and replies of HTTP discovery. */
import { describe, expect, test } from "vitest";
import { loadConfig } from "../../src/config/config.ts";
import { parseDiscovery } from "../../src/config/target-groups.ts";
import { MAX_NAMED_MISTAKES } from "../../src/config/target-set.ts";
import { configOf } from "../support/daemon.ts";
import { folderWith } from "../support/files.ts";

const configWith = (files, more = {}) =>
  loadConfig(folderWith({ ...files, "c.yml": { target_files: Object.keys(files), ...more } })("c.yml"), {});
const brief = ({ targets }) => targets.map(({ name, settings, labels }) => [name, settings.origin, labels]);
const targetsIn = (name, content) => brief(configWith({ [name]: content }));

function mistakesIn(files, more) {
  try {
    configWith(files, more);
  } catch ({ message }) {
    return message.match(/\w+\.\w+:\d+(?=: )/g);
  }
}

describe("NetBox's CSV", () => {
  const CSV = [
    "Name,Status,Tenant,Site,Rack,Role,Type,IP Address,ID,Position (U),OOB IP,Comments,Created,Interfaces,Warranty,Room",
    'web1,Active,Shop,Köln,A1,Web,R650,192.0.2.11/24,1,12.0,198.51.100.11/24,"""Old"" one\nsee ticket",2026-01-05,4,2029-01-31,7',
    "panel,Active,,Köln,A1,Patch,24p,,2,,,,2026-01-05,0,,7",
    "switch,Active,,Köln,A1,Leaf,48p,192.0.2.1/24,3,,—,,2026-01-05,48,,7",
    ",Planned,—,Köln,,Web,R650,,4,,2001:db8::5/64,,2026-01-05,4,,",
  ].join("\r\n");

  test.each([
    ["as exported", CSV],
    ["in UTF-16", Buffer.from(`\ufeff${CSV}`, "utf16le")],
    ["with semicolons", CSV.replaceAll(",", ";")],
    ["with other letter case", CSV.replace("OOB IP", "oob_ip").replace("Name", "NAME")],
    ["below a title and empty rows", `Devices,,\r\n,,\r\n${CSV}\r\n,,,\r\n`],
  ])("%s gives the BMCs", (_, content) => {
    expect(targetsIn("devices.csv", content)).toEqual([
      ["web1", "https://198.51.100.11", { tenant: "Shop", site: "Köln", rack: "A1", role: "Web", room: "7" }],
      ["2001:db8::5", "https://[2001:db8::5]", { site: "Köln", role: "Web" }],
    ]);
  });

  test("counts the devices that it skips", () => {
    expect(configWith({ "d.csv": CSV }).lists[0].skipped).toBe(2);
  });

  test("without its OOB IP column is refused", () => {
    expect(() => targetsIn("d.csv", "Name,Status,Site,IP Address\nweb1,Active,West,192.0.2.11/24\n")).toThrow(
      /d.csv:1: .*Export the "OOB IP" column too/,
    );
  });

  test("a column named address comes first, and then every other is a label", () => {
    expect(targetsIn("d.csv", "address,OOB IP,ID\nbmc1,x,7\n")).toEqual([
      ["bmc1", "https://bmc1", { oob_ip: "x", id: "7" }],
    ]);
  });
});

test.each([
  ["192.0.2.5/24", "192.0.2.5"],
  ["192.0.2.0/31", "192.0.2.0"],
  ["192.0.3.0/23", "192.0.3.0"],
])("%s is the host %s", (written, name) => {
  expect(targetsIn("t.txt", written)).toEqual([[name, `https://${name}`, {}]]);
});

test.each(["192.0.2.0/24", "192.0.2.128/25", "2001:db8::/64"])("%s is a network, and is refused", (written) => {
  expect(() => targetsIn("t.txt", written)).toThrow("is a network");
});

describe("a plain list", () => {
  test.each([
    ["a clean one", "hosts.txt", "192.0.2.5\nilo\nbmc2.example.com:8443\n"],
    ["one with no ending", "hosts", "192.0.2.5\r\nilo\r\nbmc2.example.com:8443"],
    ["comments", "h.list", "# BMC address, row 4\n192.0.2.5 # spare\n\n# iDRAC\nilo\n  bmc2.example.com:8443\t\n"],
    ["a title", "h.txt", "BMCs in DC1, exported 2026-01-05\n\n192.0.2.5\nilo\nbmc2.example.com:8443\n"],
    ["a title of one word", "h.txt", "Servers\n192.0.2.5\nilo\nbmc2.example.com:8443\n"],
    ["a column of a sheet", "h.csv", '"192.0.2.5";;\n;;\nilo;;\n"bmc2.example.com:8443";;\n'],
    ["a repeated host", "h.txt", "192.0.2.5\nilo\n192.0.2.5\nbmc2.example.com:8443\n"],
    ["UTF-16", "h.txt", Buffer.from("\ufeff192.0.2.5\r\nilo\r\nbmc2.example.com:8443\r\n", "utf16le")],
  ])("%s gives the same hosts", (_, name, content) => {
    expect(targetsIn(name, content).map(([host]) => host)).toEqual(["192.0.2.5", "ilo", "bmc2.example.com:8443"]);
  });

  test("a first line with two hosts is no title", () => {
    expect(mistakesIn({ "h.txt": "node1 node2\nnode3\n" })).toEqual(["h.txt:1"]);
  });
});

describe("mistakes", () => {
  test("are all named at once, in every list", () => {
    const files = {
      "a.csv": "name,address\na,192.0.2.300\nb,192.0.2.2\nc,\nd,#N/A\nb,192.0.2.3\ne,192.0.2.4,x\n",
      "b.txt": "ok\nnot ok\nftp://bmc\n",
      "c.yml.yml": "- targets: [fine, 192.0.2]\n- target: [x]\n- targets:\n  - a b\n",
    };
    expect(mistakesIn(files, { targets: [{ address: "a b" }] })).toEqual([
      ...["c.yml:1", "a.csv:2", "a.csv:4", "a.csv:5", "a.csv:6", "a.csv:7"],
      ...["b.txt:2", "b.txt:3", "yml.yml:1", "yml.yml:2", "yml.yml:4"],
    ]);
  });

  test("are named up to a limit", () => {
    expect(mistakesIn({ "a.txt": `ok\n${"a b\n".repeat(MAX_NAMED_MISTAKES + 5)}` })).toHaveLength(MAX_NAMED_MISTAKES);
  });
});

describe("a reply of HTTP discovery", () => {
  const read = (groups, label) =>
    parseDiscovery("sd", JSON.stringify(groups), label).rows.map((row) => row.message ?? [row.address, row.fields]);
  const device = (name, labels) => ({
    targets: [name],
    labels: { __meta_netbox_name: name, __meta_netbox_site: "West", __meta_netbox_id: 7, ...labels },
  });
  const DEVICES = [device("web1", { __meta_netbox_oob_ip: "192.0.2.5", __meta_netbox_role: "Web" }), device("panel")];

  test.each(["__meta_netbox_oob_ip", undefined])("from NetBox gives the BMCs, with address_label %s", (label) => {
    expect(read(DEVICES, label)).toEqual([["192.0.2.5", { name: "web1", site: "West", role: "Web" }]]);
  });

  test("gives its targets with address_label __address__", () => {
    expect(read(DEVICES, "__address__").map(([address]) => address)).toEqual(["web1", "panel"]);
  });

  test("gives a repeated target once, and names each bad entry", () => {
    expect(read([{ targets: ["a", "b"], labels: null }, { targets: ["a", null] }, "c"])).toEqual([
      ["a", {}],
      ["b", {}],
      expect.stringMatching(/^sd, entry 2: this target has no address/),
      expect.stringMatching(/^sd, entry 3: must be a group/),
    ]);
  });

  test.each([
    ["", "the reply is empty"],
    ["<html>hunter2", "is a web page"],
    ['[{"targets": ["hunter2', "is not JSON, or it is cut short"],
    ['{"count": 0, "results": []}', "NetBox serves that through a plugin"],
  ])("of %j is refused, and not quoted", (text, message) => {
    expect(() => parseDiscovery("sd", text)).toThrow(new RegExp(`^(?!.*hunter2).*${message}`));
  });
});

test.each([
  [{ url: "netbox/api" }, "must be a URL"],
  [{ url: "http://a:hunter2@sd.test/" }, "Put those under basic_auth"],
  [{ url: "http://sd.test/", authorization: { type: "Token" } }, "needs one of credentials"],
  [{ url: "http://sd.test/", tls: { mode: "insecure" } }, "has no TLS"],
])("the target URL %j is refused", (url, message) => {
  expect(() => configOf({ target_urls: [url] })).toThrow(new RegExp(`^(?!.*hunter2).*${message}`));
});
