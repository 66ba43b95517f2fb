export const byId = id => document.getElementById(id);

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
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
