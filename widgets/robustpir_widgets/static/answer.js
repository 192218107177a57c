// The boxes of an exercise's table. Enter checks it, and the up and down arrows move within a subquery.
function renderAnswer({ model, el }) {
  el.addEventListener("input", ({ target }) => model.send({ action: `type ${target.dataset.cell} ${target.value}` }));
  el.addEventListener("keydown", (event) => {
    if (!event.target.dataset.cell || event.shiftKey || event.ctrlKey) return;
    const [node, index] = event.target.dataset.cell.split(" ").map(Number), step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (step) el.querySelector(`[data-cell="${node + step} ${index}"]`)?.select();
    if (event.key === "Enter") model.send({ action: "check" });
    if (step) event.preventDefault();
    event.stopPropagation();
  });
  if (model.get("key")) keepInBrowser(model);
  return render({ model, el });
}

function keepInBrowser(model) {
  const key = `robustpir ${new URL("..", location.href).pathname} ${model.get("key")}`, kept = localStorage.getItem(key);
  if (kept && !model.get("text")) model.send({ action: `restore ${kept}` });
  model.on("change:text", () => localStorage.setItem(key, model.get("text")));
}
