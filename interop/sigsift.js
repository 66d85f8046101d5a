// @ts-check
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const launcher = fileURLToPath(new URL("../sigsift", import.meta.url));

/** The working folder of one test file; it goes when the process ends. */
export const folder = mkdtempSync(join(tmpdir(), "sigsift-interop-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

/** @param {string} line the arguments, split at spaces */
export function sigsift(line) {
  return execFileSync(launcher, line.split(" "), { cwd: folder, stdio: ["ignore", "pipe", "pipe"] });
}

/**
 * Verifies the recorded sample, whose planted faults make the exit status 1.
 * @param {string[]} options
 */
export function verifySample(...options) {
  const sample = fileURLToPath(new URL("../datasets/samples/ndn-testbed/", import.meta.url));
  return spawnSync(launcher, ["verify", "--trust", `${sample}root.ndncert`, `${sample}testbed.pcap`, ...options], { cwd: folder, encoding: "utf8" });
}

// Any build happens now, so that its messages reach no test.
sigsift("--version");

/** @param {string} name */
export function read(name) {
  return readFileSync(join(folder, name));
}
