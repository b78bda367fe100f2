// Keeps numbers from being cut off, since part of one reads as another.

const SCROLLERS = ".table, .facts dd:has(mtable)";
const EQUILIBRIUM = ".readout.equilibrium";

/** Marks the columns that an edge of a scrolling box passes through. CSS blanks them. */
function markCutColumns(box) {
  box.querySelectorAll("[data-cut]").forEach((cell) => cell.removeAttribute("data-cut"));
  if (box.scrollWidth <= box.clientWidth) return;
  const rows = [...box.querySelectorAll("tr, mtr")];
  const edges = box.getBoundingClientRect();
  const sides = [...rows[0].children].map((cell) => {
    const { left, right, width } = cell.getBoundingClientRect();
    const across = (x) => left + 1 < x && x < right - 1;
    if (width > edges.width) return null; // it could never be shown
    return across(edges.right) ? "end" : across(edges.left) && "start";
  });
  sides.forEach((side, k) => side && rows.forEach((row) => row.children[k]?.setAttribute("data-cut", side)));
}

/** Sets a table tightly if it would otherwise scroll. */
function fitTable(box) {
  const { scrollLeft } = box;
  box.classList.remove("tight");
  box.classList.toggle("tight", box.scrollWidth > box.clientWidth);
  box.scrollLeft = scrollLeft;
  markCutColumns(box);
}

/** Keeps the lines that the equilibrium has needed at this width, so that the page does not bob. */
function keepLines(tile) {
  if (tile.matches(".held")) return;
  if (tile.keptAt !== tile.offsetWidth) tile.style.minHeight = "";
  tile.keptAt = tile.offsetWidth;
  tile.style.minHeight = `${tile.getBoundingClientRect().height}px`;
}

const watched = new Set();
const fit = (element) => (element.matches(EQUILIBRIUM) ? keepLines : fitTable)(element);
// Changing a size within the observer's own call would be an error.
const sizes = new ResizeObserver((entries) => setTimeout(() => entries.forEach(({ target }) => fit(target))));

new MutationObserver((changes) => {
  if (changes.some(({ target }) => target.id === "readouts")) { // another model
    document.querySelector(EQUILIBRIUM).style.minHeight = "";
  }
  for (const element of watched) {
    if (element.isConnected) continue;
    watched.delete(element);
    sizes.unobserve(element);
  }
  for (const element of document.querySelectorAll(`${SCROLLERS}, ${EQUILIBRIUM}`)) {
    if (watched.has(element)) continue;
    watched.add(element);
    sizes.observe(element);
  }
}).observe(document.body, { childList: true, subtree: true });

addEventListener("scroll", ({ target }) => watched.has(target) && markCutColumns(target), true);

// While a slider is held, a new line would move it from under the finger.
addEventListener("pointerdown", ({ target }) => {
  if (target.type !== "range") return;
  const tile = document.querySelector(EQUILIBRIUM);
  keepLines(tile);
  tile.classList.add("held");
}, true);
for (const type of ["pointerup", "pointercancel"]) {
  addEventListener(type, () => document.querySelector(EQUILIBRIUM)?.classList.remove("held"), true);
}
