// Each slider shows one of the frames that its charts already hold.

const MILLISECONDS_PER_FRAME = 110;

/** @param {HTMLInputElement} slider */
function showFrame(slider) {
  const frame = slider.valueAsNumber;
  for (const frames of document.querySelectorAll(`[data-slider="${slider.id}"]`)) {
    [...frames.children].forEach((marks, i) => marks.setAttribute("display", i === frame ? "inline" : "none"));
  }
  const stop = slider.dataset.stops.split("\n")[frame];
  slider.setAttribute("aria-valuetext", stop);
  document.querySelector(`output[for="${slider.id}"]`).textContent = stop;
}

/** @param {HTMLButtonElement} button */
function watchPlayButton(button) {
  const slider = /** @type {HTMLInputElement} */ (document.getElementById(button.dataset.plays));
  let timer = 0;
  const pause = () => {
    clearInterval(timer);
    timer = 0;
    button.textContent = "Play";
  };
  const advance = () => {
    slider.value = slider.value === slider.max ? "0" : String(slider.valueAsNumber + 1);
    showFrame(slider);
    if (slider.value === slider.max) pause();
  };
  slider.addEventListener("input", pause);
  button.addEventListener("click", () => {
    if (timer) return pause();
    timer = setInterval(advance, MILLISECONDS_PER_FRAME);
    button.textContent = "Pause";
  });
}

for (const slider of document.querySelectorAll("input[data-stops]")) {
  slider.addEventListener("input", () => showFrame(slider));
  showFrame(slider);
}
document.querySelectorAll("[data-plays]").forEach(watchPlayButton);
