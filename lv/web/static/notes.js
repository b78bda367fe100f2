// Keeps the sentences under the charts to those that fit, with a button for the rest.

/** Hides the children of `notes` that would be cut off, but the first. `button` opens them all. */
export function fitNotes(notes, button) {
  const open = () => button.ariaExpanded === "true";
  const fit = () => {
    const all = [...notes.children];
    all.forEach((note) => (note.hidden = false));
    button.hidden = !open();
    const bottom = () => notes.parentNode.getBoundingClientRect().bottom + 1;
    const cut = () => all.filter((note) => note.getBoundingClientRect().bottom > bottom());
    if (open() || !cut().length) return;
    button.hidden = false;
    cut().forEach((note) => (note.hidden = note !== all[0]));
  };
  button.ariaExpanded = "false";
  button.addEventListener("click", () => {
    button.ariaExpanded = String(!open());
    fit();
  });
  new MutationObserver(fit).observe(notes, { childList: true });
  new ResizeObserver(() => setTimeout(fit)).observe(notes.parentNode);
}
