const root = document.querySelector("main");
const sections = [...root.querySelectorAll("section")];
const frames = sections.flatMap((section) => {
  const steps = [...section.querySelectorAll(".rp-frame")];
  return steps.length ? steps.map((step) => ({ section, step })) : [{ section }];
});
let current = 0;

function show(index) {
  current = Math.max(0, Math.min(index, frames.length - 1));
  const { section, step } = frames[current];
  for (const element of root.querySelectorAll("section, .rp-frame")) element.hidden = element !== section && element !== step;
  root.querySelectorAll('[data-action^="stage"]').forEach((button, i) => (button.ariaPressed = sections[i] === section));
  root.querySelector('[data-action="back"]').ariaDisabled = current === 0;
  root.querySelector('[data-action="next"]').ariaDisabled = current === frames.length - 1;
  prepare(root);
  bringIntoView(root);
}

root.addEventListener("click", (event) => {
  const [action, stage] = event.target.closest("[data-action]")?.dataset.action.split(" ") ?? [];
  if (action === "stage") show(frames.findIndex((frame) => frame.section === sections[stage - 1]));
  else if (action) show(current + (action === "next" ? 1 : -1));
});
document.addEventListener("keydown", (event) => {
  const move = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 }[event.key];
  if (!move) return;
  event.preventDefault();
  show(current + move);
});
enablePointing(root);
show(0);
