// The bar above the work: the pages, the count, the notice, undo and the settings.
import { byId, counted, languageName, make, offerSettings, write } from "./common.js";
import { draft, field, stepThroughHistory } from "./editor.js";
import { changeSettings, desk, goTo, leftInAll, leftOn, pageCount, stillToRead, watch } from "./session.js";

const strip = byId("strip");

function showStrip() {
  if (strip.children.length !== pageCount()) {
    strip.replaceChildren(...desk.status.left.map((_, i) => make("span", { title: `Page ${i + 1}`, onclick: () => goTo(i + 1) })));
    strip.classList.toggle("crowded", pageCount() > 150);
  }
  for (const [i, segment] of [...strip.children].entries()) {
    const left = leftOn(i + 1), state = desk.status.failures[i + 1] ? "failed" : left === null ? "" : left ? "open" : "done";
    const className = state + (i + 1 === desk.page.number ? " here" : "");
    if (segment.className !== className) segment.className = className;
  }
}

function notice({ failures, otherLanguage }) {
  const { problem } = desk.connection, failed = Object.keys(failures);
  if (problem) return `${problem}. This browser keeps your decisions until they can be saved.`;
  if (desk.notice) return desk.notice;
  if (failed.length) return `${counted(failed.length, "page")} could not be read, first page ${failed[0]}: ${failures[failed[0]]}`;
  if (desk.page.note) return `On this page, ${desk.page.note}`;
  return otherLanguage ? `This looks like ${languageName(otherLanguage)} text. Choose the language under Settings.` : "";
}

watch(() => {
  const { status } = desk, left = leftInAll(), unread = stillToRead();
  document.title = `${status.name} · ocrspell`;
  write("name", status.name);
  write("page-count", String(pageCount()));
  if (document.activeElement !== byId("page")) byId("page").value = desk.page.number;
  write("progress", unread ? `Reading: ${pageCount() - unread} of ${pageCount()}` : "");
  const isWhole = !status.left.includes(null);
  write("left", left || !isWhole ? `${left.toLocaleString("en")} to check` : "All checked");
  byId("left").classList.toggle("done", !left && isWhole);
  write("notice", notice(status));
  byId("notice").hidden = !byId("notice").textContent;
  byId("undo").disabled = !status.last && !draft().canUndo;
  byId("redo").disabled = !status.canRedo && !draft().canRedo;
  byId("previous-page").disabled = desk.page.number === 1;
  byId("next-page").disabled = desk.page.number === pageCount();
  showStrip();
});

for (const action of ["undo", "redo"]) byId(action).onclick = () => stepThroughHistory(action);
byId("previous-page").onclick = () => goTo(desk.page.number - 1);
byId("next-page").onclick = () => goTo(desk.page.number + 1);
byId("page").onfocus = event => event.target.select();
byId("page").onkeydown = event => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  event.stopPropagation();
  field.focus();
  goTo(Math.min(parseInt(event.target.value), pageCount()));
};
byId("least-urgency").onchange = event => changeSettings({ leastUrgency: Number(event.target.value) });
byId("read-again").onclick = () => {
  byId("settings").hidePopover();
  changeSettings({ lang: byId("own-lang").value, method: byId("own-correction").value, again: true });
};
byId("settings").addEventListener("beforetoggle", () => {
  if (byId("settings").matches(":popover-open")) return;
  offerSettings(byId("own-lang"), byId("own-correction"), desk.status);
  byId("least-urgency").value = desk.status.leastUrgency;
  write("word-list", desk.status.wordList);
});
for (const menu of byId("desk").querySelectorAll(".menu")) {
  menu.addEventListener("toggle", () => document.querySelector(":popover-open") || field.focus());
}
