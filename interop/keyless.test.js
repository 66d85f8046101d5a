// @ts-check
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { folder, launcher } from "./sigsift.js";
import { identity, issuer, newBundle, peerAccepts, trustedRoot } from "./sigstore.js";

/** @typedef {{what: string, line: string}} Change */

const BINARY = /(rawBytes|keyId|signedEntryTimestamp|rootHash|hashes\.\d+|canonicalizedBody|signedTimestamp|payload|sig)$/;

const IN_TIMESTAMP = /signedTimestamp byte (\d+)$/;

/**
 * Each other value that one value is given.
 * @param {string} path
 * @param {unknown} value
 * @returns {Generator<[string, unknown]>}
 */
function* othersFor(path, value) {
  yield ["removed", undefined];
  yield ["of another type", typeof value === "string" ? [value] : "x"];
  if (Array.isArray(value)) {
    yield ["with its first twice", [value[0], ...value]];
  }
  if (typeof value !== "string") return;
  yield ["empty", ""];
  const encoding = BINARY.test(path) ? "base64" : "utf8";
  const bytes = Buffer.from(value, encoding);
  yield ["longer", Buffer.concat([bytes, Buffer.from("0")]).toString(encoding)];
  // Every byte of a short value, and a spread of a long one.
  for (let at = 0; at < bytes.length; at += bytes.length > 600 ? 13 : path.includes("hashes") ? 16 : 1) {
    const changed = Buffer.from(bytes);
    changed[at] ^= 1;
    yield [`byte ${at}`, changed.toString(encoding)];
  }
}

/**
 * @param {object} bundle
 * @param {any} parent
 * @returns {Generator<Change>}
 */
function* changesOf(bundle, parent = bundle, above = "") {
  for (const [name, value] of Object.entries(parent)) {
    for (const [how, other] of othersFor(above + name, value)) {
      parent[name] = other;
      yield { what: `${above}${name} ${how}`, line: JSON.stringify(bundle, (_, part) => (Array.isArray(part) ? part.filter((one) => one !== undefined) : part)) };
    }
    parent[name] = value;
    if (typeof value === "object") yield* changesOf(bundle, value, `${above}${name}.`);
  }
}

/** @param {string[]} lines */
function verdictsOf(lines) {
  writeFileSync(join(folder, "root.json"), JSON.stringify(trustedRoot));
  writeFileSync(join(folder, "bundles.jsonl"), lines.join("\n"));
  const call = ["verify", "--format", "jsonl", "--trust", "root.json", "--identity", identity, "--issuer", issuer, "bundles.jsonl"];
  const { stdout } = spawnSync(launcher, call, { cwd: folder, encoding: "utf8", maxBuffer: 1 << 26 });
  return stdout.trimEnd().split("\n").map((line) => JSON.parse(line).verdict);
}

/**
 * What nothing signs: the number of a Rekor 2 entry, the spare bits of a checkpoint's base64, and a timestamp's framing.
 * @param {Change} change
 * @param {ReturnType<typeof newBundle>} bundle
 */
function isUnsigned({ what, line }, bundle) {
  const stamp = bundle.verificationMaterial.timestampVerificationData?.rfc3161Timestamps[0].signedTimestamp;
  const at = what.match(IN_TIMESTAMP)?.[1];
  if (stamp && at) {
    const bytes = Buffer.from(stamp, "base64");
    const infoStart = bytes.indexOf(Buffer.from("020101", "hex"));
    const signerVersion = bytes.lastIndexOf(Buffer.from("02010130", "hex")) + 2;
    return Number(at) < infoStart || Number(at) === signerVersion;
  }
  if (what.includes("checkpoint.envelope")) {
    /** @param {any} one */
    const decoded = (one) => {
      const [note, signer] = one.verificationMaterial.tlogEntries[0].inclusionProof.checkpoint.envelope.split("\n\n");
      return note + Buffer.from(signer.split(/[ \n]/)[2], "base64").toString("hex");
    };
    return decoded(JSON.parse(line)) === decoded(bundle);
  }
  return stamp !== undefined && what.startsWith("verificationMaterial.tlogEntries.0.logIndex ");
}

for (const rekor of /** @type {const} */ ([1, 2])) {
  test(`no change to a Rekor ${rekor} bundle passes if it is signed, or if @sigstore/verify refuses it`, (t) => {
    const bundle = newBundle(rekor);
    const sound = JSON.stringify(bundle);
    const changes = [...changesOf(bundle)].filter((change) => change.line !== sound);

    const [first, ...verdicts] = verdictsOf([sound, ...changes.map((change) => change.line)]);

    assert.equal(first, "valid");
    assert.ok(peerAccepts(sound));
    assert.equal(verdicts.length, changes.length);
    const accepted = changes.filter((_, i) => verdicts[i] === "valid");
    assert.deepEqual(accepted.filter((change) => !peerAccepts(change.line) || !isUnsigned(change, bundle)).map((change) => change.what), []);
    t.diagnostic(`${changes.length} changes, of which ${accepted.length} pass`);
  });
}
