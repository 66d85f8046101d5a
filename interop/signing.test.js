import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { Certificate, createVerifier, generateSigningKey, HMAC, SigningAlgorithmListFull } from "@ndn/keychain";
import { Data, digestSigning, Interest, LLVerify } from "@ndn/packet";
import { Decoder } from "@ndn/tlv";
import { crypto, dsse } from "@sigstore/core";

import { folder, read, sigsift } from "./sigsift.js";

const content = randomBytes(2500);
writeFileSync(join(folder, "file"), content);
sigsift("keygen --name /org root");

const certificate = (stem) => Certificate.fromData(Decoder.decode(Buffer.from(read(`${stem}.ndncert`).toString(), "base64"), Data));
const verifier = (stem) => createVerifier(certificate(stem), { algoList: SigningAlgorithmListFull });

async function verifySegments(wire, key) {
  const segments = [];
  for (const decoder = new Decoder(wire); !decoder.eof; ) {
    segments.push(decoder.decode(Data));
    await key.verify(segments.at(-1));
  }
  assert.deepEqual(Buffer.concat(segments.map((segment) => segment.content)), content);
  assert.deepEqual(segments.map((segment) => segment.isFinalBlock), [false, false, true]);

  wire[200] ^= 1;
  await assert.rejects(key.verify(new Decoder(wire).decode(Data)));
}

for (const algorithm of ["p256", "p384", "p521", "rsa2048", "ed25519"]) {
  sigsift(`keygen --algorithm ${algorithm} --name /org/${algorithm} --issuer root.key ${algorithm}`);
  const sign = (options) => sigsift(`sign --key ${algorithm}.key ${options} file -o -`);

  test(`NDNts verifies a certificate, Data and Interests under ${algorithm}`, async () => {
    const key = await verifier(algorithm);
    await (await verifier("root")).verify(certificate(algorithm).data);
    await verifySegments(sign("--name /org/file --segment-size 1000"), key);

    const interest = Decoder.decode(sign("--as interest --name /org/do --sequence 7"), Interest);
    await interest.validateParamsDigest();
    await key.verify(interest);
    assert.equal(Number(interest.sigInfo.seqNum), 7);

    // NDNts has dropped the older form, so its signed portion is handed to the key here.
    const { name } = Decoder.decode(sign("--as command --name /org/do"), Interest);
    const signature = new Decoder(name.at(-1).value).read().value;
    await key.verify({ name, sigInfo: interest.sigInfo, sigValue: signature, [LLVerify.OP]: (check) => check(name.getPrefix(-1).value, signature) });
  });

  test(`@sigstore/core verifies an envelope under ${algorithm}`, () => {
    const envelope = JSON.parse(sign("--as dsse --payload-type text/é"));
    const digest = { p384: "sha384", p521: "sha512" }[algorithm];
    const key = crypto.createPublicKey(read(`${algorithm}.pub`).toString());
    const verifies = (type) =>
      crypto.verify(dsse.preAuthEncoding(type, Buffer.from(envelope.payload, "base64")), key, Buffer.from(envelope.signatures[0].sig, "base64"), digest);

    assert.ok(verifies(envelope.payloadType));
    assert.ok(!verifies("text/e"));
  });
}

test("NDNts verifies HMAC and DigestSha256", async () => {
  sigsift("keygen --algorithm hmac shared");
  const [, secret] = await generateSigningKey("/s/KEY/1", HMAC, { importRaw: read("shared.secret") });

  await verifySegments(sigsift("sign --hmac /s/KEY/1=shared.secret --name /f --segment-size 1000 file -o -"), secret);
  await verifySegments(sigsift("sign --digest --name /f --segment-size 1000 file -o -"), digestSigning);
});
