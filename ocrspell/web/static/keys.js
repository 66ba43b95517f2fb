// The keyboard. Letters always type, so every command is on another key.
import { alternatives, canRestore, decide, dropTyping, field, isEditing, joinWithNext, startEditing } from "./editor.js";
import { byId } from "./common.js";
import { zoomBy, zoomToFit } from "./picture.js";
import { act, current, desk, goTo, nextOpen, previousMarked } from "./session.js";
import { wordInNextLine } from "./transcript.js";

const lastPlace = places => places.length - 1;
const toPlace = index => goTo(desk.page.number, index);

function step(by, index = desk.index + by) {
  if (desk.page.places[index]) toPlace(index);
  else goTo(desk.page.number + by, by > 0 ? 0 : lastPlace);
}

// A command that gives false leaves the key to the browser.
const ANYWHERE = {
  "PageDown": () => goTo(desk.page.number + 1),
  "PageUp": () => goTo(desk.page.number - 1),
  "Ctrl+z": () => isEditing() ? dropTyping() : act("undo"),
  "Ctrl+y": () => act("redo"),
  "Ctrl+Shift+z": () => act("redo"),
  "Ctrl+s": () => byId("downloads").togglePopover() || true,
  "F1": () => byId("keys").togglePopover() || true,
  "Ctrl++": () => zoomBy(1),
  "Ctrl+=": () => zoomBy(1),
  "Ctrl+-": () => zoomBy(-1),
  "Ctrl+0": zoomToFit,
  "Escape": () => field.focus(),
};
const IN_FIELD = {
  "Enter": () => current() ? decide() : nextOpen(),
  "Shift+Enter": () => Boolean(current()?.raw) && decide(undefined, { everywhere: true }),
  "Ctrl+d": () => decide(undefined, { everywhere: true, list: true }),
  "Ctrl+j": joinWithNext,
  "Tab": nextOpen,
  "Shift+Tab": previousMarked,
  "Escape": () => isEditing() ? dropTyping() : byId("back").focus(),
};
const NOT_EDITING = {
  "Backspace": () => canRestore() ? decide(current().raw) : startEditing() ?? false,
  "Shift+Backspace": () => canRestore() && decide(current().raw, { everywhere: true }),
  "Delete": () => decide(""),
  " ": startEditing,
  "F2": startEditing,
  "Ctrl+Enter": () => act("repeat"),
  "ArrowRight": () => step(1),
  "ArrowLeft": () => step(-1),
  "ArrowDown": () => step(1, wordInNextLine(1)),
  "ArrowUp": () => step(-1, wordInNextLine(-1)),
  "Home": () => toPlace(0),
  "End": () => toPlace(lastPlace),
  ...Object.fromEntries([..."12345"].map((digit, i) => [digit, () => i < alternatives().length && decide(alternatives()[i])])),
};
const DECIDING = /Enter|Backspace|Delete|^\d$|Ctrl\+[dj]/; // held down, these would settle words unseen

function nameOf(event) {
  const control = event.ctrlKey || event.metaKey;
  // On a Greek keyboard, Ctrl+Z gives ζ.
  const key = control && /^Key/.test(event.code) && !/^[ -~]$/.test(event.key) ? event.code[3] : event.key;
  const isLetter = /^[a-z]$/i.test(key), shift = event.shiftKey && (key.length > 1 || isLetter);
  return (control ? "Ctrl+" : "") + (shift ? "Shift+" : "") + (isLetter ? key.toLowerCase() : key);
}

document.addEventListener("keydown", event => {
  if (!desk.id || !desk.page || event.isComposing || event.altKey || !event.key) return;
  const name = nameOf(event), menu = document.querySelector(":popover-open");
  if (menu && (name === "Escape" || menu.contains(event.target))) return;
  // After text was selected with the mouse, the keys go on working, and Ctrl+C copies it.
  const isAdrift = event.target.matches("body, #transcript, #picture");
  if (isAdrift && !/^Ctrl\+(c|Control|Meta)$/.test(name)) field.focus();
  const inField = document.activeElement === field;
  if (inField && !isEditing() && event.repeat && DECIDING.test(name)) return event.preventDefault();
  const command = (inField && ((!isEditing() && NOT_EDITING[name]) || IN_FIELD[name])) || ANYWHERE[name];
  if (command && command() !== false) event.preventDefault();
});
