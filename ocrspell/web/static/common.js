import { Refusal, request } from "./connection.js";

export const byId = id => document.getElementById(id);

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function drawn(tag, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export const quoted = text => `“${text.length > 30 ? `${text.slice(0, 29)}…` : text}”`;

/** Only when it differs, or a screen reader would say it again. */
export function write(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

/** The text in three parts, of which the middle one is what `other` does not have. */
export function difference(text, other) {
  const [own, others] = [[...text], [...other]];
  let start = 0, end = 0;
  while (start < own.length && own[start] === others[start]) start++;
  while (end < Math.min(own.length, others.length) - start && own.at(-1 - end) === others.at(-1 - end)) end++;
  return [own.slice(0, start), own.slice(start, own.length - end), own.slice(own.length - end)].map(part => part.join(""));
}

export const describeReach = ({ changed, accepted }) =>
  [changed && `${changed} changed`, accepted && `${accepted} accepted`].filter(Boolean).join(", ") || "none so far";

export function describeStep({ area, was, fix, everywhere, reach, listed }) {
  if (area) return "Marked an area";
  const done = !fix ? (was ? `Removed ${quoted(was)}` : "No text there")
    : fix === was ? `Accepted ${quoted(fix)}` : was ? `${quoted(was)} → ${quoted(fix)}` : `Typed ${quoted(fix)}`;
  return done + (everywhere ? ` for matching words: ${describeReach(reach)}` : "") + (listed ? "; added to the word list" : "");
}

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function say(message, isError = false) {
  Object.assign(byId("status"), { textContent: message, className: isError ? "error" : "" });
}

const latest = {}; // by path

/** The answer; null if it failed, or if a later request or `dropAnswer` has overtaken it. */
export async function post(path, fields) {
  const body = new FormData(), own = latest[path] = Symbol();
  for (const field of fields) body.append(...field);
  say("Working…");
  try {
    const answer = await (await request(path, { method: "POST", body })).json();
    if (own !== latest[path]) return null;
    say("");
    return answer;
  } catch (error) {
    const hint = error instanceof Refusal ? "" : ". Has it stopped, or is its disk full?";
    if (own === latest[path]) say(error.message + hint, true);
    return null;
  }
}

/** For when the input of a request has changed. */
export function dropAnswer(path) {
  delete latest[path];
  say("");
}

export const choices = await (await request("/api/choices")).json();
const languageNames = new Intl.DisplayNames(["en"], { type: "language" });
const METHOD_NAMES = { context: "fast", thorough: "thorough" };

/** Of a code, or of several with + between them. Anything else is a name already. */
export const languageName = codes => codes === "auto" ? "Automatic"
  : codes.split("+").map(code => /^[a-z]{2,3}$/.test(code) ? languageNames.of(code) : code).join(" + ");

/** The choices may lack a value that was given on the command line. */
export function offerSettings(languages, methods, { lang, method }) {
  languages.replaceChildren(...[...new Set([...choices.languages, lang])].map(code => new Option(languageName(code), code)));
  methods.replaceChildren(...Object.entries({ [method]: method, ...METHOD_NAMES }).map(([value, name]) => new Option(name, value)));
  [languages.value, methods.value] = [lang, method];
}

offerSettings(byId("lang"), byId("correction"), choices.usual);

/** Only what differs from the server's own settings, so that a document keeps those it has. */
export const chosenSettings = () => [["lang", byId("lang").value], ["method", byId("correction").value]]
  .filter(([key, value]) => value !== choices.usual[key]);

for (const menu of document.querySelectorAll(".menu")) {
  menu.addEventListener("keydown", event => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key], buttons = [...menu.querySelectorAll("button")];
    if (!step || !buttons.includes(event.target)) return;
    event.preventDefault();
    buttons.at((buttons.indexOf(event.target) + step) % buttons.length).focus();
  });
}

const tabs = [...document.querySelectorAll("[role=tab]")];
for (const [i, tab] of tabs.entries()) {
  tab.addEventListener("click", () => {
    for (const other of tabs) {
      other.ariaSelected = other === tab;
      byId(other.getAttribute("aria-controls")).hidden = other !== tab;
    }
    say("");
  });
  tab.addEventListener("keydown", event => {
    const next = tabs.at((i + { ArrowRight: 1, ArrowLeft: -1 }[event.key]) % tabs.length);
    if (event.key === "ArrowRight" || event.key === "ArrowLeft") {
      next.focus();
      next.click();
    }
  });
}
