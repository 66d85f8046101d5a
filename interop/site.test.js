import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { generateKeyPairSync } from "node:crypto";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { test } from "node:test";

import { start } from "./service.js";
import { folder, launcher, read, sigsift } from "./sigsift.js";

const save = (name, text) => writeFileSync(join(folder, name), text);
mkdirSync(join(folder, "etc"));
sigsift("keygen --name /org etc/root");
sigsift("sign --key etc/root.key --name /org/note etc/root.pub -o signed");
for (const name of ["ping", "invoice"]) {
  sigsift(`sign --digest --name /org/${name} etc/root.pub -o ${name}`);
}

test("serve takes its address from the configuration, and reads it again on SIGHUP", async (t) => {
  const config = 'listen = "unix:socket"\ntrust = ["root.ndncert"]\naccept = ["digest=/org/ping"]\n';
  save("etc/site.toml", config);
  const service = await start(t, "serve --config etc/site.toml");
  async function ask(file) {
    const socket = connect(join(folder, "etc/socket"));
    const length = Buffer.alloc(4);
    length.writeUInt32BE(read(file).length);
    socket.write(Buffer.concat([length, read(file)]));
    const [reply] = await once(socket, "data");
    socket.destroy();
    return [...reply];
  }
  assert.deepEqual([await ask("signed"), await ask("ping")], [[1, 0], [2, 0]]);

  save("etc/site.toml", `${config}distrsut = ["root.pub"]`);
  service.child.kill("SIGHUP");
  assert.match(await service.nextMessage(), /keeping the old.*site.toml:4: .*did you mean 'distrust'/);

  save("etc/site.toml", `${config}distrust = ["root.pub"]`);
  service.child.kill("SIGHUP");
  assert.match(await service.nextMessage(), /reloaded/);
  assert.deepEqual(await ask("signed"), [9, 112]);
});

test("the guard passes what a rule accepts, and nothing beside it", async (t) => {
  const [upstream, forwarder] = [createSocket("udp4"), createSocket("udp4")];
  t.after(() => [upstream, forwarder].forEach((socket) => socket.close()));
  await once(upstream.bind(0, "127.0.0.1"), "listening");
  const guard = await start(t, `guard --listen udp://127.0.0.1:0 --upstream udp://127.0.0.1:${upstream.address().port} --accept digest=/org/ping`);
  forwarder.send(read("signed"), guard.port, "127.0.0.1");
  const [, peer] = await once(upstream, "message");
  for (const file of ["invoice", "ping"]) {
    await new Promise((sent) => upstream.send(read(file), peer.port, peer.address, sent));
  }

  assert.deepEqual((await once(forwarder, "message"))[0], read("ping"));
  assert.match((await guard.stop()).log, /^frame \d+ {2}digest {2}\/org\/invoice\S*\n$/);
});

test("a real terminal gets colour in its own width", () => {
  const onTerminal = (env) =>
    spawnSync("script", ["-qec", `stty cols 50; '${launcher}' verify invoice`, "/dev/null"], { cwd: folder, encoding: "utf8", env: { ...process.env, TERM: "xterm", COLUMNS: "", NO_COLOR: "", ...env } }).stdout;
  assert.ok(onTerminal({}).includes("\u001b[1;31mFAILED"));
  const plain = onTerminal({ NO_COLOR: "1" });
  assert.ok(!plain.includes("\u001b"));
  assert.deepEqual(plain.split(/[\r\n]/).filter((line) => line.length > 50), []);
});

test("sign reads private keys in the forms that OpenSSL writes", () => {
  save("passphrase", "open sesame\n");
  for (const [type, options, own] of [["ec", { namedCurve: "P-384" }, "sec1"], ["rsa", { modulusLength: 2048 }, "pkcs1"]]) {
    const { privateKey, publicKey } = generateKeyPairSync(type, options);
    save("public", publicKey.export({ type: "spki", format: "pem" }));
    const locked = ["aes-128-cbc", "des-ede3-cbc"].map((cipher) => ({ type: "pkcs8", format: "pem", cipher, passphrase: "open sesame" }));
    for (const form of [{ type: own, format: "pem" }, { type: own, format: "der" }, ...locked]) {
      save("private", privateKey.export(form));
      sigsift("sign --key private --passphrase-file passphrase --name /a public --force -o packet");
      assert.match(sigsift("verify --trust public packet").toString(), /1 valid/);
    }
  }
});
