import assert from "node:assert/strict";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

import { folder, read, sigsift, verifySample } from "./sigsift.js";

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
after(() => browser.close());

/** Opens a report offline, and fails on any error or further request. */
async function open(t, file, options = {}) {
  const page = await browser.newPage({ offline: true, ...options });
  const troubles = [];
  page.on("pageerror", (error) => troubles.push(error));
  page.on("console", (message) => troubles.push(message.text()));
  page.on("request", (request) => request.url().endsWith(file) || troubles.push(request.url()));
  t.after(() => assert.deepEqual(troubles, []));
  await page.goto(pathToFileURL(join(folder, file)).href);
  return page;
}

const frames = (page) => page.locator("#problems tbody tr:visible td:first-child").allTextContents();

test("the sample's report says what is wrong, who signed it and when", async (t) => {
  assert.equal(verifySample("--report", "sample.html").status, 1);
  const page = await open(t, "sample.html");

  assert.match(await page.innerText("h1"), /FAILED: 307 of 2,460/);
  assert.match(await page.innerText("#findings li"), /invalid.*invoice.*alice\/KEY.*frame 1975, 2026-12-21/s);
  assert.match(await page.innerText("#signers"), /mallory\/KEY\S+\s+↳ \/example\/campus\/KEY\S+\s+↳ \/example\/KEY/);
  assert.equal(await page.locator("svg rect.invalid").count(), 1);

  await page.selectOption("#verdict", "untrusted");
  await page.dblclick("#problems th");
  assert.deepEqual(await frames(page), ["2471", "16", "14"]);
  await page.fill("#filter", "MALLORY");
  assert.deepEqual(await frames(page), ["2471"]);
});

test("the report names its rules, and reads well on a dark phone", async (t) => {
  verifySample("--accept", "digest=/localhop/nfd", "--report", "phone.html");
  const page = await open(t, "phone.html", { viewport: { width: 390, height: 800 }, colorScheme: "dark" });
  const style = (selector, name) => page.locator(selector).first().evaluate((node, property) => node.ownerDocument.defaultView.getComputedStyle(node)[property], name);

  assert.match(await page.innerText("body"), /sigsift \d\S+; 1 anchor, policy default, 1 site rule/);
  assert.match(await page.innerText("#anchors"), /root\.ndncert\s+sha256:[0-9a-f]{64}/);
  assert.match(await page.innerText("#options"), /--accept\s+digest=\/localhop\/nfd/);
  assert.equal(await style("body", "backgroundColor"), "rgb(20, 24, 31)");
  assert.equal(await page.locator("html").evaluate((root) => root.scrollWidth), 390);
  assert.ok((await page.locator("#problems td.name").first().boundingBox()).width > 300);
  assert.ok((await page.locator(".axis").first().boundingBox()).height >= 13);
  await page.fill("#filter", "mallory");
  assert.deepEqual(await frames(page), ["2471"]);
});

test("a profile is drawn as charts, also on a phone", async (t) => {
  sigsift("generate --packets 600 --copies 3 --keys 20 --zipf 1 load");
  sigsift("profile --rounds 1 --run-time 1ms --trust load/anchors.pem --report profile.html load/workload.pcap");
  const page = await open(t, "profile.html", { viewport: { width: 390, height: 800 } });

  assert.equal(await page.innerText("h1"), "Profile of 620 records");
  assert.equal(await page.locator("#stages svg rect").count(), 8);
  assert.equal(await page.locator("#cache polyline, #latency_percentiles polyline").count(), 2);
  assert.ok((await page.locator("#engines svg").first().boundingBox()).width > 300);
  assert.equal(await page.locator("html").evaluate((root) => root.scrollWidth), 390);
});

test("names stay text", async (t) => {
  const type = "</td><img/src=x/onerror=alert(1)>{}</script>";
  sigsift("keygen key");
  sigsift(`sign --as dsse --key key.key --payload-type ${type} key.pub -o envelope`);
  assert.throws(() => sigsift("verify --report hostile.html envelope"));
  const page = await open(t, "hostile.html");

  assert.equal(await page.innerText("#problems td.name"), type);
  assert.equal(await page.locator("img").count(), 0);
});

test("a report on many problems stays small, and says what it leaves out", async (t) => {
  sigsift("generate --mix ndn:hmac --keys 500 --size 1 --packets 50000 many");
  assert.throws(() => sigsift("verify --report many.html many/workload.pcap"));
  const page = await open(t, "many.html");

  assert.ok(read("many.html").length < 300_000);
  assert.match(await page.innerText("body"), /Left out: 400 signers.*Left out: 49,750 problems/s);
});
