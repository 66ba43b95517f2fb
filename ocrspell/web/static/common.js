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

export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function say(message, isError = false) {
  Object.assign(byId("status"), { textContent: message, className: isError ? "error" : "" });
}

let latest = 0;

/** The answer; null if it failed, or if a later request has overtaken it. */
export async function post(path, fields) {
  const body = new FormData(), own = ++latest;
  for (const field of fields) body.append(...field);
  say("Working…");
  try {
    const response = await fetch(path, { method: "POST", body });
    const answer = await response.json();
    if (own !== latest) return null;
    say(answer.error ?? "", !response.ok);
    return response.ok ? answer : null;
  } catch {
    say("No answer. Is the upload too large, or has ocrspell serve stopped?", true);
    return null;
  }
}

export const choices = await (await fetch("/api/choices")).json();
export const languageNames = new Intl.DisplayNames(["en"], { type: "language" });
const METHOD_NAMES = { context: "fast", thorough: "thorough" };

/** The choices may lack a value that was given on the command line. */
export function offerSettings(languages, methods, { lang, method }) {
  const named = code => choices.languages.includes(code) ? languageNames.of(code) : code;
  languages.replaceChildren(...[...new Set([...choices.languages, lang])].map(code => new Option(named(code), code)));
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
