// The footer: the last thing done, the words that it reached, and whether the work is saved.
import { byId, counted, describeReach, describeStep, make, write } from "./common.js";
import { isTyped } from "./editor.js";
import { act, complain, desk, goTo, watch } from "./session.js";

/** After an undo the footer tells of that, and so offers nothing for the step before. */
const shownStep = () => desk.lastAction ? null : desk.status.last;
export const repeat = () => shownStep() && act("repeat");

function savedState() {
  const { problem, unsaved } = desk.connection;
  if (problem) return unsaved.size ? "Not saved yet" : "Server away";
  if (desk.downloads) return "Preparing the download…";
  return unsaved.size ? "Saving…" : desk.refused ? "Not saved" : isTyped() ? "Not accepted yet" : "Saved";
}

watch(() => {
  const step = shownStep(), isCurrent = !desk.connection.unsaved.size;
  write("last", desk.lastAction || (step ? describeStep(step) : ""));
  byId("repeat").hidden = !(step?.alike && isCurrent);
  if (step?.alike) write("repeat-label", `the same for ${counted(step.alike, "matching word")}: ${describeReach(step.reach)}`);
  byId("open-changes").hidden = !(step?.everywhere && isCurrent);
  write("saved", savedState());
});

function entry({ at, was, text, before, after }) {
  const onclick = () => {
    byId("changes").hidePopover();
    goTo(...at);
  };
  const old = was === text ? [] : [make("del", {}, was), " "];
  return make("button", { onclick }, make("small", {}, `page ${at[0]}`), ` ${before} `, ...old, make("mark", {}, text), ` ${after}`);
}

byId("repeat").onclick = repeat;
byId("open-changes").onclick = () => desk.connection.ask("/changes").then(({ changes }) => {
  const { changed, accepted } = desk.status.last.reach, unlisted = changed + accepted - changes.length;
  byId("changes").replaceChildren(...changes.map(entry), ...unlisted > 0 ? [make("p", {}, `and ${unlisted} more`)] : []);
  byId("changes").showPopover();
  byId("changes").firstChild?.focus();
}, complain);
