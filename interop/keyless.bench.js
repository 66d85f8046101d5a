// @ts-check
// Bundles for each CPU-second: the whole `sigsift verify` as a new process, against a warm @sigstore/verify.
// Start-up is excluded by taking off a run on one bundle. Usage: npm run bench -- [BUNDLES [ROUNDS]]
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { folder, launcher } from "./sigsift.js";
import { identity, issuer, newBundle, peerAccepts, trustedRoot } from "./sigstore.js";

const [count = 5000, rounds = 3] = process.argv.slice(2).map(Number);
const PEER_SAMPLE = 250;
const lines = Array.from({ length: count + 1 }, () => JSON.stringify(newBundle(1)));
writeFileSync(join(folder, "root.json"), JSON.stringify(trustedRoot));
writeFileSync(join(folder, "all.jsonl"), lines.join("\n"));
writeFileSync(join(folder, "one.jsonl"), lines[0]);

/**
 * It throws unless every bundle is valid.
 * @param {string} engine
 * @param {string} file
 */
function cpuSecondsOf(engine, file) {
  const call = [launcher, "verify", "--engine", engine, "--trust", "root.json", "--identity", identity, "--issuer", issuer, file];
  const times = execFileSync("bash", ["-c", '"$@" >/dev/null && times', "-", ...call], { cwd: folder, encoding: "utf8" }).split("\n")[1];
  return [...times.matchAll(/(\d+)m([\d.]+)s/g)].reduce((sum, [, minutes, seconds]) => sum + 60 * Number(minutes) + Number(seconds), 0);
}

function peerRate() {
  const sample = lines.slice(0, PEER_SAMPLE);
  const before = process.cpuUsage();
  if (!sample.every(peerAccepts)) throw new Error("@sigstore/verify refused a sound bundle");
  const { user, system } = process.cpuUsage(before);
  return (sample.length * 1e6) / (user + system);
}

peerRate();
cpuSecondsOf("simd", "one.jsonl");
console.log(`${cpus()[0].model}; Node.js ${process.version}; ${count} bundles of ${lines[0].length} bytes`);
for (let round = 0; round < rounds; round++) {
  for (const engine of ["conscrypt", "simd"]) {
    const before = peerRate();
    const own = count / (cpuSecondsOf(engine, "all.jsonl") - cpuSecondsOf(engine, "one.jsonl"));
    const peer = (before + peerRate()) / 2;
    console.log(`${engine}: ${own.toFixed(0)} against ${peer.toFixed(1)} for each CPU-second, ${(own / peer).toFixed(2)} times`);
  }
}
