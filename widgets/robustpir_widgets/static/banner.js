// What a whole view needs once: its keys, word that its kernel has gone, and a fresh still when it has come to rest.

const REST_MS = 1500;
const NO_KERNEL = "The kernel behind this view has stopped, so it is a still picture now. ";

// Text that the reader typed stays, to be copied. widgets.css hides the other controls.
function markDead(root, el) {
  if (root.classList.contains("rp-dead")) return;
  root.classList.add("rp-dead");
  for (const box of root.querySelectorAll("textarea")) box.readOnly = true;
  for (const control of root.querySelectorAll("[data-action]")) control.ariaDisabled = "true";
  const remedy = root.closest(".jp-Cell")?.querySelector(".cm-editor") ? "Run the notebook from the top" : "Reload the page";
  const notice = { className: "rp-bad rp-no-kernel", role: "alert", textContent: `${NO_KERNEL}${remedy} to use it.` };
  el.replaceChildren(Object.assign(document.createElement("p"), notice));
  // The notice may be out of sight.
  if (root.contains(document.fullscreenElement)) document.exitFullscreen();
  root.addEventListener("click", ({ target }) => target.closest("[data-action]") && el.scrollIntoView({ block: "nearest" }));
}

// Jupyter would take the arrows to move between cells, and a digit to make this one a heading. JupyterLite looks before
// any element can, so only this mark on the focused element itself stops it. Shift+Enter and the like stay Jupyter's.
function keepPlainKeys({ target, shiftKey, ctrlKey, metaKey }) {
  if (!target.matches?.(".rp-root :not(.rp-view)")) return;
  target.toggleAttribute("data-lm-suppress-shortcuts", !(shiftKey || ctrlKey || metaKey));
}

function renderBanner({ model, el }) {
  const stopPanel = render({ model, el });
  const kernel = model.widget_manager?.kernel;
  let root, timer;

  const kernelHasGone = () => root && markDead(root, el);
  // ipywidgets gives this class to a widget whose kernel restarted, or that comes from a saved notebook.
  const checkConnection = () => root?.classList.contains("jupyter-widgets-disconnected") && kernelHasGone();
  const checkKernel = () => ["restarting", "autorestarting", "dead"].includes(kernel.status) && kernelHasGone();
  const drawn = () => {
    clearTimeout(timer);
    timer = setTimeout(() => root.classList.contains("rp-dead") || model.send({ action: "rest" }), REST_MS);
  };
  const classes = new MutationObserver(checkConnection);
  // It fires once the banner is on the page. Of views inside one another, the outermost speaks for all.
  const placed = new ResizeObserver(() => {
    const own = el.closest(".rp-root");
    if (!own || !el.isConnected) return;
    placed.disconnect();
    if (own.parentElement.closest(".rp-root")) return;
    root = own;
    root.addEventListener("rp-drawn", drawn, { capture: true });
    classes.observe(root, { attributeFilter: ["class"] });
    checkConnection();
    // From saved widget state, charts would be blank, as plotly comes from the kernel: the stand-in is better.
    root.toggleAttribute("data-restored", root.classList.contains("rp-dead"));
  });

  placed.observe(el);
  addEventListener("keydown", (window.robustpirKeys ??= keepPlainKeys), { capture: true }); // once for the page
  kernel?.statusChanged?.connect(checkKernel);
  kernel?.disposed?.connect(kernelHasGone);
  return () => {
    stopPanel();
    placed.disconnect();
    classes.disconnect();
    clearTimeout(timer);
    root?.removeEventListener("rp-drawn", drawn, { capture: true });
    kernel?.statusChanged?.disconnect(checkKernel);
    kernel?.disposed?.disconnect(kernelHasGone);
  };
}
