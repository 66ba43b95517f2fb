// The word editor: a field that always has the focus, with the word selected so that typing replaces it.
import { byId, difference, quoted } from "./common.js";
import { Draft } from "./draft.js";
import {
  act, askWhileMoving, beforeLeaving, current, desk, isMarked, isOpen, kindOf, nextOpen, refresh, settle, textOf, watch,
} from "./session.js";

const CONTEXT_WORDS = 10, LINE_END_HYPHEN = /[-‐¬]$/;
export const field = byId("word");
let editing = false, shown = "", ownDraft = null;

/** The current word's draft. Another word, or another text of it, starts another. */
export function draft() {
  const key = JSON.stringify([desk.id, desk.page.number, current()?.box, current()?.raw]);
  if (key !== shown) {
    [shown, ownDraft] = [key, new Draft(key)];
    editing = ownDraft.text !== null;
  }
  return ownDraft;
}

export const isEditing = () => editing;
export const isTyped = () => draft().text !== null;
export const typed = () => field.value.split("\n").map(row => row.trim().replace(/\s+/g, " ")).filter(Boolean).join(current().raw ? " " : "\n");
export const canRestore = () => Boolean(current()?.raw) && current().raw !== textOf(current());

export function startEditing() {
  editing = true;
  field.setSelectionRange(field.value.length, field.value.length);
  refresh();
}

export function dropTyping() {
  draft().drop();
  editing = false;
  refresh();
}

function endTyping() {
  draft().clear();
  editing = false;
}

/** "undo" or "redo": of the typing while there is some, and then of the decisions. */
export function stepThroughHistory(action) {
  const own = draft(), before = field.value;
  if (action === "undo" ? !own.canUndo : !own.canRedo) return action === "redo" && isTyped() ? null : act(action);
  own[action]();
  editing = own.text !== null;
  const after = own.text ?? textOf(current()), [[, gone], [, come]] = [difference(before, after), difference(after, before)];
  const what = gone && come ? `${quoted(before)} → ${quoted(after)}` : `${quoted(gone || come)} ${gone ? "goes" : "is back"}`;
  desk.lastAction = `${action === "undo" ? "Undid" : "Redid"} typing: ${what}`;
  refresh();
}

/** Settles the current word, and goes on. A word that the user came to freely is not left. */
export async function decide(text = null, options = {}) {
  const place = current();
  if (!place || desk.moving) return;
  const wasTyped = text === null && isTyped();
  text ??= typed();
  const stays = !isMarked(place) && text !== textOf(place);
  const isNews = options.everywhere || isOpen(place) || text !== textOf(place);
  endTyping();
  if (isNews) settle([text], { ...options, typed: wasTyped });
  // Only the server knows which stops are left after this one.
  if (options.everywhere && (!await askWhileMoving(`?page=${desk.page.number}`) || desk.refused)) return refresh();
  if (stays) refresh();
  else await nextOpen();
}

export async function joinWithNext() {
  const place = current(), later = desk.page.places.slice(desk.index + 1), gap = later.findIndex(textOf), next = later[gap];
  if (!place?.raw || !next || !later.slice(0, gap + 1).every(other => other.raw) || desk.moving) return;
  const halves = { head: typed(), tail: textOf(next) }, isBroken = next.line !== place.line && LINE_END_HYPHEN.test(halves.head);
  const whole = isBroken ? (await askWhileMoving(`/joined?${new URLSearchParams(halves)}`))?.text : halves.head + halves.tail;
  if (!whole || place !== current()) return;
  endTyping();
  place.choices = { alternatives: [] }; // they were for its first part alone
  settle([whole, ...Array(gap + 1).fill("")]);
  refresh();
}

beforeLeaving(() => {
  if (!desk.page) return;
  const isNews = current() && isTyped() && typed() !== textOf(current());
  endTyping();
  if (isNews) settle([typed()]);
});

function fitField() {
  const rows = field.value.split("\n");
  field.rows = Math.min(rows.length, 5);
  field.style.width = `${Math.max(current()?.raw ? 2 : 30, ...rows.map(row => row.length)) + 1}ch`;
}

watch(() => {
  const place = current(), { places } = desk.page, text = draft().text ?? (place ? textOf(place) : "");
  if (field.value !== text) field.value = text;
  if (document.activeElement === document.body) field.focus();
  if (document.activeElement === field && !editing) field.select();
  field.readOnly = !place;
  fitField();
  byId("editor").className = place ? kindOf(place) : "empty";
  byId("editor").classList.toggle("area", place?.raw === "");
  byId("editor").classList.toggle("editing", editing);
  const around = (from, to) => place ? places.slice(Math.max(from, 0), to).map(textOf).join(" ") : "";
  byId("before").firstChild.textContent = around(desk.index - CONTEXT_WORDS, desk.index);
  byId("after").textContent = around(desk.index + 1, desk.index + 1 + CONTEXT_WORDS);
});

field.addEventListener("beforeinput", event => {
  const action = { historyUndo: "undo", historyRedo: "redo" }[event.inputType]; // from the browser's menu
  if (desk.moving || action) event.preventDefault();
  if (action) stepThroughHistory(action);
});
field.addEventListener("input", event => {
  draft().type(field.value, event.inputType ?? "", event.data);
  [editing, desk.waiting, desk.lastAction] = [true, false, ""];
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
