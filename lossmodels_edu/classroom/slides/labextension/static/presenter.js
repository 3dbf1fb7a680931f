// A companion to jupyterlab-deck, idle until a notebook is presented. It adds large type, a
// footer, and keys that move a whole step at a time and never land on a cell of notes.
// JupyterLab loads this file as it stands: there is nothing to build.
(() => {
  const NAME = "lossmodels-edu-slides";
  const STYLESHEET = new URL("presenter.css", document.currentScript.src);
  const FORWARD = [" ", "PageDown", "ArrowRight", "ArrowDown"];
  const BACK = ["PageUp", "ArrowLeft", "ArrowUp"];

  const slideType = (cell) => cell.model.getMetadata("slideshow")?.slide_type || "";
  const hasTag = (cell, tag) => (cell.model.getMetadata("tags") ?? []).includes(tag);
  const isShown = (cell) => !["notes", "skip"].includes(slideType(cell));

  // What each key press reveals: its first and last cells, its slide and its section.
  function stepsOf(notebook) {
    const steps = [];
    let slide = 0;
    let section = "";
    notebook.widgets.forEach((cell, index) => {
      if (cell.model.type === "markdown") {
        section = /^##? (.*)/.exec(cell.model.sharedModel.getSource())?.[1] ?? section;
      }
      if (!isShown(cell)) return;
      const startsSlide = !steps.length || ["slide", "subslide"].includes(slideType(cell));
      if (startsSlide) slide += 1;
      if (startsSlide || slideType(cell) === "fragment") steps.push({ first: index, slide, section });
      steps.at(-1).last = index;
    });
    return steps;
  }

  class Presentation {
    constructor(notebook) {
      this.notebook = notebook;
      this.isOpen = true;
      this.footer = document.body.appendChild(document.createElement("footer"));
      this.footer.className = "course-slides-footer";
      // The deck needs every cell in the page, where JupyterLab would draw only those in view.
      this.windowingMode = notebook.notebookConfig.windowingMode;
      this.setWindowing("defer");
      // "Run All" leaves the last cell selected, and nobody starts a lecture there.
      const hasJustRun = notebook.activeCellIndex === notebook.widgets.length - 1;
      this.goTo(hasJustRun ? 0 : this.position());
      notebook.activeCellChanged.connect(this.update, this);
      this.update();
      // The slides may start before the last cells have been drawn.
      Promise.all(notebook.widgets.map((cell) => cell.ready)).then(() => this.isOpen && this.update());
    }

    close() {
      this.isOpen = false;
      this.footer.remove();
      if (this.notebook.isDisposed) return;
      this.notebook.activeCellChanged.disconnect(this.update, this);
      for (const answer of this.notebook.node.querySelectorAll("details")) answer.open = false;
      this.setWindowing(this.windowingMode);
    }

    setWindowing(windowingMode) {
      this.notebook.notebookConfig = { ...this.notebook.notebookConfig, windowingMode };
    }

    position() {
      const index = this.notebook.activeCellIndex;
      return Math.max(0, stepsOf(this.notebook).findLastIndex((step) => step.first <= index));
    }

    goTo(position) {
      const steps = stepsOf(this.notebook);
      if (!steps.length) return;
      this.notebook.deselectAll();
      this.notebook.activeCellIndex = steps[Math.min(Math.max(position, 0), steps.length - 1)].last;
    }

    move(by) {
      this.goTo(this.position() + by);
      // A slider left behind must not keep the arrow keys.
      this.notebook.activeCell?.node.focus({ preventScroll: true });
    }

    update() {
      const { notebook } = this;
      const steps = stepsOf(notebook);
      if (!steps.length) return;
      if (slideType(notebook.activeCell) === "notes") return this.goTo(this.position());
      const step = steps[this.position()];
      for (const cell of notebook.widgets.slice(step.first, step.last + 1)) {
        if (hasTag(cell, "quiz")) continue;
        for (const answer of cell.node.querySelectorAll("details")) answer.open = true;
      }
      for (const cell of notebook.widgets) {
        cell.toggleClass("course-slides-output-only", hasTag(cell, "output-only"));
      }
      this.footer.textContent = `${step.section} · ${step.slide} / ${steps.at(-1).slide}`;
    }
  }

  function activate(app) {
    const link = Object.assign(document.createElement("link"), { rel: "stylesheet", href: STYLESHEET });
    document.head.append(link);

    let presentation = null;
    function follow() {
      const isPresenting = document.body.dataset.jpDeckMode === "presenting";
      const content = app.shell.currentWidget?.content;
      const notebook = isPresenting && content?.notebookConfig ? content : undefined;
      if (notebook === presentation?.notebook) return;
      presentation?.close();
      presentation = notebook && new Presentation(notebook);
    }
    new MutationObserver(follow).observe(document.body, { attributeFilter: ["data-jp-deck-mode"] });
    app.shell.currentChanged?.connect(follow);

    function onKey(event) {
      const { key, target } = event;
      if (!presentation || event.ctrlKey || event.metaKey || event.altKey) return;
      if (target.closest(".cm-editor, .jp-Dialog, .lm-Menu, textarea, input:not([type=checkbox])")) return;
      const isInControl = target.closest(".jupyter-widgets") && !key.startsWith("Page");
      if (key === "Escape") app.commands.execute("deck:stop");
      else if (isInControl && !(key === " " && target.closest(".noUi-handle"))) return;
      else if (BACK.includes(key) || (key === " " && event.shiftKey)) presentation.move(-1);
      else if (FORWARD.includes(key)) presentation.move(1);
      else if (key === "Home") presentation.move(-Infinity);
      else if (key === "End") presentation.move(Infinity);
      else return;
      event.preventDefault();
      event.stopImmediatePropagation();
    }
    function onClick(event) {
      const arrow = event.target.closest?.(".jp-deck-mod-direction-forward, .jp-deck-mod-direction-back");
      if (!presentation || !arrow) return;
      presentation.move(arrow.matches(".jp-deck-mod-direction-back") ? -1 : 1);
      event.stopImmediatePropagation();
    }
    window.addEventListener("keydown", onKey, true);
    window.addEventListener("click", onClick, true);
  }

  // The two calls that JupyterLab makes of a prebuilt extension.
  const plugin = { id: `${NAME}:plugin`, autoStart: true, activate };
  (window._JUPYTERLAB ??= {})[NAME] = {
    init: () => {},
    get: async () => () => ({ __esModule: true, default: plugin }),
  };
})();
