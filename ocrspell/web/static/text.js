// The tab that corrects pasted text.
import { byId, chosenSettings, counted, dropAnswer, make, post, save, say } from "./common.js";

const result = byId("result"), menu = byId("menu");

function offer(button, { text, raw, confidence, alternatives }) {
  const options = [
    [text, `${Math.round(100 * confidence)}% sure`],
    [raw, "undo"],
    ...alternatives.map(word => [word, "alternative"]),
  ];
  menu.replaceChildren(...options.map(([word, note]) => make("button", {
    onclick() {
      button.textContent = word;
      button.classList.toggle("undone", word === raw);
      menu.hidePopover();
      button.focus();
    },
  }, word || "(nothing)", make("small", {}, note))));
  button.scrollIntoView({ block: "nearest" });
  menu.showPopover();
  const { left, top, bottom } = button.getBoundingClientRect();
  menu.style.left = `${Math.min(left, innerWidth - menu.offsetWidth - 8)}px`;
  const fitsBelow = bottom + menu.offsetHeight + 12 < innerHeight;
  menu.style.top = `${fitsBelow ? bottom + 4 : Math.max(top - menu.offsetHeight - 4, 0)}px`;
  menu.children[1].focus();
}

function piece(segment) {
  if (segment.raw === undefined) return segment.text;
  const word = make("button", { title: `was: ${segment.raw}`, onclick: () => offer(word, segment) }, segment.text);
  return word;
}

function clearResult() {
  dropAnswer("/api/correct");
  result.replaceChildren();
  byId("copy").disabled = byId("download").disabled = true;
}

async function correct() {
  clearResult();
  const text = byId("text").value;
  if (!text || byId("text-panel").hidden) return;
  const answer = await post("/api/correct", [...chosenSettings(), ["text", text], ["source", byId("source").value]]);
  if (!answer) return;
  for (const segment of answer.segments) result.append(piece(segment));
  byId("copy").disabled = byId("download").disabled = false;
  const [language, method] = ["lang", "correction"].map(id => byId(id).selectedOptions[0].text);
  say(`${counted(result.childElementCount, "correction")} by the ${method} method. Language: ${language}`);
}

byId("lang").onchange = byId("correction").onchange = byId("source").onchange = correct;
byId("text").oninput = clearResult;
byId("typed").onsubmit = event => {
  event.preventDefault();
  correct();
};
document.addEventListener("paste", event => {
  const text = event.clipboardData.getData("text/plain");
  if (!text || event.clipboardData.files.length || byId("home").hidden || event.target === byId("text")) return;
  const box = byId("text"), end = box.value.length;
  event.preventDefault();
  byId("text-tab").click();
  box.focus();
  box.setSelectionRange(end, end);
  // After what is there, and by the one way that the browser's undo can take back.
  document.execCommand("insertText", false, (end ? "\n\n" : "") + text);
  correct();
});
byId("copy").onclick = () => navigator.clipboard.writeText(result.textContent)
  .then(() => say("Copied"), () => say("The browser would not let the page copy", true));
byId("download").onclick = () => save(new Blob([result.textContent], { type: "text/plain;charset=utf-8" }), "corrected.txt");
