// Keeps a draft, says whether each box can be read, and saves and loads a hand-in. It knows no answer.
"use strict";

const byId = (id) => document.getElementById(id);
const blank = JSON.parse(byId("answers").dataset.blank);
const parts = [...document.querySelectorAll(".rp-part")];
const boxesOf = (element) => [...element.querySelectorAll("input")];
const boxes = boxesOf(byId("answers"));
const draftName = `robustpir draft ${blank.sheet}`;

// As `tidy` and `Box.read` in boxes.py.
function tidy(typed) {
  return typed.replace(/([0-9])([¼-¾⅐-⅞])/g, "$1 $2").normalize("NFKC").toLowerCase()
    .replace(/[‐-―−∅ø]/g, "-").replace(/[·⋅×]/g, "*").replace(/⁄/g, "/")
    .replace(/[ \t\r\n\u200b\ufeff]+/g, " ").replace(/^ | $/g, "").replace(/([0-9a-z)}\]]) ?[.,;]$/, "$1");
}

function isReadable(box) {
  const text = tidy(box.value);
  return !text || (text.length <= box.maxLength && new RegExp(`^(?:${box.dataset.pattern})$`).test(text));
}

function advise(part) {
  const lines = [];
  for (const box of boxesOf(part)) {
    box.setAttribute("aria-invalid", !isReadable(box));
    if (!isReadable(box)) lines.push(`${box.getAttribute("aria-label")} cannot be read: ${box.dataset.advice}.`);
  }
  part.querySelector(".rp-advice").textContent = lines.join("\n");
}

function isUnfinished(part) {
  const filled = boxesOf(part).map((box) => tidy(box.value) !== "");
  return part.dataset.rule === "plan" ? !filled.includes(true) : filled.includes(false);
}

function readability() {
  parts.forEach(advise);
  const labels = (test) => parts.filter(test).map((part) => part.dataset.label).join(", ");
  const unreadable = labels((part) => !boxesOf(part).every(isReadable));
  const unfinished = labels(isUnfinished);
  const sentences = [unreadable ? `Cannot be read, and would earn nothing: ${unreadable}.` : "All that you typed can be read."];
  if (unfinished) sentences.push(`Not finished: ${unfinished}.`);
  return [...sentences, "This does not say whether an answer is right."].join(" ");
}

function say(text, isWarning = false) {
  byId("status").textContent = text;
  byId("status").className = isWarning ? "rp-bad" : "";
  const isBelowScreen = byId("status").getBoundingClientRect().bottom > innerHeight; // as it is on a phone
  if (text && isBelowScreen) byId("status").scrollIntoView({ block: "nearest" });
}

function sayReadability(opening = "") {
  say(opening + readability(), !boxes.every(isReadable));
}

function answers() {
  return Object.fromEntries(boxes.map((box) => [box.name, box.value]));
}

function fill(given) {
  for (const box of boxes) box.value = given[box.name] ?? "";
  parts.forEach(advise);
}

let hasUnkeptWork = false;
let edits = {}; // those that are not in the draft yet

function storedDraft() {
  try {
    return JSON.parse(localStorage.getItem(draftName)) ?? {};
  } catch {
    return {};
  }
}

// Says whether the browser lets `write` use its storage.
function tryStorage(write) {
  try {
    write();
    byId("draft").className = "rp-screen rp-faint";
    byId("draft").textContent = "This browser keeps a draft as you type. A private window forgets it on closing.";
    return true;
  } catch {
    byId("draft").className = "rp-screen rp-bad";
    byId("draft").textContent = "This browser will not keep a draft. Save a hand-in before you leave, and load it to go on.";
    return false;
  }
}

// Storage can seem empty while a page loads. So only an edit is written, over the draft as it stands by then.
function keepDraft(edited) {
  edits = { ...edits, ...edited };
  const draft = { ...answers(), ...storedDraft(), ...edits };
  if (boxes.some((box) => box.value !== draft[box.name])) fill(draft);
  const isKept = tryStorage(() => localStorage.setItem(draftName, JSON.stringify(draft)));
  if (isKept) edits = {};
  hasUnkeptWork = !isKept && boxes.some((box) => box.value);
}

function restoreDraft() {
  fill({ ...answers(), ...storedDraft(), ...edits });
}

function save() {
  const handIn = { ...blank, saved: new Date().toISOString(), answers: answers() };
  // In ASCII, the file survives being saved again in any code page.
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const text = JSON.stringify(handIn, null, 1).replace(/[^\n -~]/g, escaped);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text, "\n"], { type: "application/json" }));
  link.download = byId("answers").dataset.file;
  link.click();
  hasUnkeptWork = false;
  sayReadability(`Look for ${link.download} in your downloads, and hand that in. `);
}

async function load(file) {
  const handIn = await file.text().then(JSON.parse).catch(() => null);
  if (!handIn?.answers || typeof handIn.answers !== "object") {
    say(`${file.name} is not a hand-in: choose the .json file that “Save hand-in” made.`);
  } else if (handIn.student !== blank.student || (handIn.sheet ?? blank.sheet) !== blank.sheet) {
    say(`${file.name} was saved from another sheet, so nothing was loaded.`);
  } else if (boxes.every((box) => !box.value) || confirm(`Replace your answers with those in ${file.name}?`)) {
    fill(handIn.answers);
    keepDraft(answers());
    say(`Loaded ${file.name}.`);
  }
}

function clearAll() {
  if (!confirm("Empty every box, and the draft in this browser?")) return;
  fill({});
  keepDraft(answers());
  say("Cleared.");
}

for (const part of parts) {
  part.addEventListener("change", () => advise(part)); // not at each key: half a cell is never readable
  part.addEventListener("input", (event) => {
    if (event.target.getAttribute("aria-invalid") === "true") advise(part);
    say("");
    keepDraft({ [event.target.name]: event.target.value });
  });
}
byId("save").onclick = save;
byId("check").onclick = () => sayReadability();
byId("clear").onclick = clearAll;
byId("load").onclick = () => byId("file").click();
byId("file").onchange = async ({ target }) => {
  if (target.files.length) await load(target.files[0]);
  target.value = "";
};
addEventListener("storage", (event) => event.key === draftName && restoreDraft()); // this sheet in another tab
addEventListener("beforeunload", (event) => hasUnkeptWork && event.preventDefault());
restoreDraft();
tryStorage(() => {
  localStorage.setItem("robustpir probe", "1");
  localStorage.removeItem("robustpir probe");
});
