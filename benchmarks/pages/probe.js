// Times every requestAnimationFrame callback of the page, and can drive frames by hand.
(() => {
  const original = requestAnimationFrame.bind(window);
  const nextFrame = () => new Promise(original);
  let spent = [];
  let requests = 0;
  let held = null;

  window.requestAnimationFrame = (callback) => {
    requests++;
    if (held) return held.push(callback);
    return original((time) => {
      const start = performance.now();
      callback(time);
      spent.push(performance.now() - start);
    });
  };

  window.probe = {
    nextFrame,

    /** Waits until the page asks for no more frames. */
    async idle() {
      for (let before = -1; before !== requests; ) {
        before = requests;
        for (let i = 0; i < 3; i++) await nextFrame();
      }
    },

    /** The mean script time of a frame in ms, and the frames a second. */
    async frames(count) {
      const first = await nextFrame();
      spent = [];
      let last;
      for (let i = 0; i < count; i++) last = await nextFrame();
      return { script: spent.reduce((a, b) => a + b) / spent.length, rate: (1000 * count) / (last - first) };
    },

    /** The time from an event's start to the end of the frame that answers it, less the wait between. */
    async answer(fire) {
      await nextFrame();
      await new Promise((resolve) => setTimeout(resolve));
      const start = performance.now();
      spent = [];
      fire();
      const handling = performance.now() - start;
      await nextFrame();
      return handling + spent[0];
    },

    /** Plays up to a time, with frames as far apart as the page allows, and then pauses. */
    async playTo(time) {
      const play = document.getElementById("play");
      const clock = document.querySelector("[data-readout=t]");
      held = [];
      play.click();
      for (let now = 0; Number(clock.textContent) < time; now += 250) {
        held.splice(0).forEach((callback) => callback(now));
        if (now % 2500 === 0) await nextFrame();
      }
      play.click();
      const waiting = held;
      held = null;
      waiting.forEach((callback) => window.requestAnimationFrame(callback));
      await this.idle();
    },

    /** Runs Python in the page's own interpreter, and gives its `result`. */
    python(source) {
      return new Promise((resolve) => {
        window.pythonDone = (text) => resolve(JSON.parse(text));
        const textContent = `${source}\nimport js, json\njs.pythonDone(json.dumps(result))`;
        document.body.append(Object.assign(document.createElement("script"), { type: "py", textContent }));
      });
    },
  };
})();
