// Lets a finger scroll the page from a slider, which a browser moves as soon as it is touched.
// The slider's events are held back until the touch proves to be a tap or a sideways drag.

const SLOP = 16; // pixels; by then every browser has decided whether to scroll

let touch = null; // the one whose events are being held back

const listen = (type, handler) => addEventListener(type, handler, { capture: true, passive: true });

/** Gives the slider the value that was held back, and leaves the rest to the browser. */
function admit() {
  const { slider, before, wanted } = touch;
  touch = null;
  if (wanted === before) return;
  slider.value = wanted;
  slider.dispatchEvent(new Event("input", { bubbles: true }));
}

listen("pointerdown", ({ target, pointerType, pointerId, screenX, screenY }) => {
  if (target.type !== "range") return;
  const { value } = target;
  touch = pointerType === "touch" ? { slider: target, pointerId, screenX, screenY, before: value, wanted: value } : null;
});

listen("pointermove", ({ pointerId, screenX, screenY }) => {
  if (touch?.pointerId !== pointerId || touch.swiped) return;
  const [across, down] = [Math.abs(screenX - touch.screenX), Math.abs(screenY - touch.screenY)];
  if (Math.hypot(across, down) < SLOP) return;
  if (across > down) admit();
  else touch.swiped = true;
});

listen("pointerup", ({ pointerId }) => {
  if (touch?.pointerId === pointerId && !touch.swiped) admit();
});

// Scrolling cancels the pointer, but the slider follows the finger until that is lifted.
for (const type of ["touchend", "touchcancel"]) {
  listen(type, ({ target }) => {
    const ended = touch;
    if (ended?.slider === target) setTimeout(() => touch === ended && (touch = null));
  });
}

for (const type of ["input", "change"]) {
  listen(type, (event) => {
    if (touch?.slider !== event.target) return;
    event.stopImmediatePropagation();
    if (type === "input") touch.wanted = touch.slider.value;
    touch.slider.value = touch.before;
  });
}
