// Paper cannot be clicked, so what is folded is printed open.
addEventListener("beforeprint", () => {
  const folded = [...document.querySelectorAll("article details:not([open])")];
  for (const details of folded) details.open = true;
  addEventListener("afterprint", () => folded.forEach((details) => (details.open = false)), { once: true });
});

// Sphinx makes the caption of a table of contents a heading, but gives screen readers no level for it.
for (const caption of document.querySelectorAll('.caption[role="heading"]')) caption.ariaLevel = 2;
