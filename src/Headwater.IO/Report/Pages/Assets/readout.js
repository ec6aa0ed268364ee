// Shows the values under a mouse, a finger or the arrow keys.

/** @typedef {{spot: Spot, lines: string[]}} Reading */

/** How near to a dot the pointer must be, in pixels. */
const REACH = 9;

const readout = Object.assign(document.createElement("div"), { className: "readout", role: "status", hidden: true });
const pointer = Object.assign(document.createElement("div"), { className: "pointer", hidden: true });
document.body.append(readout, pointer);

/**
 * @param {HTMLElement} plot
 * @param {string} selector
 * @returns {SVGElement[]} The matches that no slider hides.
 */
function shown(plot, selector) {
  return [...plot.querySelectorAll(selector)].filter(mark => !mark.closest('[display="none"]'));
}

/**
 * @param {HTMLElement} plot
 * @param {"x" | "y" | "bar"} axis
 * @returns {string}
 */
function axisLabel(plot, axis) {
  return plot.parentElement.querySelector(`.${axis}-label`).textContent;
}

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} distance
 * @returns {T | undefined}
 */
function nearest(items, distance) {
  return items.reduce((best, item) => (distance(item) < distance(best) ? item : best), items[0]);
}

/** @type {(plot: HTMLElement, at: Spot) => Reading | undefined} */
function readDot(plot, at) {
  const { width, height } = plot.getBoundingClientRect();
  const dots = shown(plot, "[data-tips]").flatMap(path => {
    const tips = path.dataset.tips.split("\n");
    return spotsOf(path).map((spot, i) => ({ spot, lines: [tips[i]] }));
  });
  const distance = ({ spot }) => Math.hypot((spot.x - at.x) * width, (spot.y - at.y) * height);
  const dot = nearest(dots, distance);
  return dot && distance(dot) <= REACH ? dot : undefined;
}

/** @type {(plot: HTMLElement, at: Spot) => Reading | undefined} */
function readMap(plot, at) {
  const [image] = shown(plot, "[data-values]");
  if (!image) return undefined;
  const [columns, rows] = [Number(image.dataset.columns), Number(image.dataset.rows)];
  const [column, row] = [Math.round(at.x * (columns - 1)), Math.round(at.y * (rows - 1))];
  const spot = { x: column / (columns - 1), y: row / (rows - 1) };
  const fraction = fractionAt(image.dataset.values, column * rows + row);
  const value = Number.isNaN(fraction)
    ? "Outside the domain"
    : `${axisLabel(plot, "bar")}: ${valueText(parseRange(image.dataset.range), fraction)}`;
  const place = ["x", "y"].map(axis =>
    `${axisLabel(plot, axis)}: ${valueText(parseRange(plot.dataset[axis]), spot[axis], 10 * MISSING)}`);
  return { spot, lines: [value, ...place] };
}

/** @type {(plot: HTMLElement, at: Spot) => Reading | undefined} */
function readCurves(plot, at) {
  const found = shown(plot, "[data-readout]")
    .map(path => ({ name: path.dataset.readout, spot: nearest(spotsOf(path), spot => Math.abs(spot.x - at.x)) }))
    .filter(({ spot }) => spot);
  if (found.length === 0) return undefined;
  const { x } = nearest(found, ({ spot }) => Math.abs(spot.x - at.x)).spot;
  const here = found.filter(({ spot }) => spot.x === x);
  const lines = here.map(({ name, spot }) => `${name}: ${valueText(parseRange(plot.dataset.y), spot.y)}`);
  return {
    spot: nearest(here, ({ spot }) => Math.abs(spot.y - at.y)).spot,
    lines: [`${axisLabel(plot, "x")}: ${valueText(parseRange(plot.dataset.x), x)}`, ...lines],
  };
}

function hideReadout() {
  readout.hidden = pointer.hidden = true;
}

/**
 * @param {HTMLElement} plot
 * @param {Spot} at
 */
function showReadout(plot, at) {
  const inside = { x: Math.min(Math.max(at.x, 0), 1), y: Math.min(Math.max(at.y, 0), 1) };
  const [dot, values] = [readDot(plot, at), readMap(plot, inside) ?? readCurves(plot, inside)];
  if (!dot && !values) return hideReadout();
  const { spot } = values ?? dot;
  const box = plot.getBoundingClientRect();
  const [left, top] = [scrollX + box.left + spot.x * box.width, scrollY + box.bottom - spot.y * box.height];
  readout.textContent = [...(dot?.lines ?? []), ...(values?.lines ?? [])].join("\n");
  readout.hidden = pointer.hidden = false;
  const furthest = scrollX + document.documentElement.clientWidth - readout.offsetWidth - 4;
  readout.style.left = `${Math.max(4, Math.min(left - readout.offsetWidth / 2, furthest))}px`;
  readout.style.top = `${top - readout.offsetHeight - 16}px`;
  Object.assign(pointer.style, { left: `${left}px`, top: `${top}px` });
}

/** @param {HTMLElement} plot */
function watchPlot(plot) {
  const moves = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
  let at = { x: 0.5, y: 0.5 };
  const follow = event => {
    const box = plot.getBoundingClientRect();
    at = { x: (event.clientX - box.left) / box.width, y: (box.bottom - event.clientY) / box.height };
    showReadout(plot, at);
  };
  plot.addEventListener("pointerdown", follow);
  plot.addEventListener("pointermove", follow);
  // A finger leaves as it lifts, which is when its reading can first be seen.
  plot.addEventListener("pointerleave", event => event.pointerType === "touch" || hideReadout());
  plot.addEventListener("keydown", event => {
    const move = moves[event.key];
    if (!move) return hideReadout();
    event.preventDefault();
    const step = (from, by) => Math.min(Math.max(from + by / 60, 0), 1);
    at = { x: step(at.x, move[0]), y: step(at.y, move[1]) };
    showReadout(plot, at);
  });
}

document.querySelectorAll(".plot").forEach(watchPlot);
for (const type of ["pointerdown", "input", "resize"]) addEventListener(type, hideReadout, { capture: true });
