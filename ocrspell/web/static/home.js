// Opening files, the list of documents, and which of the two screens the address asks for.
import { byId, chosenSettings, counted, languageName, make, post, say } from "./common.js";
import { pause, request } from "./connection.js";
import { byName, dropped } from "./files.js";
import { closeDocument, desk, openDocument, stillToRead } from "./session.js";
import "./downloads.js";
import "./editor.js";
import "./keys.js";
import "./picture.js";
import "./toolbar.js";
import "./transcript.js";

const POLL_MS = 1500;
const dates = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
let listed = "", listingProblem = "", noticeOnOpening = "";

const listing = async () => (await request("/api/documents")).json();

function stateOf(summary) {
  const { left, failures, reading, lang, changed } = summary;
  if (!changed) return "";
  const unread = stillToRead(summary), failed = Object.keys(failures).length, open = left.reduce((sum, count) => sum + count, 0);
  return [
    dates.format(1000 * changed),
    languageName(lang),
    counted(left.length, "page"),
    unread && (reading ? `reading: ${left.length - unread} of ${left.length}` : `${unread} not read yet`),
    failed && `${failed} could not be read`,
    open ? `${open} to check` : !unread && !failed && "all checked",
  ].filter(Boolean).join(" · ");
}

function entry({ id, name }) {
  async function remove() {
    if (!confirm(`Remove ${name} and your work on it from the desk? Your own file stays.`)) return;
    await request(`/api/documents/${id}`, { method: "DELETE" })
      .then(showList, error => say(`${name} was not removed: ${error.message}`, true));
  }
  return make("li", {},
    make("a", { href: `#${id}` }, name),
    make("span", { className: "hint" }),
    make("button", { onclick: remove, ariaLabel: `Remove ${name}` }, "Remove"));
}

async function showList() {
  try {
    const { documents, folder } = await listing(), ids = JSON.stringify(documents.map(own => own.id));
    if (ids !== listed) byId("documents").replaceChildren(...documents.map(entry)); // it would take the focus away
    for (const [i, hint] of byId("documents").querySelectorAll(".hint").entries()) hint.textContent = stateOf(documents[i]);
    byId("store-folder").textContent = folder;
    byId("store").hidden = !documents.length;
    if (listingProblem && byId("status").textContent === listingProblem) say("");
    [listed, listingProblem] = [ids, ""];
  } catch (error) {
    if (!byId("status").classList.contains("error")) say(listingProblem = error.message, true);
  }
}

function showScreen(name) {
  for (const screen of ["home", "desk"]) byId(screen).hidden = screen !== name;
}

function showHome() {
  closeDocument();
  showScreen("home");
  document.title = "ocrspell";
  return showList();
}

/** The address is #ID, or #ID/PAGE/WORD, so that a reload comes back to the same word. */
async function follow() {
  const [, id, page, word] = location.hash.match(/^#([0-9a-f]+)(?:\/(\d+)\/(\d+))?$/) ?? [], notice = noticeOnOpening;
  noticeOnOpening = "";
  if (!id) return showHome();
  showScreen(byId("home").hidden ? null : "home"); // the desk still shows the document before
  say("Opening…");
  try {
    await openDocument(id, page && [Number(page), Number(word)], notice, () => showScreen("desk"));
    say("");
  } catch (error) {
    history.replaceState(null, "", "#documents");
    say(`The document was not opened: ${error.message}`, true);
    showHome();
  }
}

async function open({ files, passedOver = [] }) {
  if (desk.id) history.pushState(null, "", "#documents");
  showHome();
  byId("read-tab").click();
  const answer = await post("/api/documents", [...chosenSettings(), ...files.map(file => ["files", file])]);
  byId("image").value = "";
  if (!answer) return;
  const names = passedOver.slice(0, 3).join(", ") + (passedOver.length > 3 ? ", …" : "");
  noticeOnOpening = names && `Passed over ${counted(passedOver.length, "file")} of another kind: ${names}`;
  location.hash = answer.id;
}

const openChosen = files => files.length && open({ files: [...files].sort(byName) });

byId("image").onchange = event => openChosen(event.target.files);
document.addEventListener("paste", event => {
  const isTyping = event.target.matches?.("textarea") && event.clipboardData.getData("text/plain");
  if (!isTyping) openChosen(event.clipboardData.files);
});
document.addEventListener("dragover", event => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dragging");
});
document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
document.addEventListener("drop", event => {
  document.body.classList.remove("dragging");
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  dropped(event.dataTransfer).then(open, error => showHome() && say(`The folder cannot be read: ${error.message}`, true));
});
addEventListener("hashchange", follow);

async function keepListFresh() {
  for (;;) {
    await pause(POLL_MS);
    if (!document.hidden && !byId("home").hidden && !byId("read-panel").hidden) await showList();
  }
}

if (!location.hash) history.replaceState(null, "", `#${(await listing()).opened ?? "documents"}`);
follow();
openChosen(byId("image").files); // they may have been chosen while this script was loading
keepListFresh();
