// The open document, where the user is in it, and what can be done there. The views only watch.
import { describeStep } from "./common.js";
import { Connection, Refusal, newToken, pause } from "./connection.js";

const POLL_READING_MS = 500, POLL_IDLE_MS = 3000, POSITION_MS = 300, KEPT_PAGES = 12;

export const desk = {
  id: null,
  connection: null,
  status: null,
  page: null, // the one that is shown, with its places
  index: 0,
  moving: false, // while the next word is not known, no key may decide anything
  waiting: false, // for a page to be read that has something to check
  notice: "",
  lastAction: "", // an undo or a redo, until the next thing is done
  refused: false, // the last decision
  downloads: 0, // that are being prepared, of any document
};
const watchers = [], leaveHandlers = [];
let pages = new Map(), moves = 0, positionTimer = 0;

export const watch = watcher => watchers.push(watcher);
/** For what has to be done before the current word is left. */
export const beforeLeaving = handler => leaveHandlers.push(handler);
export const refresh = () => desk.id && desk.page && watchers.forEach(watcher => watcher());

export const current = () => desk.page?.places[desk.index];
export const textOf = place => place.fix ?? place.text;
export const isMarked = place => place.urgency >= desk.status.leastUrgency;
export const isOpen = place => place.fix === null && isMarked(place);
export const pictureOf = number => `${desk.connection.base}/pages/${number}/picture`;
export const pageCount = () => desk.status.left.length;
export const stillToRead = ({ left, failures } = desk.status) => left.filter((count, i) => count === null && !failures[i + 1]).length;
export const leftInAll = () => desk.status.left.reduce((sum, _, i) => sum + leftOn(i + 1), 0);

/** Null for a page that is not read. A loaded page is ahead of what the server has said. */
export function leftOn(number) {
  const page = pages.get(number);
  return page?.width ? page.places.filter(isOpen).length : desk.status.left[number - 1];
}

export function kindOf(place) {
  if (place.fix !== null) return place.fix !== place.text ? "fixed" : isMarked(place) || !place.raw ? "settled" : "";
  return isMarked(place) ? { changed: "changed", unread: "unread" }[place.doubt] ?? "doubted" : "";
}

export function tell(notice) {
  desk.notice = notice;
  refresh();
}

/** That the server is away shows by itself, for as long as it lasts. */
export const complain = error => error instanceof Refusal ? tell(error.message) : refresh();

/** `onLoaded` is called just before the views first see the document. */
export async function openDocument(id, at, notice, onLoaded) {
  closeDocument();
  const connection = new Connection(id, refresh);
  Object.assign(desk, { id, connection, status: null, page: null, moving: false, notice, lastAction: "", refused: false });
  pages = new Map();
  for (const step of connection.leftOver()) unlessClosed(connection.decide(step)).catch(refuse);
  const status = desk.status = await ask(`?page=${at?.[0] ?? 1}`);
  at ??= status.position;
  const start = at ? Math.max(1, Math.min(at[0], pageCount())) : status.left.findIndex(left => left !== 0) + 1 || 1;
  const page = await load(start);
  desk.waiting = !at && !leftOn(start) && stillToRead() > 0;
  desk.notice ||= status.fallback ?? keptPages(status);
  onLoaded();
  show(page, at?.[1]);
  poll(connection);
}

export function closeDocument() {
  savePosition();
  desk.connection?.close();
  desk.id = desk.connection = null;
}

const keptPages = ({ keptPages, left }) => !keptPages ? ""
  : `${keptPages} of ${left.length} pages ${keptPages > 1 ? "were" : "was"} not read again, so that your work there is kept`;

function refuse(error) {
  desk.refused = true;
  tell(error.message);
}

function savePosition() {
  if (!positionTimer) return;
  positionTimer = clearTimeout(positionTimer);
  desk.connection.fetch("/position", { page: desk.page.number, place: desk.index }, { keepalive: true }).catch(() => {});
}

/** What is asked for a document that is closed meanwhile never comes back. */
function unlessClosed(request) {
  const connection = desk.connection;
  return new Promise((resolve, reject) => request.then(
    answer => connection === desk.connection && resolve(answer),
    error => connection === desk.connection && reject(error),
  ));
}

const ask = (path, body) => unlessClosed(desk.connection.ask(path, body));

async function poll(connection) {
  await pause(stillToRead() ? POLL_READING_MS : POLL_IDLE_MS);
  if (connection !== desk.connection) return;
  if (!document.hidden) await ask(`?page=${desk.page.number}`).then(takeStatus).catch(complain);
  poll(connection);
}

/** `steps` is how many of the changes since the last status are this window's own. */
async function takeStatus(status, steps = 0) {
  const isStale = status.revision > desk.status.revision + steps, { number, width } = desk.page;
  if (status.fallback && !desk.status.fallback) desk.notice = status.fallback;
  desk.status = status;
  if (isStale) pages = new Map();
  if (!desk.moving && (!pages.has(number) || (!width && status.left[number - 1] !== null))) {
    const page = await load(number);
    if (desk.page.number === number) show(page, width && page.width ? desk.index : undefined);
  }
  if (desk.waiting && leftInAll()) await (current() && isOpen(current()) ? goTo(number, desk.index) : nextOpen());
  refresh();
}

async function load(number) {
  if (pages.get(number)?.width) return pages.get(number);
  const page = await ask(`/pages/${number}`);
  if (pages.get(number)?.width) return pages.get(number);
  pages.set(number, page);
  desk.connection.unsaved.forEach(applyLocally);
  const spare = [...pages.keys()].filter(other => other !== desk.page?.number);
  if (pages.size > KEPT_PAGES && !desk.connection.unsaved.size) pages.delete(spare[0]);
  return page;
}

function show(page, index = page.places.findIndex(isOpen)) {
  const turned = page !== desk.page;
  Object.assign(desk, { page, index: Math.max(0, Math.min(index, page.places.length - 1)) });
  try {
    history.replaceState(null, "", `#${desk.id}/${page.number}/${desk.index}`);
  } catch { /* Safari limits how often */ }
  clearTimeout(positionTimer);
  positionTimer = page.width && setTimeout(savePosition, POSITION_MS);
  refresh();
  const ahead = turned && (nextPageWithWork() ?? (page.number < pageCount() && page.number + 1));
  if (ahead) load(ahead).then(() => new Image().src = pictureOf(ahead), () => {});
}

export const leave = () => leaveHandlers.forEach(handler => handler());

/** `where` is an index, or a function of the page's places. Without it, the first that is open. */
export async function goTo(number, where) {
  if (!(number >= 1 && number <= pageCount())) return refresh();
  leave();
  const move = ++moves;
  desk.waiting = false;
  let page = pages.get(number);
  if (!page?.width) {
    desk.moving = true;
    page = await load(number).catch(complain);
    if (move !== moves) return;
  }
  desk.moving = false;
  if (page) show(page, typeof where === "function" ? where(page.places) : where);
}

function nextPageWithWork() {
  for (let step = 1; step < pageCount(); step++) {
    const number = (desk.page.number - 1 + step) % pageCount() + 1;
    if (leftOn(number)) return number;
  }
  return null;
}

export async function nextOpen() {
  leave();
  const { number, places } = desk.page;
  const later = places.findIndex((place, i) => i > desk.index && isOpen(place));
  if (later >= 0) return goTo(number, later);
  const other = nextPageWithWork() ?? (leftOn(number) ? number : null);
  if (other) return goTo(other);
  desk.waiting = stillToRead() > 0;
  refresh();
}

/** Also to a word that is settled, for second thoughts. */
export async function previousMarked() {
  const earlier = desk.page.places.findLastIndex((place, i) => i < desk.index && kindOf(place));
  if (earlier >= 0) return goTo(desk.page.number, earlier);
  for (let number = desk.page.number - 1; number > 0; number--) {
    const page = await load(number).catch(complain);
    if (!page) return;
    const last = page.places.findLastIndex(kindOf);
    if (last >= 0) return goTo(number, last);
  }
}

/** The page that is shown may be out of date, and not yet loaded again. */
const placeAt = (number, index) => (pages.get(number) ?? (desk.page?.number === number ? desk.page : null))?.places[index];

function applyLocally({ page, fixes }) {
  for (const { place, raw, text } of fixes) {
    const found = placeAt(page, place);
    if (found?.raw === raw) found.fix = text;
  }
}

function takeChanges({ step, changes, status }) {
  for (const [page, place, fix] of changes) {
    const found = placeAt(page, place);
    if (found) found.fix = fix;
  }
  desk.connection.unsaved.forEach(applyLocally);
  if (step?.area) pages = new Map(); // the places after it have other numbers now
  return takeStatus(status, step ? 1 : 0).catch(complain);
}

function startAction() {
  Object.assign(desk, { notice: "", lastAction: "", refused: false });
}

/** Gives the current word, and those after it, these texts. It shows at once, and is saved behind. */
export function settle(texts, options = {}) {
  const { number, places } = desk.page;
  const fixes = texts.map((text, i) => ({ place: desk.index + i, raw: places[desk.index + i].raw, text }));
  const step = { token: newToken(), page: number, fixes, ...options };
  startAction();
  applyLocally(step);
  unlessClosed(desk.connection.decide(step)).then(takeChanges, error => {
    pages = new Map(); // they show what the server has refused
    refuse(error);
    takeStatus(desk.status).catch(complain);
  });
}

/** For what only the server knows the effect of. Gives null if it fails. */
export async function askWhileMoving(path, body) {
  desk.moving = true;
  const answer = await ask(path, body).catch(error => void complain(error));
  desk.moving = false;
  return answer ?? null;
}

function perform(path, body) {
  leave();
  startAction();
  return askWhileMoving(path, body);
}

/** "undo", "redo" or "repeat" */
export async function act(action) {
  const answer = await perform(`/${action}`, {});
  if (!answer) return;
  desk.waiting = false;
  if (action !== "repeat") desk.lastAction = answer.step ? `${action === "undo" ? "Undid" : "Redid"}: ${describeStep(answer.step)}` : `Nothing to ${action}`;
  takeChanges(answer);
  if (answer.at && action !== "repeat") await goTo(...answer.at);
  else if (answer.at && current() && !isOpen(current())) await nextOpen();
}

/** For text that was passed over. `box` is in the page's pixels. */
export async function markArea(box) {
  const { number } = desk.page, answer = await perform(`/pages/${number}/areas`, { box });
  if (!answer) return;
  [desk.status, pages] = [answer.status, new Map()];
  await goTo(number, answer.index);
}

export async function changeSettings(settings) {
  const status = await perform("/settings", settings);
  if (!status) return;
  if (settings.again) desk.notice = status.fallback ?? keptPages(status);
  await takeStatus(status).catch(complain);
}

addEventListener("pagehide", savePosition);
