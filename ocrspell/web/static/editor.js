// The word editor: a field that always has the focus, with the word selected so that typing replaces it.
import { byId, make } from "./common.js";
import {
  beforeLeaving, current, desk, isMarked, isOpen, kindOf, leftInAll, nextOpen, refresh, settle, stillToRead, textOf, watch, whileMoving,
} from "./session.js";

const CONTEXT_WORDS = 10, LOOKED_AHEAD = 2;
export const field = byId("word");
let shown = null, editing = false, drawnOptions = "";

export const isEditing = () => editing;
const typed = () => field.value.split("\n").map(row => row.trim().replace(/\s+/g, " ")).filter(Boolean).join(current().raw ? " " : "\n");
export const canRestore = () => Boolean(current()?.raw) && current().raw !== textOf(current());
export const alternatives = () => (current()?.choices ?? current())?.alternatives.filter(text => text !== textOf(current())) ?? [];

export function startEditing() {
  editing = true;
  field.setSelectionRange(field.value.length, field.value.length);
  refresh();
}

export function dropTyping() {
  editing = false;
  refresh();
}

/** Settles the current word, and goes on. A word that the user came to freely is not left. */
export async function decide(text = typed(), options = {}) {
  const place = current();
  if (!place || desk.moving) return;
  const stays = !isMarked(place) && text !== textOf(place);
  const isNews = options.everywhere || isOpen(place) || text !== textOf(place);
  editing = false;
  const saving = isNews && settle([text], options);
  if (options.everywhere && !await whileMoving(saving)) return refresh();
  if (stays) refresh();
  else await nextOpen();
}

export function joinWithNext() {
  const place = current(), later = desk.page.places.slice(desk.index + 1), gap = later.findIndex(textOf), next = later[gap];
  if (!place?.raw || !next || !later.slice(0, gap + 1).every(other => other.raw) || desk.moving) return;
  const first = next.line === place.line ? typed() : typed().replace(/[-‐¬]$/, "");
  editing = false;
  settle([first + textOf(next), ...Array(gap + 1).fill("")]);
  refresh();
}

beforeLeaving(() => {
  if (editing && current() && typed() !== textOf(current())) settle([typed()]);
  editing = false;
});

function lookUp(index) {
  const place = desk.page.places[index];
  if (!place?.raw || place.asked) return;
  place.asked = true;
  desk.connection.fetch(`/pages/${desk.page.number}/${index}`).then(response => response.json()).then(choices => {
    place.choices = choices;
    if (place === current()) refresh();
  }, () => place.asked = false);
}

let pause = 0;

/** Not for every word that an arrow key runs past. */
function lookAround() {
  clearTimeout(pause);
  pause = setTimeout(() => {
    if (!desk.id) return;
    const ahead = [...desk.page.places.keys()].filter(i => i > desk.index && isOpen(desk.page.places[i]));
    [desk.index, ...ahead.slice(0, LOOKED_AHEAD)].forEach(lookUp);
  }, current() && isOpen(current()) ? 0 : 120);
}

function why(place) {
  if (desk.waiting) return "Waiting for more pages to be read…";
  const failure = desk.status.failures[desk.page.number];
  if (!place) return failure ?? (desk.page.width ? "No text was found on this page. Shift and drag marks some to type in" : "Reading this page…");
  if (!leftInAll() && !stillToRead()) return "All checked. Download it, or go on to any word";
  if (place.fix !== null) return place.fix === place.text ? "You accepted this" : place.fix ? "You fixed this" : "You removed this";
  const sure = `${Math.min(99, Math.round(100 * place.confidence))}% sure`;
  return {
    changed: `Changed by the corrector, ${sure}`,
    unknown: "Not in the dictionary",
    unread: "This could not be read. Type what it says",
    unclear: `Unclear print, ${sure}`,
  }[place.doubt] ?? "No doubt about this word";
}

/** With the letters that differ from the current word picked out. */
function contrasted(text, other) {
  const [own, others] = [[...text], [...other]];
  let start = 0, end = 0;
  while (start < own.length && own[start] === others[start]) start++;
  while (end < Math.min(own.length, others.length) - start && own.at(-1 - end) === others.at(-1 - end)) end++;
  const [head, middle, tail] = [own.slice(0, start), own.slice(start, own.length - end), own.slice(own.length - end)];
  return make("span", { className: "word" }, head.join(""), make("b", {}, middle.join("")), tail.join(""));
}

function optionsFor(place) {
  if (!place) return [];
  const now = textOf(place), alike = place.choices?.alike;
  const accept = ["Enter", place.raw || field.value ? "accept" : "there is no text", () => decide()];
  const all = alike > 1 && ["Shift+Enter", `for all ${alike} matching words`, () => decide(undefined, { everywhere: true })];
  if (editing) return [accept, all, !place.raw && ["Shift+Enter", "new line"], ["Esc", "drop the typing", dropTyping]];
  return [
    accept,
    canRestore() && ["Backspace", contrasted(place.raw, now), () => decide(place.raw), "Restore what was read in the print"],
    ...alternatives().map((text, i) => [String(i + 1), contrasted(text, now), () => decide(text)]),
  ];
}

function showOptions(place) {
  const state = JSON.stringify([desk.id, desk.page.number, desk.index, place, editing, !field.value]);
  if (state === drawnOptions) return; // or a click could fall between two buttons
  drawnOptions = state;
  byId("options").replaceChildren(...optionsFor(place).filter(Boolean).map(([key, label, onclick, title = ""]) =>
    make("button", { onclick, title, tabIndex: -1 }, make("kbd", {}, key), label)));
  const more = place?.choices && isOpen(place) && !editing ? place.choices.open - 1 : 0;
  byId("alike").replaceChildren(...more > 0 ? [`${more} more like it to check: `, make("kbd", {}, "Shift+Enter"), " accepts all"] : []);
}

function fitField() {
  const rows = field.value.split("\n");
  field.rows = Math.min(rows.length, 5);
  field.style.width = `${Math.max(current()?.raw ? 2 : 30, ...rows.map(row => row.length)) + 1}ch`;
}

watch(() => {
  if (!desk.page) return;
  const place = current(), { places } = desk.page;
  if (place !== shown) lookAround();
  if (place?.raw !== shown?.raw) editing = false;
  shown = place;
  if (!editing) {
    const text = place ? textOf(place) : "";
    if (field.value !== text) field.value = text;
    if (document.activeElement === document.body) field.focus();
    if (document.activeElement === field) field.select();
  }
  field.readOnly = !place;
  fitField();
  const finished = !leftInAll() && !stillToRead();
  byId("editor").className = place ? kindOf(place) : "empty";
  byId("editor").classList.toggle("area", place?.raw === "");
  byId("editor").classList.toggle("editing", editing);
  byId("editor").classList.toggle("finished", finished);
  byId("why").textContent = why(place);
  const around = (from, to) => place?.raw ? places.slice(Math.max(from, 0), to).map(textOf).join(" ") : "";
  byId("before").firstChild.textContent = around(desk.index - CONTEXT_WORDS, desk.index);
  byId("after").textContent = around(desk.index + 1, desk.index + 1 + CONTEXT_WORDS);
  showOptions(place);
});

field.addEventListener("beforeinput", event => desk.moving && event.preventDefault());
field.addEventListener("input", () => {
  [editing, desk.waiting] = [true, false];
  refresh();
});
field.addEventListener("focus", () => editing || field.select());
field.addEventListener("click", () => {
  editing = Boolean(current());
  refresh();
});
// The field keeps the focus when anything but another field is clicked.
byId("desk").addEventListener("mousedown", event => {
  if (event.target.closest("input, textarea, .menu, [popovertarget], #transcript")) return;
  event.preventDefault();
  field.focus();
});
