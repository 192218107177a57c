const PATIENCE_MS = 1500;

// A piece of a drawing that is as it was last time is left empty, for parsing is the slowest part of a redrawing.
const PIECE = /<g data-piece="([^"]+)">(.*?)<!----><\/g>/gs;

function parse(html, earlier) {
  const pieces = new Map();
  const innerHTML = html.replace(PIECE, (whole, name, inside) => {
    pieces.set(name, inside);
    return earlier.get(name) === inside ? `<g data-piece="${name}"></g>` : whole;
  });
  const { content } = Object.assign(document.createElement("template"), { innerHTML });
  for (const piece of content.querySelectorAll("[data-piece]:empty")) piece.kept = pieces.get(piece.dataset.piece);
  return [content, pieces];
}

// Fills the empty pieces after all, where they have moved.
function restore(node) {
  for (const piece of [node, ...(node.querySelectorAll?.("[data-piece]") ?? [])]) {
    if (piece.kept) piece.innerHTML = piece.kept;
    piece.kept = undefined;
  }
}

// Changing only what differs is quicker to lay out than a new table, and keeps scroll positions.
function patch(current, wanted) {
  const olds = [...current.childNodes], news = [...wanted.childNodes];
  news.forEach((node, i) => {
    const old = olds[i];
    if (node.kept && old?.dataset?.piece === node.dataset.piece) return;
    if (!old || old.tagName !== node.tagName || node.kept) restore(node);
    if (!old) current.append(node);
    else if (old.isEqualNode(node) && !node.querySelector?.("[data-piece]")) return;
    else if (!old.tagName || old.tagName !== node.tagName) old.replaceWith(node);
    else {
      for (const name of old.getAttributeNames()) if (name !== "open" && !node.hasAttribute(name)) old.removeAttribute(name);
      for (const { name, value } of node.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
      if (old.type === "range") old.value = node.value;
      patch(old, node);
    }
  });
  for (const old of olds.slice(news.length)) old.remove();
}

// It stays until the panel is next drawn.
function complain(el, textContent) {
  el.append(Object.assign(document.createElement("p"), { className: "rp-bad rp-error", role: "alert", textContent }));
}

function showProgress(el, value) {
  el.querySelector(":scope > progress")?.remove();
  if (value < 1) el.append(Object.assign(document.createElement("progress"), { value, ariaLabel: "upload" }));
}

// What scrolls must be within the keyboard's reach.
function letKeysScroll(box) {
  const scrolls = box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight;
  if (scrolls && !box.querySelector('[tabindex="0"]')) box.tabIndex = 0;
}

// Shows a bar over a view if the kernel takes long. Returns the callbacks that hear when it has finished.
function waiting(root) {
  const bar = Object.assign(document.createElement("progress"), { className: "rp-waiting", ariaLabel: "working" });
  const timer = setTimeout(() => root?.prepend(bar), PATIENCE_MS);
  const status = ({ content }) => {
    if (content.execution_state !== "idle") return;
    clearTimeout(timer);
    bar.remove();
  };
  return { iopub: { status } };
}

function render({ model, el }) {
  el.classList.add("rp-view", "mathjax_ignore", "tex2jax_ignore");
  el.dataset.lmSuppressShortcuts = "true"; // or JupyterLab would take keys such as Ctrl+Z; banner.js sees to the rest
  const resizes = new ResizeObserver(() => {
    bringIntoView(el);
    el.querySelectorAll(".rp-scroll, .rp-note").forEach(letKeysScroll);
  });
  let clickedHere = false, pieces = new Map(), upload;

  const draw = () => {
    const focused = el.contains(document.activeElement) ? document.activeElement.dataset.action : null;
    let content;
    [content, pieces] = parse(model.get("html"), pieces);
    patch(el, content);
    prepare(el);
    el.dispatchEvent(new Event("rp-drawn"));
    resizes.disconnect();
    for (const box of el.querySelectorAll(".rp-scroll, .rp-dense, .rp-note")) resizes.observe(box); // it fires once laid out
    if (focused) el.querySelector(`[data-action="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
  };
  // The same widget may be on screen twice, and only the copy that was used must answer.
  const receive = (message, buffers) => {
    if (message.download && clickedHere) {
      clickedHere = false;
      save(message, buffers[0]).catch((error) => complain(el, `The download failed: ${error.message}`));
    } else if (upload && message.ticket === upload.ticket) {
      showProgress(el, message.stop / upload.content.size);
      sendPiece(model, upload, message).catch((error) => complain(el, `The file could not be read: ${error.message}`));
    }
  };

  el.addEventListener("click", (event) => {
    const button = event.target.closest("[data-action]");
    if (!button || button.ariaDisabled === "true" || el.closest(".rp-dead")) return;
    clickedHere = true;
    model.send({ action: button.dataset.action }, waiting(button.closest(".rp-root")));
  });
  el.addEventListener("input", ({ target }) => {
    if (!target.dataset.slide) return;
    target.ariaValueText = target.nextElementSibling.textContent = target.dataset.labels.split("|")[target.value];
  });
  el.addEventListener("change", ({ target }) => {
    if (target.dataset.slide) model.send({ action: `${target.dataset.slide} ${target.value}` });
    else if (target.files?.length) upload = beginUpload(model, target);
  });
  enablePointing(el);
  model.on("change:html", draw);
  model.on("msg:custom", receive);
  draw();
  return () => {
    resizes.disconnect();
    model.off("change:html", draw);
    model.off("msg:custom", receive);
  };
}
