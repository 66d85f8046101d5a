// @ts-check
// The little DER that a test authority needs.

/**
 * @param {number} tag
 * @param {Buffer[]} parts
 */
export function der(tag, ...parts) {
  const value = Buffer.concat(parts);
  const length = value.length < 0x80 ? [value.length] : value.length < 0x100 ? [0x81, value.length] : [0x82, value.length >> 8, value.length & 0xff];
  return Buffer.concat([Buffer.from([tag, ...length]), value]);
}

/** @param {Buffer[]} parts */
export const sequence = (...parts) => der(0x30, ...parts);

/** @param {Buffer[]} parts */
export const set = (...parts) => der(0x31, ...parts);

/** @param {Buffer} bytes */
export const octets = (bytes) => der(0x04, bytes);

/** @param {string} text */
export const utf8 = (text) => der(0x0c, Buffer.from(text));

/** @param {number} value from 0 to 2^47 */
export function integer(value) {
  const bytes = unsigned(value, 6);
  let start = 0;
  while (start < 5 && bytes[start] === 0 && bytes[start + 1] < 0x80) start++;
  return der(0x02, bytes.subarray(start));
}

/** @param {string} dotted */
export function oid(dotted) {
  const [first, second, ...rest] = dotted.split(".").map(Number);
  const arcs = [40 * first + second, ...rest].flatMap((arc) => {
    const bytes = [arc & 0x7f];
    for (let high = arc >> 7; high > 0; high >>= 7) bytes.unshift(0x80 | (high & 0x7f));
    return bytes;
  });
  return der(0x06, Buffer.from(arcs));
}

/** @param {number} seconds */
const digitsOf = (seconds) => new Date(1000 * seconds).toISOString().replace(/[-:T]|\.000/g, "");

/** @param {number} seconds */
export const utcTime = (seconds) => der(0x17, Buffer.from(digitsOf(seconds).slice(2)));

/** @param {number} seconds */
export const generalizedTime = (seconds) => der(0x18, Buffer.from(digitsOf(seconds)));

/**
 * A big-endian number.
 * @param {number} value
 * @param {number} length
 */
export function unsigned(value, length) {
  return Buffer.from(value.toString(16).padStart(2 * length, "0"), "hex");
}
