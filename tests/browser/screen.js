// What is on screen: the place, and the value in use in each control. Evaluated by test_monkey.py.
() => {
  const shown = (selector) => [...document.querySelectorAll(selector)].filter((it) => it.checkVisibility());
  const controls = shown(":is(#controls, #tool) [data-setting]:not([type=range]), #equation-text, #model");
  const name = (it) => (it.dataset.setting ?? it.id) + (it.type === "radio" ? it.value : "");
  const value = (it) => (/checkbox|radio/.test(it.type) ? it.checked : it.ariaInvalid ? it.defaultValue : it.value);
  return {
    place: shown("#tool-title, .subtabs [aria-current], #step-title").map((it) => it.textContent),
    pinned: !document.querySelector("[data-do=unpin]").hidden,
    values: Object.fromEntries(controls.map((it) => [name(it), value(it)])),
  };
};
