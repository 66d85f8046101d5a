// @ts-check
// A Sigstore instance for tests: an authority, both sorts of log and a timestamp authority, with the algorithms of the public one.
import { createHash, generateKeyPairSync, randomBytes, sign } from "node:crypto";
import { bundleFromJSON } from "@sigstore/bundle";
import { TrustedRoot } from "@sigstore/protobuf-specs";
import { toSignedEntity, toTrustMaterial, Verifier } from "@sigstore/verify";
import { der, generalizedTime, integer, octets, oid, sequence, set, unsigned, utcTime, utf8 } from "./der.js";

export const identity = "https://git.example.org/tools/widget/.ci/release.yml@refs/heads/main";
export const issuer = "https://oidc.example.org";

const SIGNED_AT = Date.UTC(2026, 0, 15) / 1000;
const YEAR = 365 * 86_400;
const IN_TOTO = "application/vnd.in-toto+json";
const SHA256 = sequence(oid("2.16.840.1.101.3.4.2.1"));
const ECDSA_SHA384 = sequence(oid("1.2.840.10045.4.3.3"));
const TST_INFO = oid("1.2.840.113549.1.9.16.1.4");

/** @typedef {{privateKey: import("node:crypto").KeyObject, info: Buffer, id: Buffer}} Key */
/** @typedef {{key: Key, name: Buffer, serial: number, certificate: Buffer}} Holder */

/** @param {(Buffer | string)[]} parts */
const sha256 = (...parts) => parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest();

/** @param {Buffer | string} bytes */
const base64 = (bytes) => Buffer.from(bytes).toString("base64");

/** @param {Buffer} bytes */
const counted = (bytes) => Buffer.concat([unsigned(bytes.length, 2), bytes]);

/**
 * @param {string} curve
 * @returns {Key}
 */
function newKey(curve) {
  const { privateKey, publicKey } = curve === "ed25519" ? generateKeyPairSync("ed25519") : generateKeyPairSync("ec", { namedCurve: curve });
  const info = publicKey.export({ type: "spki", format: "der" });
  return { privateKey, info, id: sha256(info) };
}

/**
 * @param {string} id
 * @param {Buffer} value
 */
const extension = (id, value, critical = false) => sequence(oid(id), ...(critical ? [der(0x01, Buffer.from([0xff]))] : []), octets(value));

const FOR_AUTHORITIES = [extension("2.5.29.15", der(0x03, Buffer.from([1, 6])), true), extension("2.5.29.19", sequence(der(0x01, Buffer.from([0xff]))), true)];
const FOR_SIGNATURES = extension("2.5.29.15", der(0x03, Buffer.from([7, 0x80])), true);

/**
 * @param {Omit<Holder, "certificate">} subject
 * @param {Omit<Holder, "certificate">} above
 * @param {number} seconds how long it lasts on either side of the signing time
 * @param {Buffer[]} extensions
 */
function toBeSigned(subject, above, seconds, extensions) {
  const ids = [extension("2.5.29.14", octets(subject.key.id.subarray(0, 20))), extension("2.5.29.35", sequence(der(0x80, above.key.id.subarray(0, 20))))];
  const validity = sequence(utcTime(SIGNED_AT - seconds), utcTime(SIGNED_AT + seconds));
  return sequence(der(0xa0, integer(2)), integer(subject.serial), ECDSA_SHA384, above.name, validity, subject.name, subject.key.info, der(0xa3, sequence(...ids, ...extensions)));
}

/**
 * @param {Buffer} signed
 * @param {Key} key
 */
const certify = (signed, key) => sequence(signed, ECDSA_SHA384, der(0x03, Buffer.alloc(1), sign("sha384", signed, key.privateKey)));

/**
 * @param {string} name
 * @param {Buffer[]} extensions
 * @param {Holder} [above]
 * @returns {Holder}
 */
function newHolder(name, extensions, above) {
  const holder = { key: newKey("secp384r1"), name: sequence(set(sequence(oid("2.5.4.3"), utf8(name)))), serial: 1 + randomBytes(4).readUInt32BE() };
  return { ...holder, certificate: certify(toBeSigned(holder, above ?? holder, YEAR, extensions), (above ?? holder).key) };
}

const root = newHolder("root", FOR_AUTHORITIES);
const authority = newHolder("authority", FOR_AUTHORITIES, root);
const clock = newHolder("timestamps", [FOR_SIGNATURES, extension("2.5.29.37", sequence(oid("1.3.6.1.5.5.7.3.8")), true)], root);
const transparency = newKey("prime256v1");
const logs = { 1: { host: "log.example.org", key: newKey("prime256v1") }, 2: { host: "log2.example.org", key: newKey("ed25519") } };
const validFor = { start: "2025-06-01T00:00:00Z" };

/** @param {{host: string, key: Key}} log */
const describeLog = ({ host, key }) => ({
  baseUrl: `https://${host}`,
  hashAlgorithm: "SHA2_256",
  publicKey: { rawBytes: base64(key.info), keyDetails: key.info.length < 50 ? "PKIX_ED25519" : "PKIX_ECDSA_P256_SHA_256", validFor },
  logId: { keyId: base64(key.id) },
});

/** @param {Holder} holder */
const describeAuthority = (holder) => ({ uri: "https://ca.example.org", certChain: { certificates: [holder, root].map((one) => ({ rawBytes: base64(one.certificate) })) }, validFor });

export const trustedRoot = {
  mediaType: "application/vnd.dev.sigstore.trustedroot+json;version=0.1",
  tlogs: Object.values(logs).map(describeLog),
  certificateAuthorities: [describeAuthority(authority)],
  ctlogs: [describeLog({ host: "ct.example.org", key: transparency })],
  timestampAuthorities: [describeAuthority(clock)],
};

/**
 * A ten-minute certificate, with as many extensions as a workflow's has.
 * @param {Key} key
 */
function newLeaf(key) {
  const subject = { key, name: sequence(), serial: 1 + randomBytes(4).readUInt32BE() };
  const extensions = [
    FOR_SIGNATURES,
    extension("2.5.29.37", sequence(oid("1.3.6.1.5.5.7.3.3"))),
    extension("2.5.29.17", sequence(der(0x86, Buffer.from(identity))), true),
    extension("1.3.6.1.4.1.57264.1.1", Buffer.from(issuer)),
    extension("1.3.6.1.4.1.57264.1.8", utf8(issuer)),
    ...Array.from({ length: 14 }, (_, i) => extension(`1.3.6.1.4.1.57264.1.${9 + i}`, utf8(randomBytes(20).toString("hex")))),
  ];
  const before = toBeSigned(subject, authority, 300, extensions);
  const time = unsigned(1000 * SIGNED_AT, 8);
  const signature = sign("sha256", Buffer.concat([unsigned(0, 2), time, unsigned(1, 2), authority.key.id, unsigned(before.length, 3), before, unsigned(0, 2)]), transparency.privateKey);
  const stamp = Buffer.concat([unsigned(0, 1), transparency.id, time, unsigned(0, 2), Buffer.from([4, 3]), counted(signature)]);
  return certify(toBeSigned(subject, authority, 300, [...extensions, extension("1.3.6.1.4.1.11129.2.4.2", octets(counted(counted(stamp))))]), authority.key);
}

/** @param {Buffer} signature */
function newTimestamp(signature) {
  const info = sequence(integer(1), oid("1.3.6.1.4.1.57264.2"), sequence(SHA256, octets(sha256(signature))), integer(7), generalizedTime(SIGNED_AT));
  const attributes = [sequence(oid("1.2.840.113549.1.9.3"), set(TST_INFO)), sequence(oid("1.2.840.113549.1.9.4"), set(octets(sha256(info))))];
  const signer = sequence(integer(1), sequence(root.name, integer(clock.serial)), SHA256, der(0xa0, ...attributes), ECDSA_SHA384, octets(sign("sha384", set(...attributes), clock.key.privateKey)));
  const signedData = sequence(integer(3), set(SHA256), sequence(TST_INFO, der(0xa0, octets(info))), set(signer));
  return sequence(sequence(integer(0)), sequence(oid("1.2.840.113549.1.7.2"), der(0xa0, signedData)));
}

/**
 * A proof in a tree of its own, as every real bundle has, with the log's checkpoint.
 * @param {Buffer} body
 * @param {{host: string, key: Key}} log
 */
function newProof(body, log) {
  const size = 2 ** 20;
  const index = randomBytes(4).readUInt32BE() % size;
  const hashes = Array.from({ length: 20 }, () => randomBytes(32));
  const top = hashes.reduce((hash, sibling, level) => ((index >> level) & 1 ? sha256("\x01", sibling, hash) : sha256("\x01", hash, sibling)), sha256("\x00", body));
  const note = `${log.host}\n${size}\n${base64(top)}\n`;
  const signature = sign(log === logs[2] ? null : "sha256", Buffer.from(note), log.key.privateKey);
  const envelope = `${note}\n\u2014 ${log.host} ${base64(Buffer.concat([log.key.id.subarray(0, 4), signature]))}\n`;
  return { logIndex: `${index}`, rootHash: base64(top), treeSize: `${size}`, hashes: hashes.map(base64), checkpoint: { envelope } };
}

/**
 * A sound bundle under a new key and certificate.
 * @param {1 | 2} rekor the log's version; 2 comes with a timestamp
 */
export function newBundle(rekor) {
  const key = newKey("prime256v1");
  const leaf = newLeaf(key);
  const subject = [{ name: "widget.tar.gz", digest: { sha256: randomBytes(32).toString("hex") } }];
  const payload = JSON.stringify({ _type: "https://in-toto.io/Statement/v1", subject, predicateType: "https://slsa.dev/provenance/v1", predicate: { log: randomBytes(400).toString("hex") } });
  const signed = `DSSEv1 ${IN_TOTO.length} ${IN_TOTO} ${payload.length} ${payload}`;
  const signature = sign("sha256", Buffer.from(signed), key.privateKey);
  const pem = `-----BEGIN CERTIFICATE-----\n${base64(leaf).replace(/.{1,64}/g, "$&\n")}-----END CERTIFICATE-----\n`;
  const kindVersion = rekor === 1 ? { kind: "dsse", version: "0.0.1" } : { kind: "hashedrekord", version: "0.0.2" };
  const verifier = { keyDetails: "PKIX_ECDSA_P256_SHA_256", x509Certificate: { rawBytes: base64(leaf) } };
  const spec =
    rekor === 1
      ? { payloadHash: { algorithm: "sha256", value: sha256(payload).toString("hex") }, signatures: [{ signature: base64(signature), verifier: base64(pem) }] }
      : { hashedRekordV002: { data: { algorithm: "SHA2_256", digest: base64(sha256(signed)) }, signature: { content: base64(signature), verifier } } };
  const body = Buffer.from(JSON.stringify({ apiVersion: kindVersion.version, kind: kindVersion.kind, spec }));
  const log = logs[rekor];
  const inclusionProof = newProof(body, log);
  const logIndex = Number(inclusionProof.logIndex);
  const promised = JSON.stringify({ body: base64(body), integratedTime: SIGNED_AT, logID: log.key.id.toString("hex"), logIndex });
  const promise = rekor === 1 && { integratedTime: `${SIGNED_AT}`, inclusionPromise: { signedEntryTimestamp: base64(sign("sha256", Buffer.from(promised), log.key.privateKey)) } };
  return {
    mediaType: "application/vnd.dev.sigstore.bundle.v0.3+json",
    verificationMaterial: {
      certificate: { rawBytes: base64(leaf) },
      tlogEntries: [{ logIndex: `${logIndex}`, logId: { keyId: base64(log.key.id) }, kindVersion, ...promise, inclusionProof, canonicalizedBody: base64(body) }],
      ...(rekor === 2 && { timestampVerificationData: { rfc3161Timestamps: [{ signedTimestamp: base64(newTimestamp(signature)) }] } }),
    },
    dsseEnvelope: { payload: base64(payload), payloadType: IN_TOTO, signatures: [{ sig: base64(signature) }] },
  };
}

const peer = new Verifier(toTrustMaterial(TrustedRoot.fromJSON(trustedRoot)));
const policy = { subjectAlternativeName: `^${identity.replaceAll(".", "\\.")}$`, extensions: { issuer } };

/**
 * The verdict of `@sigstore/verify`.
 * @param {string} line a bundle
 */
export function peerAccepts(line) {
  try {
    peer.verify(toSignedEntity(bundleFromJSON(JSON.parse(line))), policy);
    return true;
  } catch {
    return false;
  }
}
