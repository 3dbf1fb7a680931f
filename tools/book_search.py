"""A Sphinx extension that gives search results their excerpts without a web server.

Sphinx fetches each page that it finds, and browsers forbid that under file://. So the search page
loads the prose of every page as one script, which answers those fetches itself.
"""

import json
import re
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

SCRIPT = "page-texts.js"
FETCH = """
window.fetch = async (address) => {
  const prose = pageTexts[String(address).replace(/^\\.\\//, "")] ?? "";
  return new Response(`<div role="main">${prose}</div>`);
};
"""
# Excerpts are plain text, so they cannot show maths; and they must not give answers away.
LEFT_OUT = re.compile(r"<(details|pre)\b.*?</\1>|<img\b[^>]*>", re.DOTALL)
MATHS = re.compile(r'<(span|div) class="math\b.*?</\1>', re.DOTALL)


def setup(app: Sphinx) -> None:
    texts: dict[str, str] = {}

    def on_page(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
        if page == "search":
            app.add_js_file(SCRIPT)
        elif tree is not None:
            texts[f"{page}.html"] = MATHS.sub("…", LEFT_OUT.sub("", context["body"]))

    def on_finish(app: Sphinx, error: Exception | None) -> None:
        if error is None:
            script = f"const pageTexts = {json.dumps(texts)};{FETCH}"
            Path(app.outdir, "_static", SCRIPT).write_text(script, encoding="utf-8")

    app.connect("html-page-context", on_page)
    app.connect("build-finished", on_finish)
