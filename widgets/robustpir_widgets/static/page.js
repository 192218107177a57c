// A scene on an exported page or in the book. This stands in for the kernel, with pieces that were drawn in advance: see
// scene/offline.py.

async function revive(data) {
  const el = data.previousElementSibling.querySelector(".rp-stage");
  const packed = Uint8Array.from(atob(data.textContent), (c) => c.charCodeAt(0));
  const { start, runs, pieces, groups } = await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  // As in the widget, the place outlasts a change of failures, and the end of a stage stays its end.
  let [pattern, stage, index] = start, shape = "wide", opened = "";

  const listeners = {};
  const places = () => runs[pattern].places;
  const current = () => places().findLastIndex(([s, i]) => s === stage && i <= index);

  function toggle(node) {
    const nodes = new Set(pattern.split(" ").filter(Boolean));
    if (!nodes.delete(node)) nodes.add(node);
    pattern = [...nodes].sort().join(" ");
  }

  function move(direction) {
    const last = places().length - 1;
    const to = { first: 0, back: Math.max(0, current() - 1), next: Math.min(last, current() + 1), last }[direction];
    [stage, index] = places()[to];
    if (places()[to + 1]?.[0] !== stage && (index > 0 || to === last)) index = Infinity;
  }

  function act(action) {
    const [name, ...rest] = action.split(" "), value = rest.join(" ");
    if (name !== "shape") opened = name === "open" ? value : "";
    if (name === "shape") shape = value;
    if (name === "node") toggle(value);
    if (name === "stage") [stage, index] = [Number(value), 0];
    if (name === "move") move(value);
    listeners["change:html"]();
    if (opened && !(opened in runs[pattern][shape].workings)) complain(el, "This run is too large for the page to hold all its arithmetic.");
  }

  function html() {
    const { beats, workings } = runs[pattern][shape];
    const shown = opened in workings ? beats[current()].with(-2, workings[opened]) : beats[current()];
    return shown.flatMap((piece) => pieces[piece]).map((group) => groups[group]).join("");
  }

  function send({ action }, callbacks) {
    act(action);
    callbacks?.iopub.status({ content: { execution_state: "idle" } });
  }

  const model = { get: html, send, on: (event, listener) => (listeners[event] = listener) };
  renderScene({ model, el });
}

document.querySelectorAll('.rp-scene + [type="application/gzip"]').forEach(revive);
