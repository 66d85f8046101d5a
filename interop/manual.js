// @ts-check
// Turns a page of the manual into one shell script, and into patterns for what its commands must print.

/** @typedef {{ command: string, expected: string[], pattern: string }} Step */

const TIMINGS = /^(rate +.*|engine .*?threads?:)/;
const NUMBER = String.raw`[\d.,]+`;

/** @param {string} text */
const escape = (text) => text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");

/** @param {string} text */
const withAnyNumbers = (text) => escape(text).replace(/\d(?:[\d,]|\\\.\d)*/g, NUMBER).replace(/ +/g, " +").replace("threads:", "threads?:");

/**
 * `...` stands for any lines, or within a line for any text.
 * @param {string} line
 * @param {boolean} timed whether all its numbers are measurements
 */
function patternOf(line, timed) {
  if (line.trim() === "...") return String.raw`(?:.*\n)*?`;
  const measured = timed ? line : (TIMINGS.exec(line)?.[0] ?? "");
  return (withAnyNumbers(measured) + escape(line.slice(measured.length))).replaceAll(escape("..."), ".*") + String.raw`\n`;
}

/**
 * In a `console` block, `$ ` starts a command and a backslash continues it. Other lines are output, also those that begin
 * a block. A block such as `toml site.toml` is a file to save.
 * @param {string} page
 * @returns {Step[]}
 */
export function stepsOf(page) {
  /** @type {Step[]} */
  const steps = [];
  for (const [, language, detail, body] of page.matchAll(/^```(\w*) ?(\S*)\n(.*?)^```$/gms)) {
    if (language !== "console") {
      if (detail) steps.push({ command: `cat >${detail} <<'SAVED'\n${body}SAVED`, expected: [], pattern: "" });
      continue;
    }
    for (const line of body.slice(0, -1).split(/(?<!\\)\n/)) {
      if (line.startsWith("$ ")) {
        steps.push({ command: line.slice(2), expected: [], pattern: "" });
      } else {
        const step = steps[steps.length - 1];
        step.expected.push(line);
        step.pattern += patternOf(line, detail === "timed");
      }
    }
  }
  return steps;
}

/**
 * Each step's output goes to a file with its number. A redirection keeps `$?`, `cd` and `&` working as they do for a reader.
 * @param {Step[]} steps
 * @param {string} folder
 */
export function scriptOf(steps, folder) {
  const commands = steps.map(({ command }, number) => `{\n${command}\n} >'${folder}/${number}' 2>&1`);
  return [`trap 'kill $(jobs -p) 2>/dev/null' EXIT`, ...commands].join("\n");
}
