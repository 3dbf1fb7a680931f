// Measurements made inside a page: a notebook, a slide or any other. See browser.py.
window.pageFaults = {
  // Resolves once nothing in the page has changed for a while, and the fonts are in.
  async settled(quietMilliseconds = 400) {
    let changed;
    const observer = new MutationObserver(() => (changed = true));
    observer.observe(document.body, { childList: true, subtree: true });
    do {
      changed = false;
      await new Promise((resolve) => setTimeout(resolve, quietMilliseconds));
      await document.fonts.ready;
    } while (changed);
    observer.disconnect();
  },

  *texts(element) {
    const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) if (walker.currentNode.data.trim()) yield walker.currentNode;
  },

  maths(selector) {
    const faults = [];
    for (const element of document.querySelectorAll(selector)) {
      // MathJax shows a command that it does not know in red, and does not call that an error.
      const failures = "[data-mjx-error], mjx-mtext[style*='red'], [data-mml-node=mtext][fill=red]";
      for (const failure of element.querySelectorAll(failures)) {
        const formula = failure.closest("mjx-container") ?? failure;
        faults.push(`maths error: ${failure.dataset.mjxError ?? formula.textContent}`);
      }
      for (const text of this.texts(element)) {
        if (text.parentElement.closest("pre, code, script, style, mjx-container")) continue;
        if (/\$|\\[A-Za-z([]/.test(text.data)) faults.push(`unrendered maths: ${text.data.trim()}`);
      }
    }
    return faults;
  },

  // How far a slide's cells pass the edges of their frame, with every folded answer open.
  slide(frameSelector, cellSelector) {
    const frame = document.querySelector(frameSelector).getBoundingClientRect();
    const cells = [...document.querySelectorAll(cellSelector)];
    for (const cell of cells) for (const answer of cell.querySelectorAll("details")) answer.open = true;

    const parts = cells.flatMap((cell) => [...cell.querySelectorAll("*")]).filter(
      (part) => part.checkVisibility() && !part.closest("mjx-assistive-mml, mjx-math *, svg *, .cm-layer, .noUi-base, .cm-announced"),
    );
    const boxes = parts.map((part) => part.getBoundingClientRect()).filter((box) => box.width && box.height);
    const clipped = parts.filter((part) => part.clientWidth > 1 && getComputedStyle(part).overflowX !== "visible");
    const texts = cells.flatMap((cell) => [...this.texts(cell)]).filter(
      (text) => text.parentElement.checkVisibility() && !text.parentElement.closest("mjx-container, sub, sup, .cm-announced"),
    );
    const pictures = parts.filter((part) => part.naturalWidth);
    const prose = texts.filter((text) => text.parentElement.closest("p, li") && !text.parentElement.closest("details:has(+ details), details + details"));
    const size = (text) => parseFloat(getComputedStyle(text.parentElement).fontSize);
    const scale = (img) => Math.min(img.width / img.naturalWidth, img.height / img.naturalHeight);
    return {
      start: texts.map((text) => text.data).join(" ").trim().split(/\s+/).slice(0, 8).join(" "),
      is_cut_off: ![frame.left + 1, frame.right - 1].every((x) => [frame.top + 1, frame.bottom - 1].every(
        (y) => document.elementsFromPoint(x, y).includes(document.querySelector(frameSelector)),
      )),
      is_empty: !texts.length && !pictures.length && !parts.some((part) => part.matches("mjx-container")),
      too_tall: Math.round(Math.max(frame.bottom, ...boxes.map((box) => box.bottom)) - Math.min(frame.top, ...boxes.map((box) => box.top)) - frame.height),
      too_wide: Math.round(Math.max(0, ...boxes.map((box) => box.right - frame.right), ...clipped.map((part) => part.scrollWidth - part.clientWidth))),
      smallest_text: Math.min(99, ...texts.map(size)),
      picture_scale: Math.min(99, ...pictures.map(scale)),
      words: prose.map((text) => text.data).join(" ").match(/[A-Za-z]{2,}/g)?.length ?? 0,
    };
  },
};
