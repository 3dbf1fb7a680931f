// Moves the controls of an lm.explore panel and times the pictures. See sliders.py.
window.sliderClock = {
  sleep: (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds)),

  // One function for each move. The last move of each control puts it back.
  *moves(panel) {
    for (const slider of panel.querySelectorAll(".noUi-target")) {
      const start = Number(slider.noUiSlider.get());
      const { min, max } = slider.noUiSlider.options.range;
      for (const position of [...[min, max].filter((end) => end !== start), start]) {
        yield () => slider.noUiSlider.set(position);
      }
    }
    for (const box of panel.querySelectorAll("input[type=checkbox]")) {
      yield* [() => box.click(), () => box.click()];
    }
    for (const group of panel.querySelectorAll(".widget-toggle-buttons")) {
      const start = group.querySelector("button.mod-active");
      const other = group.querySelector("button:not(.mod-active)");
      yield* [() => other.click(), () => start.click()];
    }
    for (const menu of panel.querySelectorAll("select")) {
      for (const index of [(menu.selectedIndex + 1) % menu.length, menu.selectedIndex]) {
        yield () => {
          menu.selectedIndex = index;
          menu.dispatchEvent(new Event("change", { bubbles: true }));
        };
      }
    }
  },

  // Do something, and wait until the kernel has answered every message that it caused.
  // Returns when each picture was due on screen, and the most messages ever unanswered.
  async watch(panel, action) {
    const kernel = window.jupyterapp.shell.currentWidget.sessionContext.session.kernel;
    const picture = panel.querySelector(".widget-image");
    const unanswered = new Set();
    const shown = [];
    let sent = 0;
    let backlog = 0;
    const onMessage = (_, { msg, direction }) => {
      if (direction === "send" && msg.header.msg_type === "comm_msg") {
        sent += 1;
        backlog = Math.max(backlog, unanswered.add(msg.header.msg_id).size);
      } else if (msg.content.execution_state === "idle") {
        unanswered.delete(msg.parent_header.msg_id);
      }
    };
    const onLoad = () => requestAnimationFrame(() => shown.push(performance.now()));
    kernel.anyMessage.connect(onMessage);
    picture.addEventListener("load", onLoad);

    await action();
    const moved = performance.now();
    let source = picture.src;
    for (let calm = 0; calm < 4; ) {
      await new Promise(requestAnimationFrame);
      await this.sleep(10);
      const busy = !sent || unanswered.size || !picture.complete || source !== picture.src;
      calm = busy ? 0 : calm + 1;
      source = picture.src;
      if (performance.now() - moved > 120000) throw new Error("the kernel did not answer");
    }
    kernel.anyMessage.disconnect(onMessage);
    picture.removeEventListener("load", onLoad);
    return { shown, backlog };
  },

  // Seconds from each move to its picture. A move that leaves the picture as it was has no time.
  async times(panel) {
    const seconds = [];
    for (const move of this.moves(panel)) {
      const began = performance.now();
      const { shown } = await this.watch(panel, move);
      if (shown.length) seconds.push((shown.at(-1) - began) / 1000);
    }
    return seconds;
  },

  // The most positions that were ever waiting at the kernel during a fast drag.
  async drag(panel, moves = 30) {
    const slider = panel.querySelector(".noUi-target");
    if (!slider) return null;
    const { max } = slider.noUiSlider.options.range;
    const { backlog } = await this.watch(panel, async () => {
      for (let k = 0; k < moves; k++) {
        slider.noUiSlider.set(Math.round((max * k) / (moves - 1)));
        await this.sleep(16);
      }
    });
    return backlog;
  },
};
