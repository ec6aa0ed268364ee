// Paper cannot be clicked, so what is folded opens for printing.

addEventListener("beforeprint", () => {
  const folded = [...document.querySelectorAll("details:not([open])")];
  folded.forEach(details => (details.open = true));
  addEventListener("afterprint", () => folded.forEach(details => (details.open = false)), { once: true });
});
