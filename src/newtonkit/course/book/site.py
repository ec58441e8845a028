"""Build the book with Jupyter Book, and serve it on this machine."""

import re
import shutil
import subprocess
import sys
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from newtonkit.course.errors import CourseError

JUPYTER_BOOK = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]


def build(root: Path) -> Path:
    """Run the chapters and write the site, with warnings as errors. Return its first page."""
    root = root.resolve()
    if not (root / "book" / "_toc.yml").exists() or not (root / "_config.yml").exists():
        raise CourseError(f"There is no book in {root}. `newtonkit start DIR` lays one out.")
    options = ["--config", "_config.yml", "--path-output", ".", "-W", "-n", "--keep-going"]
    run = subprocess.run(
        [*JUPYTER_BOOK, "build", "book", *options],
        cwd=root,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        check=False,
    )
    log = root / "_build" / "book.log"
    log.parent.mkdir(exist_ok=True)
    log.write_bytes(run.stdout)
    if run.returncode:
        # Sphinx would not read an unchanged page again, and the next build would pass in silence.
        shutil.rmtree(root / "_build" / ".doctrees", ignore_errors=True)
        reasons = complaints(run.stdout.decode(errors="replace"))
        raise CourseError("\n  ".join([f"The book did not build (see {log}):", *reasons]))
    return root / "_build" / "html" / "index.html"


def complaints(log: str) -> list[str]:
    lines = re.sub(r"\x1b\[[0-9;]*m", "", log).strip().splitlines()
    warnings = [line for line in lines if re.search(r"\b(WARNING|ERROR|CRITICAL):", line)]
    errors = [line for line in lines if re.match(r"[\w.]*(Error|Failed): \S", line)]
    return list(dict.fromkeys(warnings + errors)) or lines[-1:]


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: Any) -> None:
        """Keep the terminal for the address."""


def server(folder: Path, port: int = 8000) -> ThreadingHTTPServer:
    """Return a server on the loopback address, on another port if this one is taken."""
    handler = partial(QuietHandler, directory=str(folder))
    try:
        return ThreadingHTTPServer(("127.0.0.1", port), handler)
    except OSError:
        return ThreadingHTTPServer(("127.0.0.1", 0), handler)
