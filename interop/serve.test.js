import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

import { freePort, start } from "./service.js";
import { folder, sigsift } from "./sigsift.js";

test("the C client gets verdicts across reloads, and metrics count them", async (t) => {
  const source = fileURLToPath(new URL("../docs/examples/client.c", import.meta.url));
  const library = fileURLToPath(new URL("../offload/src/main/c", import.meta.url));
  execFileSync("cc", ["-I", library, source, join(library, "sigsift.c"), "-o", "client"], { cwd: folder });
  for (const stem of ["old", "new"]) {
    sigsift(`keygen ${stem}`);
    sigsift(`sign --key ${stem}.key --name /a ${stem}.pub -o ${stem}.tlv`);
  }
  const trusted = join(folder, "trusted");
  const ask = () => spawnSync("./client", ["socket", "old.tlv", "new.tlv"], { cwd: folder, encoding: "utf8" }).stdout;
  copyFileSync(join(folder, "old.pub"), trusted);
  const metrics = `127.0.0.1:${await freePort()}`;
  const service = await start(t, `serve --listen unix:socket --trust trusted --metrics ${metrics}`);
  assert.equal(ask(), "old.tlv: valid\nnew.tlv: no-key (unknown-key)\n");

  writeFileSync(trusted, "broken");
  service.child.kill("SIGHUP");
  assert.match(await service.nextMessage(), /keeping the old keys and policy: trusted: /);
  assert.match(ask(), /old.tlv: valid/);

  copyFileSync(join(folder, "new.pub"), trusted);
  service.child.kill("SIGHUP");
  assert.match(await service.nextMessage(), /reloaded/);
  assert.equal(ask(), "old.tlv: no-key (unknown-key)\nnew.tlv: valid\n");

  const page = await (await fetch(`http://${metrics}/metrics`)).text();
  for (const line of ['verdicts_total{verdict="valid"} 3', "latency_seconds_count 6", 'cache_hits_total{cache="result"} 1', 'queue_depth{queue="pipeline"} 0', "drops_total"]) {
    assert.ok(page.includes(`sigsift_${line}`), line);
  }
  assert.equal((await service.stop()).status, 0);
  assert.ok(!existsSync(join(folder, "socket")));
});
