// Linked highlighting, for the widgets and the exported page alike.
//   data-key     names an element
//   data-lights  the keys that light up while this element is pointed at or has the focus
//   data-marks   the keys that are outlined while this element is visible
//   data-note    the text that then shows in the nearest .rp-note

function highlight(scope, className, keys) {
  const wanted = new Set(keys ? keys.split(" ") : []);
  for (const element of scope.querySelectorAll(`.${className}`)) element.classList.remove(className);
  if (!wanted.size) return;
  for (const element of scope.querySelectorAll("[data-key]")) {
    if (wanted.has(element.dataset.key)) element.classList.add(className);
  }
}

const POINTABLE = "[data-note], [data-lights]";

function pointAt(root, target) {
  const element = target?.closest?.(POINTABLE), said = element?.dataset.note;
  highlight(root, "rp-lit", element?.dataset.lights);
  for (const note of root.querySelectorAll(".rp-note")) {
    const text = said ?? note.dataset.idle;
    if (note.textContent !== text) note.textContent = text;
    note.classList.toggle("rp-speaking", Boolean(said));
  }
}

const groupOf = (element) => element.closest("table, .rp-map, .rp-zone");

// Each table, and each zone of the scene, is one stop for the Tab key; the arrow keys move within it.
function prepare(root) {
  const entered = new Set();
  for (const element of root.querySelectorAll(POINTABLE)) {
    const group = groupOf(element), index = entered.has(group) ? "-1" : "0";
    if (element.getAttribute("tabindex") !== index) element.setAttribute("tabindex", index);
    entered.add(group);
  }
  highlight(root, "rp-used", root.querySelector("[data-marks]")?.dataset.marks);
}

// A wide table is scrolled to where the news is: the answers in use, or else the start of Layer 2.
function bringIntoView(root) {
  for (const table of root.querySelectorAll(".rp-dense")) {
    const cell = table.querySelector(".rp-used") ?? table.querySelectorAll("th.rp-opens")[1];
    if (cell) table.parentElement.scrollLeft = cell.offsetLeft - table.parentElement.clientWidth / 2.5;
  }
}

function neighbour(from, [dx, dy]) {
  const centre = (element) => {
    const box = element.getBoundingClientRect();
    return [box.x + box.width / 2, box.y + box.height / 2];
  };
  const [x, y] = centre(from);
  let best, least = Infinity;
  for (const other of groupOf(from).querySelectorAll(POINTABLE)) {
    const [ox, oy] = centre(other);
    const along = (ox - x) * dx + (oy - y) * dy;
    const distance = along + 20 * Math.abs((ox - x) * dy + (oy - y) * dx);
    if (along > 1 && distance < least) [best, least] = [other, distance];
  }
  return best;
}

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

function enablePointing(root) {
  // Not mouseover: a pointer that merely rests on the page must not hide each new caption.
  let pointed;
  root.addEventListener("mousemove", ({ target }) => target !== pointed && pointAt(root, (pointed = target)));
  root.addEventListener("rp-drawn", () => (pointed = null));
  root.addEventListener("focusin", (event) => pointAt(root, event.target));
  root.addEventListener("mouseleave", () => pointAt(root, (pointed = null)));
  root.addEventListener("keydown", (event) => {
    if (!ARROWS[event.key] || !event.target.matches(POINTABLE)) return;
    event.preventDefault();
    event.stopPropagation();
    neighbour(event.target, ARROWS[event.key])?.focus();
  });
}
