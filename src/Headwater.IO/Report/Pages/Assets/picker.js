// Redraws the fit and the residuals from the record that the chosen sensor's option holds.

/**
 * @param {HTMLElement} plot
 * @param {string} axis Its range, then "height:label" for each tick, all separated by semicolons.
 */
function setAxisUp(plot, axis) {
  const [range, ...ticks] = axis.split(";");
  const group = plot.querySelector(".ticks.up");
  const model = group.firstElementChild;
  plot.dataset.y = range;
  group.replaceChildren(...ticks.map(text => {
    const [height, label] = text.split(":");
    const tick = /** @type {Element} */ (model.cloneNode(true));
    tick.setAttribute("y", `${100 - 100 * Number(height)}%`);
    tick.querySelector("text").textContent = label;
    return tick;
  }));
}

/**
 * @param {string} times Packed.
 * @param {string} values Packed.
 * @returns {string[]} The coordinates of each sample in a path.
 */
function pathPoints(times, values) {
  return Array.from({ length: times.length / 2 }, (_, i) => [fractionAt(times, i), 1 - fractionAt(values, i)])
    .filter(([, y]) => !Number.isNaN(y))
    .map(point => point.map(part => Math.round(SIDE * part)).join(" "));
}

/** @param {HTMLSelectElement} picker */
function showSensor(picker) {
  const record = picker.selectedOptions[0].dataset;
  const [fit, residuals] = document.querySelectorAll("#record .plot");
  const draw = (name, data) => document.querySelector(`#record [data-readout="${name}"]`).setAttribute("d", data);
  const dots = values => pathPoints(record.times, values).map(point => `M${point}h0`).join("");
  const line = values => pathPoints(record.times, values).map((point, i) => (i ? ` ${point}` : `M${point}h0L${point}`)).join("");
  setAxisUp(fit, record.fitAxis);
  setAxisUp(residuals, record.residualAxis);
  draw("Measured", dots(record.measured));
  draw("Predicted", line(record.predicted));
  draw("Residual", dots(record.residuals));
  document.querySelector('output[for="sensor"]').textContent = record.about;
}

document.getElementById("sensor")?.addEventListener("change", event => showSensor(event.target));
