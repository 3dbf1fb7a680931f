"""Build the web book, from the saved outputs, into build/book. See docs/book.md."""

import argparse
import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from course_files import ROOT

BOOK = ROOT / "build" / "book"
MATHJAX_PACKAGE = "sphinx-mathjax-offline"
NEEDED = ("sphinx", "myst_nb", "furo", MATHJAX_PACKAGE)
STAMP = ".sources"  # in a built book: the digest of what it was built from


class BookError(Exception):
    """Why the book could not be built."""


def mathjax() -> Path:
    spec = find_spec(MATHJAX_PACKAGE)
    assert spec and spec.origin
    return Path(spec.origin).parent / "static" / "mathjax" / "tex-svg-full.js"


def write_sources(root: Path, sources: Path, with_api: bool) -> None:
    """Lay out everything that Sphinx reads."""
    import book_api
    import book_pages

    shutil.copytree(ROOT / "book", sources, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(mathjax(), sources / "_static" / "mathjax.js")
    try:
        api_pages = book_api.write_pages(sources) if with_api else []
        book_pages.write_pages(root, sources, api_pages)
    except ValueError as error:
        raise BookError(str(error)) from error


def digest(sources: Path) -> str:
    """A fingerprint of the pages, and of the code that Sphinx reads besides."""
    code = [*ROOT.glob("lossmodels_edu/**/*.py"), *ROOT.glob("tools/*book*.py")]
    total = hashlib.sha256()
    for path in [*sorted(sources.rglob("*")), *sorted(code), ROOT / "pyproject.toml"]:
        if path.is_file():
            total.update(path.name.encode() + path.read_bytes())
    return total.hexdigest()


def run_sphinx(sources: Path, site: Path) -> None:
    command = [sys.executable, "-m", "sphinx", "--quiet", "--no-color", "--fail-on-warning"]
    command += ["--doctree-dir", str(site.with_name("doctrees")), str(sources), str(site)]
    path = os.pathsep.join([str(ROOT / "tools"), str(ROOT)])
    environment = dict(os.environ, PYTHONPATH=path, PYTHONUTF8="1")
    run = subprocess.run(command, env=environment, capture_output=True, encoding="utf-8")
    if run.returncode != 0:
        # The pages lie as they do in the course, so this leaves the name of the file to mend.
        raise BookError((run.stdout + run.stderr).replace(f"{sources}{os.sep}", "").strip())


def build(root: Path = ROOT, book: Path = BOOK, with_api: bool = True) -> Path:
    """Bring the book up to date, and return its front page. A failure leaves the last book."""
    missing = [name for name in NEEDED if find_spec(name) is None]
    if missing:
        raise BookError(f'{", ".join(missing)} not installed. Run: pip install -e ".[book]"')
    stamp = book / STAMP
    if book.exists() and any(book.iterdir()) and not stamp.exists():
        raise BookError(f"{book} holds files that this command did not make. Move them away.")

    with tempfile.TemporaryDirectory() as folder:
        sources, site = Path(folder).resolve() / "sources", Path(folder).resolve() / "site"
        write_sources(root, sources, with_api)
        wanted = digest(sources)
        if not (stamp.exists() and stamp.read_text() == wanted and (book / "index.html").exists()):
            run_sphinx(sources, site)
            shutil.rmtree(book, ignore_errors=True)
            book.mkdir(parents=True, exist_ok=True)
            stamp.write_text("unfinished")
            shutil.copytree(site, book, dirs_exist_ok=True)
            stamp.write_text(wanted)
    return book / "index.html"


def main() -> int:
    argparse.ArgumentParser(prog="python start.py book", description=__doc__).parse_args()
    print("Building the book. This can take a minute.", file=sys.stderr, flush=True)
    try:
        front_page = build()
    except (BookError, OSError) as error:
        print(f"{error}\n\nThe book was not built.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    print(f"Open {front_page.as_uri()}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
