import { expect, test } from "vitest";
import { anonymize } from "../../src/files/anonymize/anonymize.ts";
import { snapshotFrom, writeRawPackage } from "../../src/files/raw-package.ts";
import { analyze } from "../../src/inventory/analyze.ts";
import { BUILTIN_PCI_NAMES } from "../../src/inventory/pci-names.ts";
import { loadMachine, MACHINES } from "../../src/simulator/machines.ts";
import { realSerial } from "../../src/snapshot/placeholders.ts";
import { documentAt } from "../../src/snapshot/snapshot.ts";
import { BUILTIN_RULES, metricsOf, parseSamples, ROOT } from "../support/trees.ts";

const anonymous = async (document, known) =>
  documentAt(await anonymize(snapshotFrom({ [ROOT]: document }), known), ROOT);
const logged = (Message, secret) => [{ Message }, secret];

test.each([
  [{ SerialNumber: " KQ7731X ", Name: "Drive KQ7731X", Id: "diskkq7731xa" }, "KQ7731X"],
  [{ SerialNumber: 8812345, Name: "PSU 8812345" }, "8812345"],
  [{ PartNumber: "TW-0AB12C-XYZ00-2C4-71QK-A01" }, "71QK"],
  [{ PartNumber: "TW0AB12CXYZ002C471QK" }, "71QK"],
  [{ SerialNumber: "QZW" }, "QZW"],
  [{ SerialNumber: "KQ 77/31", Uri: "/a/KQ%2077%2F31" }, "KQ"],
  [{ SerialNumber: "0x00443856534A5c2c" }, "443856534"],
  [{ Attributes: { "ServerInfo.1.ServiceTag": "7QKZ2M3" }, SystemId: "7QKZ2M3" }, "7QKZ2M3"],
  [{ Manufacturer: "Dell Inc.", SKU: "7QKZ2M3" }, "7QKZ2M3"],
  [{ ExpressServiceCode: "16843920011" }, "16843920011"],
  [{ Name: "NIC - B4:96:91:7C:2E:D1", Path: "MAC(b496917c2ed1)", Nic_B496917C2ED1_Mode: "On" }, "7c.?2e"],
  [{ Uri: "/Ports/b4%3A96%3A91%3A7c%3A2e%3Ad1", Peer: "b496.917c.2ed2" }, "7c"],
  [{ Id: "5d1c7a90-33be-4f0a-9c11-7e2d40aa61f3" }, "5d1c7a90|7e2d40aa"],
  [{ Identifiers: [{ DurableName: "5000C500A1B2C3D4" }], WWPN: "21:00:00:24:ff:7d:11:9e" }, "A1B2C3|7d:11"],
  [{ AssetTag: "Finance blue", Message: "The tag is now Finance blue." }, "Finance"],
  [{ Location: { Info: "Osaka;Hall 2;;;1", InfoFormat: "DataCenter;RoomName;Aisle;RackName;RackSlot" } }, "Osaka|Hall"],
  [
    { Location: { PostalAddress: { Community: "", Road: "Elm" }, Placement: { Rack: "K9" }, Latitude: 34.69 } },
    "Elm|K9|34",
  ],
  [{ FQDN: "kestrel.lab.example.net", Name: "Kestrel BMC", Search: "lab.example.net" }, "kestrel|lab\\."],
  [{ HostName: "storage" }, "storage"],
  [{ NTPServers: ["clock"], Destination: "https://alerts.example.net:8443/x" }, "clock|alerts"],
  [
    { Address: "192.0.2.77", Gateway: "FE80::b696:91ff:fe7c:2ed1%eth0", Prefix: "2001:db8:77::/48" },
    "192.0.2|b696|:77",
  ],
  [{ Address: "192.0.2.77", Note: "to 192.0.2.77.", FirmwareVersion: "1", Peer: "::ffff:192.0.2.9" }, "192.0.2"],
  [{ Contact: "Ask Imke", Note: "mail ops@example.net" }, "Imke|ops@"],
  [{ SSHHostKey: "ssh-rsa AAAAB3", Data: "S1E3NzMxWA0".repeat(20) }, "AAAAB3|S1E3"],
  [{ Message: "Successfully logged in using imke, from 192.0.2.9 and GUI.", MessageArgs: ["imke"] }, "imke"],
  [
    {
      Boot: "PXEv4 (MAC:3CFDFEA1B2C3)",
      Path: "MAC(001122334455,0x1)",
      Disk: "HD(1,GPT,1B2C3D4E_5F60_4718_92A3_B4C5D6E7F809)",
    },
    "A1B2C3|334455|D6E7F809",
  ],
  [{ MACAddress: "3c:fd:fe:a1:b2:c3", Bytes: "0x3c, 0xfd, 0xfe, 0xa1, 0xb2, 0xc3" }, "b2"],
  [{ UUID: "6f1c2d3e-4a5b-4c6d-8e7f-90a1b2c3d4e5", Raw: "3e.2d.1c.6f.5b.4a.6d.4c.8e.7f.90.a1.b2.c3.d4.e5" }, "1c"],
  [{ HostName: "ledger-db7", Id: "ledger_2ddb7", Json: "ledger\\u002ddb7" }, "ledger"],
  [{ HostName: "ledger-db7", Data: btoa("on ledger-db7"), Hex: "6c 65 64 67 65 72 2d 64 62 37" }, "bGVkZ2Vy|64 67"],
  [{ HostName: "oak", Name: "oakBackup" }, "oak"],
  [{ Description: "Managed by ops7.corp.example.com", Name: "ops7 link", Share: "\\\\filer\\iso" }, "ops7|filer"],
  logged("Browser login: imke - 192.0.2.9(desk7.lab.example.net).", "imke|desk7"),
  logged("User: imke, IP: 192.0.2.9", "imke"),
  logged("Host server reset by: imke.", "imke"),
  logged("Remote Login Successful. Login ID: imke from WEB", "imke"),
  logged("Accepted password for imke from 192.0.2.9", "imke"),
  logged("PAM password auth succeeded for 'imke'", "imke"),
  logged("The session for imke from 192.0.2.9 is logged off.", "imke"),
  logged("Hostname set to <kestrel>.", "kestrel"),
  logged("PSU1(SN: D9QG36K07) is removed.", "D9QG36K07"),
])("%j loses %s", async (document, secret) => {
  const pattern = new RegExp(secret, "i");
  expect(JSON.stringify(document)).toMatch(pattern);
  expect(JSON.stringify(await anonymous(document))).not.toMatch(pattern);
});

test.each([
  { SerialNumber: "N/A", UUID: "00000000-0000-0000-0000-000000000000", AssetTag: "", HostName: null },
  { SerialNumber: "To be filled by O.E.M.", BoardSerialNumber: "0123456789", MACAddress: "00:00:00:00:00:00" },
  { Address: "0.0.0.0", SubnetMask: "255.255.255.0", Gateway: "::", NameServers: ["127.0.0.1"] },
  { Version: "7.10.30.5", Id: "Installed-7.10.30.5", Message: "Updated to 7.10.30.5", Revision: "0204.0201.0202" },
  { SKU: "P54903-B21", PartNumber: "0K7727A01", Created: "2026-01-31T09:00:00+09:00", Bdf: "0000:3b:00.0" },
  { "@odata.context": "https://redfish.dmtf.org/schemas/v1/a.json", "Members@odata.count": 1, SerialPort: "Com1" },
  { Message: "The user attempted to log in. Fan 3 is below 1200 RPM at /redfish/v1/Chassis/1." },
  { Version: "2.1-g3fa9c1d27be4", Id: "fw-3fa9c1d27be4", PartNumber: "36A5F4C72B12", Name: "dump-2026-01-31-09-00-00" },
  { DomainName: "System", ServiceUri: "/redfish/v1/", NodeID: "1" },
])("%j stays as it is", async (document) => expect(await anonymous(document)).toEqual(document));

test.each([
  [{ HostName: "gpu1" }, { Id: "GPU1" }],
  [{ HostName: "critical" }, { Status: { Health: "Critical" } }],
  [{ HostName: "hgx" }, { Model: "HGX H100", Id: "HGX_GPU_1" }],
  [{ HostName: "thermal" }, { Thermal: { "@odata.id": "/redfish/v1/Chassis/1/Thermal" } }],
  [{ HostName: "compute" }, { "@odata.type": "#ComputerSystem.v1_0_0.ComputerSystem", Name: "Computer System" }],
  [{ HostName: "oak" }, { Name: "Soak test" }],
  [{ UserName: "root" }, { Name: "root port", Message: "PCIe Root Port failed" }],
  [{ SerialNumber: "16384" }, { CapacityMiB: "16384" }],
  [{ AssetTag: "Video Bridge" }, { Name: "Video Bridge" }],
])("%j is replaced and leaves %j alone", async (identifying, rest) => {
  const result = await anonymous({ ...identifying, ...rest });
  expect(result).toMatchObject(rest);
  expect(result).not.toMatchObject(identifying);
});

test("equal identifiers stay equal, different ones different, and all keep their form and order", async () => {
  const serials = ["QX10", "QX9", "QX9", "qx9"].map((SerialNumber) => ({ SerialNumber }));
  expect(await anonymous({ serials, MACAddress: "B4:96:91:7C:2E:D1", Other: "b4-96-91-7c-2e-d1" })).toEqual({
    serials: ["ANON00003", "ANON00002", "ANON00002", "anon00002"].map((SerialNumber) => ({ SerialNumber })),
    MACAddress: "0A:00:00:00:00:01",
    Other: "0a-00-00-00-00-01",
  });
});

test("two machines that differ only in their identifiers give the same result, so no guess can be tested", async () => {
  const machine = (n) => ({ SerialNumber: `KQ773${n}X`, MACAddress: `b4:96:91:7c:2e:d${n}`, Address: `192.0.2.${n}` });
  expect(await anonymous(machine(1))).toEqual(await anonymous(machine(7)));
});

test("paths, links, errors, read times and the host change together", async () => {
  const path = `${ROOT}/Systems/KQ7731X`;
  const raw_payloads = {
    redfish_tree: { [ROOT]: { Link: { "@odata.id": path } }, [path]: { SerialNumber: "KQ7731X", DateTime: "x" } },
    redfish_read_at: { [path]: "2026-01-31T09:00:00Z" },
    redfish_fetch_errors: [{ path: `${path}/Bios`, message: "kestrel sent imke to https://192.0.2.9/" }],
  };
  const snapshot = snapshotFrom({ target_host: "kestrel.example.net:8443", raw_payloads });
  const result = await anonymize(snapshot, { users: ["imke"] });
  expect(writeRawPackage(result)).not.toMatch(/KQ7731X|kestrel|imke|192\.0\.2|example\.net/);
  const moved = documentAt(result, ROOT).Link["@odata.id"];
  expect(result.documents.get(moved).readAt).toBe(Date.parse("2026-01-31T09:00:00Z"));
  expect([result.errors[0].path, result.host]).toEqual([`${moved}/Bios`, expect.stringMatching(/^host-.*:8443$/)]);
});

test.each(MACHINES)("%s keeps its series and parts, and none of its identifiers", async (name) => {
  const original = snapshotFrom(loadMachine(name));
  const result = await anonymize(original);
  const series = (snapshot) =>
    parseSamples(metricsOf(snapshot))
      .map(({ name, value }) => `${name} ${value}`)
      .sort();
  const parts = (snapshot) =>
    Object.values(analyze(snapshot, BUILTIN_PCI_NAMES, BUILTIN_RULES).hardware)
      .flat()
      .map(({ model, status }) => [model, status]);
  expect(series(result)).toEqual(series(original));
  expect(parts(result)).toEqual(parts(original));

  const stated = writeRawPackage(original).matchAll(/(?:SerialNumber|UUID|MACAddress|HostName)":"([^"]+)"/g);
  const identifiers = Array.from(stated, ([, value]) => realSerial(value.trim())).filter(Boolean);
  const written = writeRawPackage(result);
  expect(identifiers).not.toEqual([]);
  expect(identifiers.filter((value) => written.includes(value))).toEqual([]);
});
