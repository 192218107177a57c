// The scene's motion, keys, Play and Present, for the widget and the exported page alike.
//   data-beat    the stage, and the beat within it
//   data-from    where an element travels from, as "dx dy"
//   data-appear  it fades in
//   data-delay   the milliseconds before either
//   data-local   a button that needs no Python

const NARROW_PX = 560;
const MOVES = { ArrowRight: "next", ArrowDown: "next", PageDown: "next", ArrowLeft: "back", ArrowUp: "back", PageUp: "back",
  Home: "first", End: "last" };

function animate(el) {
  if (matchMedia("(prefers-reduced-motion: reduce)").matches) return [];
  return [...el.querySelectorAll("[data-from], [data-appear]")].map((element) => {
    const [dx, dy] = element.dataset.from?.split(" ") ?? [];
    const frames = dx === undefined
      ? [{ opacity: 0 }, { opacity: 1 }]
      : [{ transform: `translate(${dx}px, ${dy}px)`, opacity: 0 }, { opacity: 1, offset: 0.1 }, { transform: "none", opacity: 1 }];
    const duration = dx === undefined ? 400 : 1000;
    return element.animate(frames, { duration, delay: Number(element.dataset.delay), easing: "ease-in-out", fill: "backwards" });
  });
}

function renderScene({ model, el }) {
  let place, timer, shape = "wide", motion = [];
  const act = (action) => model.send({ action }); // the element then gets an rp-drawn event
  const hall = () => el.closest(".rp-scene");
  const presenting = () => hall()?.classList.contains("rp-presenting");
  const atEnd = () => el.querySelector('[data-action="move next"]').ariaDisabled === "true";

  const play = (on) => {
    el.classList.toggle("rp-playing", on);
    clearTimeout(timer);
    const words = el.querySelector(".rp-note")?.dataset.idle ?? "";
    if (on) timer = setTimeout(() => (el.isConnected ? act("move next") : play(false)), 1800 + 20 * words.length);
  };
  const togglePlay = () => {
    if (el.querySelector(".rp-brushes")) return;
    const on = !el.classList.contains("rp-playing"), halted = motion.some((a) => a.playState === "paused");
    for (const animation of motion.filter((a) => a.playState !== "finished")) on ? animation.play() : animation.pause();
    play(on);
    if (on && !halted) act(atEnd() ? "move first" : "move next");
  };

  // Where full screen is refused, as on some phones, a popover still covers the page.
  const present = (on) => {
    const root = hall();
    root.classList.toggle("rp-presenting", on);
    if (on) {
      Promise.resolve().then(() => root.requestFullscreen()).catch(() => Object.assign(root, { popover: "manual" }).showPopover());
    } else {
      root.popover = null;
      if (document.fullscreenElement) document.exitFullscreen();
    }
    el.focus({ preventScroll: true });
  };
  const leftFullScreen = () => !document.fullscreenElement && presenting() && present(false);

  const drawn = () => {
    const before = place;
    place = el.querySelector("[data-beat]")?.dataset.beat.split(" ").map(Number);
    if (!place) return;
    const step = before ? place[0] - before[0] || place[1] - before[1] : 0;
    for (const animation of motion) animation.cancel();
    motion = step > 0 ? animate(el) : [];
    if (step && el.classList.contains("rp-playing")) play(!atEnd());
    const opened = el.querySelector("[data-opened]").dataset.opened;
    for (const element of el.querySelectorAll(".rp-opened")) element.classList.remove("rp-opened");
    if (opened) el.querySelector(`[data-action="open ${CSS.escape(opened)}"]`)?.classList.add("rp-opened");
    // What had the focus may have gone, and the next key must still arrive here.
    if (presenting() && !el.contains(document.activeElement)) el.focus({ preventScroll: true });
  };

  const press = (element) => element.dispatchEvent(new MouseEvent("click", { bubbles: true }));
  const keydown = (event) => {
    const { key, target } = event;
    if (event.ctrlKey || event.metaKey || event.altKey || el.closest(".rp-dead")) return;
    const shortcut = /^\d$/.test(key) && el.querySelector(`[aria-keyshortcuts="${key}"]`);
    const inPicture = target.matches("svg [data-action]");
    const roaming = key.startsWith("Arrow") && target.matches(POINTABLE);
    if (shortcut) press(shortcut);
    else if (inPicture && (key === "Enter" || key === " ")) press(target);
    else if (key === " " && (target === el || target === document.body)) togglePlay();
    else if (key === "Escape" && presenting()) present(false);
    else if (MOVES[key] && !roaming && el.querySelector(".rp-brushes")) el.querySelector('[data-action^="put"]')?.focus();
    else if (MOVES[key] && !roaming) {
      play(false);
      act(`move ${MOVES[key]}`);
    } else return;
    event.preventDefault();
    event.stopPropagation();
  };

  // On a page that is nothing but the scene, the keys work before anything has been clicked.
  const strayKey = (event) => {
    const alone = !document.querySelector(".jp-Notebook .cm-editor") && document.querySelectorAll(".rp-stage").length === 1;
    if (event.target === document.body && alone && el.isConnected) keydown(event);
  };

  el.tabIndex = -1;
  el.addEventListener("rp-drawn", drawn);
  el.addEventListener("keydown", keydown);
  // After a click with the mouse, the arrow keys go on through the beats, and not from number to number.
  el.addEventListener("mousedown", (event) => {
    if (!event.target.closest("svg")) return;
    event.preventDefault();
    el.focus({ preventScroll: true });
  });
  el.addEventListener("click", (event) => {
    const local = event.target.closest("[data-local]")?.dataset.local;
    if (local === "play") togglePlay();
    else if (local === "present") present(!presenting());
    else if (event.target.closest("[data-action]")) play(false);
  });
  const resizes = new ResizeObserver(() => {
    const fitting = el.clientWidth < NARROW_PX ? "narrow" : "wide";
    const shown = el.querySelector("[data-shape]")?.dataset.shape === "narrow" ? "narrow" : "wide";
    if (el.clientWidth && fitting !== shown && (fitting !== shape || fitting === "wide")) act(`shape ${fitting}`);
    if (el.clientWidth) shape = fitting;
  });
  resizes.observe(el);
  document.addEventListener("keydown", strayKey);
  document.addEventListener("fullscreenchange", leftFullScreen);
  const stopPanel = render({ model, el });
  return () => {
    stopPanel();
    play(false);
    resizes.disconnect();
    document.removeEventListener("keydown", strayKey);
    document.removeEventListener("fullscreenchange", leftFullScreen);
  };
}
