import { byId, choices, make, post, say } from "./common.js";

const result = byId("result"), menu = byId("menu"), boxes = byId("boxes");
let file = null;

const names = new Intl.DisplayNames(["en"], { type: "language" });
byId("lang").append(...choices.languages.map(code => new Option(names.of(code), code, false, code === "en")));

function svg(tag, attributes) {
  const element = document.createElementNS(boxes.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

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
  }, word, make("small", {}, note))));
  button.scrollIntoView({ block: "nearest" });
  menu.showPopover();
  const { left, top, bottom } = button.getBoundingClientRect();
  menu.style.left = `${Math.min(left, innerWidth - menu.offsetWidth - 8)}px`;
  const fitsBelow = bottom + menu.offsetHeight + 12 < innerHeight;
  menu.style.top = `${fitsBelow ? bottom + 4 : Math.max(top - menu.offsetHeight - 4, 0)}px`;
  menu.children[1].focus();
}

menu.addEventListener("keydown", event => {
  const side = { ArrowDown: "nextSibling", ArrowUp: "previousSibling" }[event.key];
  if (side) {
    event.preventDefault();
    event.target[side]?.focus();
  }
});

const isChanged = segment => segment.raw !== undefined && segment.raw !== segment.text;

function piece(segment) {
  const changed = isChanged(segment);
  if (!changed && !segment.box) return segment.text;
  const word = make(changed ? "button" : "span", {}, segment.text);
  if (changed) Object.assign(word, { title: `was: ${segment.raw}`, onclick: () => offer(word, segment) });
  if (segment.box) {
    const [x, y, right, bottom] = segment.box;
    const box = svg("rect", { x, y, width: right - x, height: bottom - y, class: changed ? "changed" : "" });
    const light = on => () => [word, box].forEach(element => element.classList.toggle("active", on));
    for (const element of [word, box]) {
      element.onmouseenter = light(true);
      element.onmouseleave = light(false);
    }
    Object.assign(word, { onfocus: light(true), onblur: light(false) });
    box.onclick = word.onclick;
    boxes.append(box);
  }
  return word;
}

function show(answer) {
  if (!answer) return;
  byId("picture").hidden = !answer.image;
  byId("typed").hidden = Boolean(answer.image);
  if (answer.image) {
    const { image, width, height } = answer;
    boxes.setAttribute("viewBox", `0 0 ${width} ${height}`);
    boxes.replaceChildren(svg("image", { href: image, width, height }));
  }
  result.replaceChildren();
  for (const segment of answer.segments) result.append(piece(segment));
  const count = answer.segments.filter(isChanged).length;
  byId("copy").disabled = byId("download").disabled = !result.textContent;
  say(result.textContent ? `${count} correction${count === 1 ? "" : "s"}` : "No text found");
}

async function refresh() {
  const lang = ["lang", byId("lang").value], text = byId("text").value;
  if (file) show(await post("/api/read", [lang, ["image", file], ["page", byId("page").value]]));
  else if (text) show(await post("/api/correct", [lang, ["text", text], ["source", byId("source").value]]));
}

function open(chosen) {
  file = chosen ?? null;
  byId("page").value = 1;
  byId("read-tab").click();
  if (!file) show({ segments: [] });
  if (!file) say("");
  refresh();
}

byId("image").onchange = event => open(event.target.files[0]);
byId("lang").onchange = byId("page").onchange = refresh;
byId("clear").onclick = () => {
  byId("image").value = "";
  open(null);
  byId("text").focus();
};
byId("typed").onsubmit = event => {
  event.preventDefault();
  open(null);
};
document.addEventListener("paste", event => {
  const [image] = event.clipboardData.files, text = event.clipboardData.getData("text/plain");
  if (event.target.matches?.("textarea, input[type=number]") && text) return;
  if (!image) byId("text").value = text;
  open(image);
});
document.addEventListener("dragover", event => {
  event.preventDefault();
  document.body.classList.add("dragging");
});
document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
document.addEventListener("drop", event => {
  document.body.classList.remove("dragging");
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  open(event.dataTransfer.files[0]);
});
byId("copy").onclick = () => navigator.clipboard.writeText(result.textContent)
  .then(() => say("Copied"), () => say("The browser would not let the page copy", true));
byId("download").onclick = () => {
  const href = URL.createObjectURL(new Blob([result.textContent], { type: "text/plain;charset=utf-8" }));
  make("a", { href, download: `${file?.name.replace(/\.\w+$/, "") || "corrected"}.txt` }).click();
  URL.revokeObjectURL(href);
};
// A file may have been chosen while this script was loading.
if (byId("image").files.length) open(byId("image").files[0]);
