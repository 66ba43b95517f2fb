// The scan: the whole page, turned upright, and the current word enlarged.
import { byId, drawn } from "./common.js";
import { linkHighlights, reveal } from "./highlight.js";
import { current, desk, goTo, kindOf, markArea, pictureOf, watch } from "./session.js";

const ZOOM_STEP = 1.25, LEAST_ZOOM = 0.25, MOST_ZOOM = 8, MOST_FIT = 2, PADDING = 24, DRAG = 4;
const LOUPE_LINE = 42; // the height on the screen of an enlarged line
const A4 = { width: 2100, height: 2970, angle: 0, stretch: 1 };
const pane = byId("picture"), sheet = byId("sheet"), loupe = byId("loupe");
let shown = null, rects = [], followed = null, size = [1, 1], zoom = 1, wasAway = false;

const shapeOf = page => page.width ? page : A4;
const area = ([left, top, right, bottom], more = 0) =>
  ({ x: left - more, y: top - more, width: right - left + 2 * more, height: bottom - top + 2 * more });

function scan(page) {
  const { width, height } = shapeOf(page);
  return drawn("image", { href: pictureOf(page.number), width, height, preserveAspectRatio: page.width ? "none" : "xMidYMin" });
}

function build(page) {
  const { width, height, angle, stretch } = shapeOf(page), turn = 90 * Math.round(angle / 90);
  size = turn % 180 ? [height * stretch, width] : [width, height * stretch];
  rects = page.places.map((place, i) => drawn("rect", { ...area(place.box, width / 500), "data-place": i }));
  const transform = `rotate(${turn}) scale(1 ${stretch}) translate(${-width / 2} ${-height / 2})`;
  sheet.setAttribute("viewBox", [-size[0] / 2, -size[1] / 2, ...size].join(" "));
  sheet.replaceChildren(drawn("g", { transform }, scan(page), ...rects));
  loupe.replaceChildren(drawn("g", {}, scan(page), drawn("path"), drawn("rect")));
  resize();
}

function resize() {
  const scale = zoom * Math.min(MOST_FIT, (pane.clientWidth - PADDING) / size[0]);
  Object.assign(sheet.style, { width: `${size[0] * scale}px`, height: `${size[1] * scale}px` });
}

/** The point, or else the current word, stays where it is on the screen. */
function zoomTo(wanted, point) {
  const { x, y } = point ?? (rects[desk.index] ?? pane).getBoundingClientRect(), old = sheet.getBoundingClientRect();
  zoom = Math.max(LEAST_ZOOM, Math.min(wanted, MOST_ZOOM));
  resize();
  const now = sheet.getBoundingClientRect();
  pane.scrollBy(now.x + (x - old.x) * now.width / old.width - x, now.y + (y - old.y) * now.height / old.height - y);
  if (!point) reveal(rects[desk.index], pane);
}

export const zoomBy = steps => zoomTo(zoom * ZOOM_STEP ** steps);

/** Its width, or if that is how it is, the whole page. */
export const zoomToFit = () => zoomTo(zoom === 1 ? (pane.clientHeight - PADDING) / sheet.getBoundingClientRect().height : 1);

/** A line may run another way than its page, as the label of an axis does. */
function angleOf(line, { angle, stretch }) {
  const [[x0, y0], [x1, y1]] = [line[0], line.at(-1)].map(({ box }) => [box[0] + box[2], (box[1] + box[3]) * stretch]);
  const own = Math.atan2(y0 - y1, x1 - x0) * 180 / Math.PI;
  return line.length > 1 && Math.abs((own - angle + 540) % 360 - 180) > 20 ? own : angle;
}

function enlarge() {
  const place = current();
  if (!place) return;
  const { stretch, width, height } = shown, line = shown.places.filter(other => other.line === place.line);
  const angle = angleOf(line, shown), isSideways = Math.round(angle / 90) % 2;
  const sides = ({ box }) => [box[2] - box[0], (box[3] - box[1]) * stretch][isSideways ? "reverse" : "slice"]();
  const [along, across] = sides(place), heights = line.map(other => sides(other)[1]).sort((a, b) => a - b);
  const frame = loupe.getBoundingClientRect();
  const fitting = Math.min(0.94 * frame.width / along, 0.86 * frame.height / across);
  const scale = Math.min(fitting, place.raw ? LOUPE_LINE / heights[Math.floor(heights.length * 0.7)] : 3);
  const box = area(place.box, 4 / scale), [group] = loupe.children, [, veil, outline] = group.children;
  group.setAttribute("transform", `translate(${frame.width / 2} ${frame.height / 2}) rotate(${angle})
    scale(${scale} ${scale * stretch}) translate(${-box.x - box.width / 2} ${-box.y - box.height / 2})`);
  veil.setAttribute("d", `M0 0H${width}V${height}H0Z M${box.x} ${box.y}v${box.height}h${box.width}v${-box.height}Z`);
  for (const [name, value] of Object.entries(box)) outline.setAttribute(name, value);
}

watch(() => {
  const isBack = wasAway && !desk.connection.problem; // the picture may have failed to load meanwhile
  wasAway = Boolean(desk.connection.problem);
  if (shown !== desk.page || isBack) {
    if (shown?.number !== desk.page.number) pane.scrollTop = 0;
    build(shown = desk.page);
  }
  for (const [i, place] of shown.places.entries()) {
    const name = kindOf(place) + (i === desk.index ? " current" : "");
    if (rects[i].getAttribute("class") !== name) rects[i].setAttribute("class", name);
  }
  if (followed === rects[desk.index]) return;
  reveal(followed = rects[desk.index], pane);
  enlarge();
});

new ResizeObserver(resize).observe(pane);
new ResizeObserver(() => desk.id && shown === desk.page && enlarge()).observe(byId("editor"));
linkHighlights(pane);
byId("zoom-in").onclick = () => zoomBy(1);
byId("zoom-out").onclick = () => zoomBy(-1);
byId("zoom-fit").onclick = zoomToFit;
pane.addEventListener("wheel", event => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoomTo(zoom * ZOOM_STEP ** Math.max(-1, Math.min(-event.deltaY / 25, 1)), event);
}, { passive: false });

/** The box, in the page's pixels, between two points on the screen. */
function boxBetween(...points) {
  const toPage = sheet.firstChild.getScreenCTM().inverse();
  const [a, b] = points.map(({ x, y }) => new DOMPoint(x, y).matrixTransform(toPage));
  const within = (most, ...ends) => ends.map(end => Math.round(Math.max(0, Math.min(end, most)))).sort((p, q) => p - q);
  const [[left, right], [top, bottom]] = [within(shown.width, a.x, b.x), within(shown.height, a.y, b.y)];
  return [left, top, right, bottom];
}

// Dragging moves the page. With Shift, it marks an area to type into.
let grip = null;
sheet.addEventListener("pointerdown", ({ x, y, shiftKey }) => {
  const band = shiftKey && shown.width ? drawn("rect", { class: "unread" }) : null;
  grip = { x, y, left: pane.scrollLeft, top: pane.scrollTop, band };
});
addEventListener("pointermove", event => {
  if (!grip || event.buttons !== 1 || event.pointerType !== "mouse") return;
  grip.dragged ||= Math.hypot(event.x - grip.x, event.y - grip.y) > DRAG;
  if (!grip.dragged) return;
  if (!grip.band) return pane.scrollTo(grip.left + grip.x - event.x, grip.top + grip.y - event.y);
  for (const [name, value] of Object.entries(area(boxBetween(grip, event)))) grip.band.setAttribute(name, value);
  sheet.firstChild.append(grip.band);
});
addEventListener("pointerup", event => {
  const held = grip, { place } = event.target.dataset ?? {};
  grip = null;
  held?.band?.remove();
  if (held?.dragged && held.band) markArea(boxBetween(held, event));
  else if (held && !held.dragged && place) goTo(desk.page.number, Number(place));
});
