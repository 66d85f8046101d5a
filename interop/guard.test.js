import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { test } from "node:test";

import { consume, produce } from "@ndn/endpoint";
import { Forwarder } from "@ndn/fw";
import { Certificate, generateSigningKey } from "@ndn/keychain";
import { L3Face, StreamTransport } from "@ndn/l3face";
import { TcpTransport, UdpTransport, UnixTransport } from "@ndn/node-transport";
import { Component, Data, digestSigning, Interest, ValidityPeriod } from "@ndn/packet";
import { BufferChunkSource, fetch, serve } from "@ndn/segmented-object";
import { Encoder } from "@ndn/tlv";

import { freePort, start } from "./service.js";
import { folder } from "./sigsift.js";

const [root, rootPublic] = await generateSigningKey("/org");
const [site, sitePublic] = await generateSigningKey("/org/site");
const [user, userPublic] = await generateSigningKey("/org/site/amy");
const [impostor] = await generateSigningKey(user.name);
const issue = (issuerPrivateKey, publicKey) =>
  Certificate.issue({ issuerPrivateKey, publicKey, issuerId: Component.from("i"), validity: new ValidityPeriod(Date.now() - 60_000, Date.now() + 3_600_000) });
writeFileSync(join(folder, "root.ndncert"), Encoder.encode((await issue(root, rootPublic)).data));
const chain = [await issue(root, sitePublic), await issue(site, userPublic)];
const object = randomBytes(300_000);

/** Listens for the guard, and returns the port. Over UDP the producer fragments with NDNLPv2. */
async function listen(t, scheme, fw) {
  if (scheme === "tcp") {
    const server = createServer((socket) => fw.addFace(new L3Face(new StreamTransport(socket.on("error", () => {})))));
    await once(server.listen(0, "127.0.0.1"), "listening");
    t.after(() => server.close());
    return server.address().port;
  }
  const socket = createSocket("udp4");
  await once(socket.bind(0, "127.0.0.1"), "listening");
  socket.once("message", (_first, peer) =>
    socket.connect(peer.port, peer.address, async () => {
      const face = fw.addFace(new L3Face(await UdpTransport.connect(socket), {}, { mtu: 1200 }));
      t.after(() => face.close());
    }),
  );
  return socket.address().port;
}

for (const scheme of ["tcp", "udp"]) {
  test(`an NDNts consumer gets a whole object and no forgery through the guard over ${scheme}`, async (t) => {
    const producer = Forwarder.create();
    const fetched = new Set();
    const forgeries = [];
    serve("/org/site/amy/object", new BufferChunkSource(object, { chunkSize: 4000 }), { pOpts: { fw: producer }, signer: user });
    for (const certificate of chain) {
      produce(certificate.name.getPrefix(-2), async () => fetched.add(certificate) && certificate.data, { fw: producer });
    }
    produce("/org/site/amy/forged", async (interest) => forgeries.push(interest) && new Data(interest.name), { fw: producer, dataSigner: impostor });
    const guard = await start(t, `guard --listen ${scheme}://127.0.0.1:0 --upstream ${scheme}://127.0.0.1:${await listen(t, scheme, producer)} --trust root.ndncert --key-wait 5s`);
    const consumer = Forwarder.create();
    const face = await (scheme === "tcp" ? TcpTransport : UdpTransport).createFace({ fw: consumer }, "127.0.0.1", guard.port);
    t.after(() => {
      face.close();
      producer.faces.forEach((other) => other.close());
      Forwarder.deleteDefault();
    });

    assert.deepEqual(Buffer.from(await fetch("/org/site/amy/object", { fw: consumer })), object);
    assert.equal(fetched.size, 2);
    await assert.rejects(consume(new Interest("/org/site/amy/forged", Interest.Lifetime(1500)), { fw: consumer }), /expire/);
    assert.ok(forgeries.length > 0);

    const { status, log } = await guard.stop();
    assert.equal(status, 0);
    assert.match(log, /invalid \(bad-signature\) {2}\/org\/site\/amy\/forged/);
  });
}

test("one guard has a link to each of two neighbours, with its own rules, and finds a chain on the local side", async (t) => {
  const local = Forwarder.create();
  for (const certificate of chain) {
    produce(certificate.name.getPrefix(-2), async () => certificate.data, { fw: local });
  }
  const neighbours = { lax: Forwarder.create(), strict: Forwarder.create() };
  for (const [name, fw] of Object.entries(neighbours)) {
    produce(`/org/site/amy/${name}/note`, async (interest) => new Data(interest.name), { fw, dataSigner: user });
    produce(`/org/site/amy/${name}/ping`, async (interest) => new Data(interest.name), { fw, dataSigner: digestSigning });
  }
  const [bind, metrics] = [await freePort(), await freePort()];
  const links = `trust = ["root.ndncert"]
    metrics = "127.0.0.1:${metrics}"
    key-wait = "5s"
    warn-expiry = "0s"
    [link.lax]
    listen = "unix:lax.sock"
    upstream = "tcp://127.0.0.1:${await listen(t, "tcp", neighbours.lax)}"
    accept = ["digest=/org/site/amy/*/ping"]
    [link.strict]
    listen = "unix:strict.sock"
    upstream = "tcp://127.0.0.1:0"
    bind = "tcp://127.0.0.1:${bind}"
  `;
  writeFileSync(join(folder, "links.toml"), links);
  const guard = await start(t, "guard --config links.toml");
  assert.match(await guard.nextMessage(), /^listening on unix:\S+strict.sock and tcp:\S+ for link strict$/);
  await TcpTransport.createFace({ fw: neighbours.strict, addRoutes: [] }, "127.0.0.1", bind);
  await Promise.all(Object.keys(neighbours).map((name) => UnixTransport.createFace({ fw: local, addRoutes: [`/org/site/amy/${name}`] }, join(folder, `${name}.sock`))));
  t.after(() => [local, ...Object.values(neighbours)].forEach((fw) => fw.faces.forEach((face) => face.close())));
  const get = (name, lifetime = 10_000) => consume(new Interest(`/org/site/amy/${name}`, Interest.Lifetime(lifetime)), { fw: local });

  await Promise.all([get("lax/note"), get("strict/note"), get("lax/ping")]);
  await assert.rejects(get("strict/ping", 1500), /expire/);
  const page = await (await globalThis.fetch(`http://127.0.0.1:${metrics}/metrics`)).text();
  assert.match(page, /^sigsift_link_drops_total\{cause="verdict",link="strict"\} 1/m);
  assert.match(page, /^sigsift_drops_total\{cause="verdict"\} 1/m);

  writeFileSync(join(folder, "links.toml"), `${links}accept = ["digest=/org/site/amy/strict"]`);
  guard.child.kill("SIGHUP");
  assert.match(await guard.nextMessage(), /^reloaded/);
  await get("strict/ping");
  assert.match((await guard.stop()).log, /^strict {2}frame \d+ {2}digest {2}\/org\/site\/amy\/strict\/ping\n$/);
});
