import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";
import { join } from "node:path";
import { test } from "node:test";

import { freePort, start } from "./service.js";
import { folder, read, sigsift } from "./sigsift.js";

const [VALID, REPLAYED] = [1, 10];
const SERVE = "serve --listen unix:socket --trust key.pub";
sigsift("keygen key");

function command() {
  sigsift("sign --as interest --key key.key --name /open key.pub -o command --force");
  return read("command");
}

async function ask(packet) {
  const socket = connect(join(folder, "socket"));
  const length = Buffer.alloc(4);
  length.writeUInt32BE(packet.length);
  socket.end(Buffer.concat([length, packet]));
  const [reply] = await once(socket, "data");
  return reply[0];
}

test("a successor takes over the socket, the replay state and the metrics port, and no request is lost", async (t) => {
  const line = `${SERVE} --replay-state handed --take-over --metrics 127.0.0.1:${await freePort()}`;
  const old = await start(t, line);
  const [used, unused] = [command(), command()];
  assert.equal(await ask(used), VALID);

  assert.throws(() => sigsift(`${SERVE} --take-over --replay-state key.pub`), /key.pub: not replay state/);
  assert.equal(await ask(used), REPLAYED, "a successor that cannot start leaves the old service running");

  const ended = once(old.child, "exit");
  const state = { handedOver: false };
  const asking = (async () => {
    const verdicts = new Set();
    while (!state.handedOver) {
      // oxlint-disable-next-line no-await-in-loop
      verdicts.add(await ask(used));
    }
    return verdicts;
  })();
  const next = await start(t, line);
  assert.deepEqual(await ended, [0, null]);
  state.handedOver = true;

  assert.deepEqual(await asking, new Set([REPLAYED]));
  assert.equal(await ask(unused), VALID);
  assert.equal((await fetch(`http://${line.split(" ").at(-1)}/readyz`)).status, 200);
  assert.equal((await next.stop()).status, 0);
});

test("a service that is killed leaves its replay state", async (t) => {
  const line = `${SERVE} --replay-state killed --at now`;
  const old = await start(t, line);
  const used = command();
  assert.equal(await ask(used), VALID);
  old.child.kill("SIGKILL");
  await once(old.child, "exit");

  await start(t, line);
  assert.deepEqual([await ask(used), await ask(command())], [REPLAYED, VALID]);
});
