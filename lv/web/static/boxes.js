// Keeps track of text boxes whose text Python has not yet been given, or has refused.
// `data-typed` marks the first kind. Python marks the second with `aria-invalid`.

const isBox = (element) => element?.matches?.("input[type=text]:is([data-setting], [data-do])");

/** Hands over what is typed in a box. A browser may not: a tap on a button can leave the focus there. */
export function commit(box = document.activeElement) {
  if (isBox(box) && "typed" in box.dataset) box.dispatchEvent(new Event("change", { bubbles: true }));
}

/** Puts back the value in use, in each box whose text was refused outright. */
export function giveUp() {
  for (const box of document.querySelectorAll("input[aria-invalid][data-refused]:not([data-typed])")) {
    Object.assign(box, { value: box.defaultValue, ariaInvalid: null });
    delete box.dataset.refused;
  }
}

let rebuilding = false; // a box that is being removed may report a change, which is not the user's

/** Hands over an event of any element that matches a selector, now or after a rebuild. */
export function delegate(type, selector, callback) {
  document.addEventListener(type, (event) => !rebuilding && event.target.closest?.(selector) && callback(event), true);
}

/** Gives an element new HTML. The focus stays on the same control, with any text that is being typed. */
export function rebuild(element, html) {
  const old = document.activeElement;
  const kept = old?.id && element.contains(old);
  const { value, selectionStart, selectionEnd } = kept && isBox(old) ? old : {};
  const typed = kept && old.dataset.setting && "typed" in old.dataset;
  rebuilding = true;
  element.innerHTML = html;
  rebuilding = false;
  const again = kept && document.getElementById(old.id);
  if (!again) return;
  again.focus({ preventScroll: true });
  if (typed) {
    Object.assign(again, { value }).dataset.typed = "";
    again.setSelectionRange(selectionStart, selectionEnd);
  } else if (value && selectionEnd - selectionStart === value.length) again.select();
}

/** The controls for settings that do not show their text, from JSON. Those being typed in are left out. */
export function differing(json) {
  const texts = JSON.parse(json);
  return [...document.querySelectorAll("[data-setting]")].filter((control) => {
    const text = texts[control.dataset.setting];
    if (text === undefined || "typed" in control.dataset) return false;
    if (control.type === "checkbox") return control.checked !== (text === "1");
    if (control.type === "radio") return control.checked !== (text === control.value);
    if (control.type === "range") return control.valueAsNumber !== Number(text);
    return text !== (control.ariaInvalid ? control.defaultValue : control.value);
  });
}

// A browser has one undo for the whole page, and would go on into boxes that were typed in before.
let undoingIn = null;
addEventListener("keydown", ({ target }) => (undoingIn = target), true);
addEventListener("beforeinput", (event) => {
  if (event.inputType.startsWith("history") && event.target !== undoingIn) event.preventDefault();
}, true);

addEventListener("input", ({ target, inputType }) => {
  if (!isBox(target)) return;
  target.dataset.typed = "";
  if (inputType?.startsWith("history")) commit(target);
}, true);
addEventListener("change", ({ target }) => delete target.dataset?.typed, true);
// No change event comes if the same text is typed again, though lv's own may have moved on.
addEventListener("focusout", ({ target }) => commit(target), true);
addEventListener("keyup", ({ target, key }) => key === "Enter" && commit(target), true);
