// Opening files, the list of documents, and which of the two screens the address asks for.
import { byId, chosenSettings, counted, make, post, say } from "./common.js";
import { closeDocument, desk, openDocument } from "./session.js";
import "./editor.js";
import "./keys.js";
import "./picture.js";
import "./toolbar.js";
import "./transcript.js";

const listing = async () => (await fetch("/api/documents")).json();

function entry({ id, name, left }) {
  const waiting = left.filter(count => count === null).length, open = left.reduce((sum, count) => sum + count, 0);
  const state = [counted(left.length, "page"), waiting && `${waiting} not read yet`, open ? `${open} to check` : !waiting && "all checked"];
  async function remove() {
    if (!confirm(`Remove ${name} and your work on it from the desk? Your own file stays.`)) return;
    await fetch(`/api/documents/${id}`, { method: "DELETE" });
    showHome();
  }
  return make("li", {},
    make("a", { href: `#${id}` }, name),
    make("span", { className: "hint" }, state.filter(Boolean).join(" · ")),
    make("button", { onclick: remove, ariaLabel: `Remove ${name}` }, "Remove"));
}

async function showHome() {
  closeDocument();
  [byId("home").hidden, byId("desk").hidden, document.title] = [false, true, "ocrspell"];
  const { documents, folder } = await listing();
  byId("documents").replaceChildren(...documents.map(entry));
  byId("store-folder").textContent = folder;
  byId("store").hidden = !documents.length;
}

/** The address is #ID, or #ID/PAGE/WORD, so that a reload comes back to the same word. */
async function follow() {
  const [, id, page, word] = location.hash.match(/^#([0-9a-f]+)(?:\/(\d+)\/(\d+))?$/) ?? [];
  if (!id) return showHome();
  [byId("home").hidden, byId("desk").hidden] = [true, false];
  try {
    await openDocument(id, page && [Number(page), Number(word)]);
  } catch (error) {
    history.replaceState(null, "", "#documents");
    await showHome();
    say(error.message, true);
  }
}

async function open(files) {
  if (!files.length) return;
  const inOrder = [...files].sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  if (desk.id) history.pushState(null, "", "#documents");
  showHome();
  byId("read-tab").click();
  const answer = await post("/api/documents", [...chosenSettings(), ...inOrder.map(file => ["files", file])]);
  byId("image").value = "";
  if (answer) location.hash = answer.id;
}

byId("image").onchange = event => open(event.target.files);
document.addEventListener("paste", event => {
  const isTyping = event.target.matches?.("textarea") && event.clipboardData.getData("text/plain");
  if (!isTyping) open(event.clipboardData.files);
});
document.addEventListener("dragover", event => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dragging");
});
document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
document.addEventListener("drop", event => {
  document.body.classList.remove("dragging");
  if (event.dataTransfer.files.length) event.preventDefault();
  open(event.dataTransfer.files);
});
addEventListener("hashchange", follow);

if (!location.hash) history.replaceState(null, "", `#${(await listing()).opened ?? "documents"}`);
follow();
open(byId("image").files); // they may have been chosen while this script was loading
