// What surrounds the work: the pages, the count, the last decision, the settings and the downloads.
import { field } from "./editor.js";
import { byId, counted, languageNames, make, offerSettings, save } from "./common.js";
import {
  act, changeSettings, desk, goTo, leftInAll, leftOn, pageCount, stillToRead, tell, upToDate, watch,
} from "./session.js";

const strip = byId("strip"), WAIT_MS = 500;
let preparing = 0;

/** Only when it differs, or a screen reader would say it again. */
function write(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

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

function showLast({ last }) {
  const quoted = text => `“${text.length > 30 ? `${text.slice(0, 29)}…` : text}”`;
  const { was, fix, alike } = last ?? {};
  const done = !last ? "" : !fix ? (was ? `Removed ${quoted(was)}` : "No text there")
    : fix === was ? `Accepted ${quoted(fix)}` : was ? `${quoted(was)} → ${quoted(fix)}` : `Typed ${quoted(fix)}`;
  write("last", done + (last?.everywhere ? " everywhere" : "") + (last?.listed ? ", and added it to the word list" : ""));
  const label = `the same for ${counted(alike ?? 0, "matching word")}`;
  byId("repeat").hidden = !alike;
  if (byId("repeat").lastChild?.data !== label) byId("repeat").replaceChildren(make("kbd", {}, "Ctrl+Enter"), label);
}

function notice({ failures, otherLanguage }) {
  const { problem } = desk.connection, failed = Object.keys(failures);
  if (problem) return `${problem}. This browser keeps your decisions until they can be saved.`;
  if (desk.notice) return desk.notice;
  if (failed.length) return `${counted(failed.length, "page")} could not be read, first page ${failed[0]}: ${failures[failed[0]]}`;
  if (!otherLanguage) return "";
  const name = /^[a-z]{2,3}$/.test(otherLanguage) ? languageNames.of(otherLanguage) : otherLanguage;
  return `This looks like ${name} text. Choose the language under Settings.`;
}

watch(() => {
  if (!desk.page) return;
  const { status } = desk, left = leftInAll(), unread = stillToRead();
  document.title = `${status.name} · ocrspell`;
  write("name", status.name);
  write("page-count", String(pageCount()));
  if (document.activeElement !== byId("page")) byId("page").value = desk.page.number;
  write("progress", unread ? `Reading: ${pageCount() - unread} of ${pageCount()}` : "");
  const isWhole = !status.left.includes(null);
  write("left", left || !isWhole ? `${left.toLocaleString("en")} to check` : "All checked");
  byId("left").classList.toggle("done", !left && isWhole);
  write("saved", preparing ? "Preparing the download…" : desk.connection.unsaved.size ? "Saving…" : "Saved");
  write("notice", notice(status));
  byId("notice").hidden = !byId("notice").textContent;
  byId("undo").disabled = !status.last;
  byId("redo").disabled = !status.canRedo;
  byId("previous-page").disabled = desk.page.number === 1;
  byId("next-page").disabled = desk.page.number === pageCount();
  write("download-note", unread ? "It starts when the last page is read."
    : left ? `The whole document, with ${counted(left, "place")} still to check.` : "The whole document, with all your edits.");
  showStrip();
  showLast(status);
});

/** Gives the response, once every page is read and every decision saved. */
async function prepared(kind) {
  byId("downloads").hidePopover();
  preparing++;
  try {
    await upToDate();
    while (kind !== "words" && stillToRead()) await new Promise(resolve => setTimeout(resolve, WAIT_MS));
    const response = await desk.connection.fetch(`/download/${kind}`), blob = await response.blob();
    desk.notice = decodeURIComponent(response.headers.get("Ocrspell-Notes") ?? "");
    return { blob, name: decodeURIComponent(response.headers.get("Ocrspell-Name")) };
  } catch (error) {
    desk.notice = error.message;
    return null;
  } finally {
    preparing--;
    tell(desk.notice);
  }
}

for (const button of byId("downloads").querySelectorAll("[data-kind]")) {
  button.onclick = () => prepared(button.dataset.kind).then(file => file && save(file.blob, file.name));
}
byId("copy-all").onclick = async () => {
  const text = await (await prepared("text"))?.blob.text();
  if (text !== undefined) navigator.clipboard.writeText(text).catch(() => tell("The browser would not let the page copy"));
};
for (const action of ["undo", "redo", "repeat"]) byId(action).onclick = () => act(action);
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
  changeSettings({ lang: byId("own-lang").value, method: byId("own-correction").value });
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
