// @ts-check
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { createInterface } from "node:readline";

import { folder, launcher } from "./sigsift.js";

/**
 * Starts `serve` or `guard`, and returns once it listens.
 * @param {import("node:test").TestContext} t
 * @param {string} line
 */
export async function start(t, line) {
  const child = spawn(launcher, line.split(" "), { cwd: folder });
  t.after(() => child.kill("SIGKILL"));
  const messages = createInterface({ input: child.stderr })[Symbol.asyncIterator]();
  /** @returns {Promise<string>} */
  const nextMessage = async () => (await messages.next()).value;
  let log = "";
  child.stdout.on("data", (chunk) => (log += chunk));
  const listening = await nextMessage();
  if (!listening.startsWith("listening")) {
    throw new Error(listening);
  }
  async function stop() {
    child.kill("SIGTERM");
    const [status] = await once(child, "close");
    return { status, log };
  }
  return { child, port: Number(listening.split(":").at(-1)), nextMessage, stop };
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  await once(server.close(), "close");
  return port;
}
