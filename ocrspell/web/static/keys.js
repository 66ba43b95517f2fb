// The keyboard. Letters and digits always type, so every command is on another key.
import { byId } from "./common.js";
import { canRestore, decide, dropTyping, field, isEditing, joinWithNext, startEditing, stepThroughHistory } from "./editor.js";
import { repeat } from "./footer.js";
import { alternatives } from "./options.js";
import { zoomBy, zoomToFit } from "./picture.js";
import { current, desk, goTo, nextOpen, previousMarked } from "./session.js";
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
  "Ctrl+z": () => stepThroughHistory("undo"),
  "Ctrl+y": () => stepThroughHistory("redo"),
  "Ctrl+Shift+z": () => stepThroughHistory("redo"),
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
  "Shift+Enter": () => Boolean(current()?.raw) && decide(null, { everywhere: true }),
  "Ctrl+d": () => decide(null, { everywhere: true, list: true }),
  "Ctrl+j": joinWithNext,
  ...Object.fromEntries([0, 1, 2, 3, 4].map(i => [`Ctrl+${i + 1}`, () => alternatives()[i] && decide(alternatives()[i])])),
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
  "Ctrl+Enter": repeat,
  "ArrowRight": () => step(1),
  "ArrowLeft": () => step(-1),
  "ArrowDown": () => step(1, wordInNextLine(1)),
  "ArrowUp": () => step(-1, wordInNextLine(-1)),
  "Home": () => toPlace(0),
  "End": () => toPlace(lastPlace),
};
const DECIDING = /Enter|Backspace|Delete|Ctrl\+[dj1-5]/; // held down, these would settle words unseen

function nameOf(event) {
  const control = event.ctrlKey || event.metaKey;
  // On a Greek keyboard Ctrl+Z gives ζ, and on a French one Ctrl+1 gives &.
  const goesByPlace = /^Digit[1-5]/.test(event.code) || (/^Key/.test(event.code) && !/^[ -~]$/.test(event.key));
  const key = control && goesByPlace ? event.code.at(-1) : event.key;
  const isLetter = /^[a-z]$/i.test(key), shift = event.shiftKey && (key.length > 1 || isLetter);
  return (control ? "Ctrl+" : "") + (shift ? "Shift+" : "") + (isLetter ? key.toLowerCase() : key);
}

document.addEventListener("keydown", event => {
  if (!desk.id || !desk.page || event.isComposing || event.altKey || !event.key) return;
  const name = nameOf(event), menu = document.querySelector(":popover-open");
  if (event.target === byId("page") && /^Ctrl\+(Shift\+)?[yz]$/.test(name)) return;
  if (menu && (name === "Escape" || menu.contains(event.target))) return;
  // After text was selected with the mouse, the keys go on working, and Ctrl+C copies it.
  const isAdrift = event.target.matches("body, #transcript, #picture");
  if (isAdrift && !/^Ctrl\+(c|Control|Meta)$/.test(name)) field.focus();
  const inField = document.activeElement === field;
  if (inField && !isEditing() && event.repeat && DECIDING.test(name)) return event.preventDefault();
  const command = (inField && ((!isEditing() && NOT_EDITING[name]) || IN_FIELD[name])) || ANYWHERE[name];
  if (command && command() !== false) event.preventDefault();
});
