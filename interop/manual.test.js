import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";

import { scriptOf, stepsOf } from "./manual.js";
import { folder, launcher } from "./sigsift.js";

const root = dirname(launcher);
const pages = ["README.md", "CONTRIBUTING.md", "datasets/README.md"].concat(
  readdirSync(join(root, "docs"), { recursive: true }).filter((name) => name.endsWith(".md")).map((name) => `docs/${name}`));
const read = (page) => readFileSync(join(root, page), "utf8");
const prose = (page) => read(page).replace(/^```.*?^```$/gms, "");

/** Returns a line for each command whose output is not the page's. */
function differences(page) {
  const steps = stepsOf(page);
  const outputs = mkdtempSync(join(folder, "page-"));
  const env = { ...process.env, PATH: `${root}:${process.env.PATH}`, TMPDIR: outputs, COLUMNS: "80" };
  spawnSync("bash", ["-c", scriptOf(steps, outputs)], { cwd: root, env, stdio: "ignore", timeout: 100_000 });
  return steps.flatMap(({ command, expected, pattern }, number) => {
    const file = join(outputs, String(number));
    const printed = existsSync(file) ? readFileSync(file, "utf8") : "(it did not run)";
    return new RegExp(`^${pattern}$`).test(printed) ? [] : [`$ ${command}\nThe page says:\n${expected.join("\n")}\nIt printed:\n${printed}`];
  });
}

for (const page of pages.filter((name) => name.includes("guides/") || stepsOf(read(name)).length > 0)) {
  test(`the commands of ${page} print what it says`, () => {
    assert.ok(stepsOf(read(page)).length > 0);
    const found = differences(read(page));
    assert.ok(found.length === 0, found.join("\n"));
  });
}

test("a wrong count is a difference, and another time is none", () => {
  const page = (kind, printed, said) => `\`\`\`${kind}\n$ echo '${printed}'\n${said}\n\`\`\`\n`;

  assert.equal(differences(page("console", "records    3", "records    4")).length, 1);
  assert.equal(differences(page("console", "engine     jdk, 2 threads: 3 checks", "engine     jdk, 2 threads: 4 checks")).length, 1);
  assert.equal(differences(page("console timed", "read 1.5", "hash 1.5")).length, 1);
  assert.equal(differences(page("console", "rate       1,200 records/s", "rate       7 records/s")).length, 0);
});

test("every link leads to a page and a heading", () => {
  const anchorsOf = (page) => [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, title]) => title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));
  const dead = pages.flatMap((page) =>
    [...prose(page).matchAll(/]\((?!https:)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(join(root, target)) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : [`${page}: ${link}`];
    }));

  assert.deepEqual(dead, []);
});
