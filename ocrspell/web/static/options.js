// Around the word editor: why the desk has stopped at this word, and what can be done with it.
import { byId, describeReach, difference, make } from "./common.js";
import { canRestore, decide, dropTyping, field, isEditing, isTyped, typed } from "./editor.js";
import { current, desk, isOpen, leftInAll, refresh, stillToRead, textOf, watch } from "./session.js";

const LOOKED_AHEAD = 2, PAUSE_MS = 120;
let drawnOptions = "", lastQuestion = "", timer = 0;
/** What Shift+Enter would do with the word, or the typing, that `subject` names. */
let forAll = { subject: "", reach: null };

export const alternatives = () => (current()?.choices ?? current())?.alternatives.filter(text => text !== textOf(current())) ?? [];
const query = () => isTyped() ? `?${new URLSearchParams({ typed: typed() })}` : "";
const subject = () => JSON.stringify([desk.id, desk.page.number, desk.index, current()?.fix, current()?.raw && query()]);

async function lookUp(index, more = "") {
  const place = desk.page.places[index];
  place.choices = await (await desk.connection.fetch(`/pages/${desk.page.number}/${index}${more}`)).json();
  return place.choices.reach;
}

/** Asks again whenever the counts may have changed, but not for every key in a run of them. */
function lookAround() {
  const about = subject(), { status, connection } = desk;
  const question = JSON.stringify([about, status.revision, stillToRead(), connection.unsaved.size, connection.problem]);
  if (question === lastQuestion) return;
  lastQuestion = question;
  clearTimeout(timer);
  timer = setTimeout(() => {
    if (connection !== desk.connection) return;
    const { places } = desk.page, ahead = [...places.keys()].filter(i => i > desk.index && isOpen(places[i]));
    if (current()?.raw && !connection.unsaved.size) {
      lookUp(desk.index, query()).then(reach => {
        if (question === lastQuestion) forAll = { subject: about, reach };
        refresh();
      }, () => {});
    }
    for (const i of ahead.slice(0, LOOKED_AHEAD)) if (places[i].raw && !places[i].choices) lookUp(i).catch(() => {});
  }, current() && isOpen(current()) && !isTyped() ? 0 : PAUSE_MS);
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
    unread: "This was not read. Type what it says",
    unclear: `Unclear print, ${sure}`,
  }[place.doubt] ?? "No doubt about this word";
}

/** With the letters that differ from the current word picked out. */
function contrasted(text, other) {
  const [head, middle, tail] = difference(text, other);
  return make("span", { className: "word" }, head, make("b", {}, middle), tail);
}

function optionsFor(place, reach) {
  if (!place) return [];
  const accept = ["Enter", place.raw || field.value ? "accept" : "there is no text", () => decide()];
  const all = reach && ["Shift+Enter", `for matching words: ${describeReach(reach)}`, () => decide(null, { everywhere: true })];
  if (isEditing()) return [accept, all, !place.raw && ["Shift+Enter", "new line"], ["Esc", "drop the typing", dropTyping]];
  return [
    accept,
    canRestore() && ["Backspace", contrasted(place.raw, textOf(place)), () => decide(place.raw), "Restore what was read in the print"],
    ...alternatives().map((text, i) => [`Ctrl+${i + 1}`, contrasted(text, textOf(place)), () => decide(text)]),
  ];
}

function showOptions(place) {
  const count = forAll.subject === subject() ? forAll.reach.changed + forAll.reach.accepted : 0;
  const options = optionsFor(place, count > 1 && forAll.reach).filter(Boolean);
  const state = JSON.stringify([subject(), count, options.map(([key, label]) => [key, label.textContent ?? label])]);
  if (state === drawnOptions) return; // or a click could fall between two buttons
  drawnOptions = state;
  byId("options").replaceChildren(...options.map(([key, label, onclick, title = ""]) =>
    make("button", { onclick, title, tabIndex: -1 }, make("kbd", {}, key), label)));
  const hasMore = count > 1 && isOpen(place) && !isEditing();
  byId("alike").replaceChildren(...hasMore ? [`${count - 1} more like it to check: `, make("kbd", {}, "Shift+Enter"), " accepts all"] : []);
}

watch(() => {
  lookAround();
  byId("editor").classList.toggle("finished", !leftInAll() && !stillToRead());
  byId("why").textContent = why(current());
  showOptions(current());
});
