// Paper cannot be clicked, so what is folded is printed open.
addEventListener("beforeprint", () => {
  const folded = [...document.querySelectorAll("article details:not([open])")];
  for (const details of folded) details.open = true;
  addEventListener("afterprint", () => folded.forEach((details) => (details.open = false)), { once: true });
});

// Sphinx makes the caption of a table of contents a heading, but gives screen readers no level for it.
for (const caption of document.querySelectorAll('.caption[role="heading"]')) caption.ariaLevel = 2;

// What scrolls must be within the keyboard's reach.
const resizes = new ResizeObserver((changes) => {
  for (const { target } of changes) if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
});
for (const box of document.querySelectorAll("article :is(pre, .output, .table-wrapper, div.math, .rp-scroll)")) resizes.observe(box);
