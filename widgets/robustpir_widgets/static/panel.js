function download(name, data) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(new Blob([data])), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function render({ model, el }) {
  el.classList.add("rp-view", "mathjax_ignore", "tex2jax_ignore");
  el.dataset.lmSuppressShortcuts = "true"; // or JupyterLab would take the arrow keys to move between cells
  let clickedHere = false;

  const draw = () => {
    const focused = el.contains(document.activeElement) ? document.activeElement.dataset.action : null;
    const scrolled = [...el.querySelectorAll(".rp-scroll, .rp-map")].map((box) => [box.scrollLeft, box.scrollTop]);
    el.innerHTML = model.get("html");
    prepare(el);
    if (scrolled.some(([left, top]) => left || top)) {
      el.querySelectorAll(".rp-scroll, .rp-map").forEach((box, i) => box.scrollTo(...(scrolled[i] ?? [0, 0])));
    }
    if (focused) el.querySelector(`[data-action="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
  };
  const receive = (message, buffers) => {
    if (clickedHere) download(message.download, buffers[0]); // the same widget may be on screen twice
    clickedHere = false;
  };

  el.addEventListener("click", (event) => {
    const button = event.target.closest("[data-action]");
    if (!button || button.ariaDisabled === "true") return;
    clickedHere = true;
    model.send({ action: button.dataset.action });
  });
  el.addEventListener("change", async ({ target }) => {
    const files = [...(target.files ?? [])];
    const size = files.reduce((total, file) => total + file.size, 0);
    if (size > model.get("upload_limit")) {
      model.send({ action: `oversized ${size}` });
    } else if (files.length) {
      const buffers = await Promise.all(files.map((file) => file.arrayBuffer()));
      model.send({ action: target.dataset.upload, names: files.map((file) => file.name) }, undefined, buffers);
    }
    target.value = "";
  });
  enablePointing(el);
  model.on("change:html", draw);
  model.on("msg:custom", receive);
  draw();
  return () => {
    model.off("change:html", draw);
    model.off("msg:custom", receive);
  };
}

export default { render };
