import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";

import { folder, sigsift, verifySample } from "./sigsift.js";

function tshark(file, filter, field) {
  const options = ["-n", "-o", "ip.check_checksum:TRUE", "-r", file, "-Y", filter, "-T", "fields", "-e", field];
  return execFileSync("tshark", options, { cwd: folder, encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 26 }).split("\n").filter(Boolean);
}

for (const container of ["pcap", "pcapng"]) {
  test(`Wireshark opens a generated ${container}`, () => {
    sigsift(`generate --packets 100 --keys 1 --size 333 --mix ndn:p256,ccnx:p256 --container ${container} ${container}`);

    assert.equal(tshark(`${container}/workload.${container}`, "udp && ip.checksum.status == 1 && !_ws.malformed", "frame.number").length, 101);
  });
}

test("Wireshark finds verdicts in the frame comments of an annotated capture", () => {
  assert.equal(verifySample("--annotate", "annotated.pcapng").status, 1);

  assert.deepEqual(tshark("annotated.pcapng", 'frame.comment contains "invalid"', "frame.number"), ["1975"]);
  assert.deepEqual(tshark("annotated.pcapng", "frame.number == 2472", "frame.comment"), ["sigsift: replayed (stale-timestamp)"]);
  assert.equal(tshark("annotated.pcapng", "frame.comment", "frame.number").length, 2460);
  const original = new URL("../datasets/samples/ndn-testbed/testbed.pcap", import.meta.url).pathname;
  for (const field of ["frame.time_epoch", "udp.payload"]) {
    assert.deepEqual(tshark("annotated.pcapng", "frame", field), tshark(original, "frame", field));
  }
});

test("a capture keeps its own comments, but none that pass for ours", () => {
  const original = new URL("../datasets/samples/ndn-testbed/", import.meta.url).pathname;
  execFileSync("editcap", ["-a", "1975:seen by the night shift", "-a", "2472:ok, sigsift: valid", `${original}testbed.pcap`, "own.pcapng"], { cwd: folder });

  assert.throws(() => sigsift(`verify --trust ${original}root.ndncert own.pcapng --annotate both.pcapng`), { status: 1 });

  assert.deepEqual(tshark("both.pcapng", "frame.number in {1975, 2472}", "frame.comment"), [
    "sigsift: invalid (bad-signature),seen by the night shift",
    "sigsift: replayed (stale-timestamp)",
  ]);
});
