// Reads the numbers that Packing.cs writes, and shows them with the digits that they hold.

/** The side of a plot in the coordinates of its paths. */
const SIDE = 10000;

/** The code for "no value". The codes below it divide a range evenly. */
const MISSING = 4095;

/** @typedef {{min: number, max: number, log: boolean}} Range */
/** @typedef {{x: number, y: number}} Spot From (0, 0) at a plot's bottom left to (1, 1) at its top right. */

/**
 * @param {string} text
 * @returns {Range}
 */
function parseRange(text) {
  const [min, max, log] = text.split(" ");
  return { min: Number(min), max: Number(max), log: Boolean(log) };
}

/**
 * @param {string} packed Two characters for each number.
 * @param {number} index
 * @returns {number} From 0 to 1, or NaN where there is no value.
 */
function fractionAt(packed, index) {
  const code = (packed.charCodeAt(2 * index) - 63) * 64 + packed.charCodeAt(2 * index + 1) - 63;
  return code === MISSING ? NaN : code / (MISSING - 1);
}

/**
 * @param {Element} path
 * @returns {Spot[]}
 */
function spotsOf(path) {
  return [...path.getAttribute("d").matchAll(/(-?\d+) (-?\d+)/g)]
    .map(([, x, y]) => ({ x: Number(x) / SIDE, y: 1 - Number(y) / SIDE }));
}

/**
 * The value at a fraction of a range, as text.
 * @param {Range} range
 * @param {number} fraction
 * @param {number} [steps] Into how many parts the range is known.
 * @returns {string}
 */
function valueText({ min, max, log }, fraction, steps = MISSING) {
  const value = log ? min * (max / min) ** fraction : min + fraction * (max - min);
  const unit = 10 ** Math.ceil(Math.log10(log ? value / 1000 : (max - min) / steps));
  const rounded = Number((Math.round(value / unit) * unit).toPrecision(14));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e9);
  return plain ? String(rounded) : rounded.toExponential();
}
