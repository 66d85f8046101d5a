import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";

import { folder, sigsift } from "./sigsift.js";

function tshark(file, filter, field) {
  const options = ["-n", "-o", "ip.check_checksum:TRUE", "-r", file, "-Y", filter, "-T", "fields", "-e", field];
  return execFileSync("tshark", options, { cwd: folder, encoding: "utf8", stdio: "pipe" }).split("\n").filter(Boolean);
}

for (const container of ["pcap", "pcapng"]) {
  test(`Wireshark opens a generated ${container}`, () => {
    sigsift(`generate --packets 100 --keys 1 --size 333 --mix ndn:p256,ccnx:p256 --container ${container} ${container}`);

    assert.equal(tshark(`${container}/workload.${container}`, "udp && ip.checksum.status == 1 && !_ws.malformed", "frame.number").length, 101);
  });
}
