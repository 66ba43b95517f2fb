// The text of the page, line for line as it is printed.
import { byId, make } from "./common.js";
import { field } from "./editor.js";
import { linkHighlights, reveal } from "./highlight.js";
import { desk, goTo, kindOf, textOf, watch } from "./session.js";

const pane = byId("transcript");
let shown = null, spans = [], followed = null;

function build({ places }) {
  const paragraphs = [];
  spans = places.map((place, i) => {
    const before = places[i - 1], span = make("span");
    span.dataset.place = i;
    if (place.block !== before?.block) paragraphs.push(make("p"));
    else paragraphs.at(-1).append(place.line === before.line ? " " : "\n");
    paragraphs.at(-1).append(span);
    return span;
  });
  pane.replaceChildren(...paragraphs);
}

watch(() => {
  if (shown !== desk.page) build(shown = desk.page);
  for (const [i, place] of shown.places.entries()) {
    const text = textOf(place) || place.raw || (place.fix === null ? "not read" : "no text");
    const className = [kindOf(place), place.fix === "" && "removed", i === desk.index && "current"].filter(Boolean).join(" ");
    if (spans[i].textContent !== text) spans[i].textContent = text;
    if (spans[i].className !== className) spans[i].className = className;
  }
  if (followed !== spans[desk.index]) reveal(followed = spans[desk.index], pane);
});

/** The index of the word straight below or above the current one, or -1. */
export function wordInNextLine(by) {
  const { places } = desk.page, middle = i => spans[i].offsetLeft + spans[i].offsetWidth / 2;
  const lines = [...new Set(places.map(place => place.line))], wanted = lines[lines.indexOf(places[desk.index]?.line) + by];
  const line = [...places.keys()].filter(i => places[i].line === wanted);
  const distance = i => Math.abs(middle(i) - middle(desk.index));
  return line.sort((a, b) => distance(a) - distance(b))[0] ?? -1;
}

linkHighlights(pane);
pane.addEventListener("click", ({ target }) => {
  if (pane.contains(getSelection().anchorNode) && !getSelection().isCollapsed) return;
  field.focus();
  if (target.dataset.place) goTo(desk.page.number, Number(target.dataset.place));
});
