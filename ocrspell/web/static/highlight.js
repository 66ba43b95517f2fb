// What the picture and the text share: each highlights the other's word, and keeps its own in sight.

export function linkHighlights(pane) {
  const light = place => {
    for (const lit of document.querySelectorAll("[data-pointed]")) delete lit.dataset.pointed;
    for (const twin of document.querySelectorAll(`[data-place="${place}"]`)) twin.dataset.pointed = "";
  };
  pane.addEventListener("mouseover", event => light(event.target.dataset.place));
  pane.addEventListener("mouseleave", () => light());
}

/** The pane stays still while the word is well inside it. */
export function reveal(element, pane, margin = 40) {
  if (!element) return;
  const own = element.getBoundingClientRect(), frame = pane.getBoundingClientRect();
  if (own.top < frame.top + margin || own.bottom > frame.top + pane.clientHeight - margin) {
    pane.scrollTop += own.top - frame.top - pane.clientHeight / 4;
  }
  if (own.left < frame.left || own.right > frame.left + pane.clientWidth) {
    pane.scrollLeft += (own.left + own.right - pane.clientWidth) / 2 - frame.left;
  }
}
