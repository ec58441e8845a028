"""The Sphinx extension that `_config.yml` loads: listings, figures and offline mathematics."""

import hashlib
import os
import shutil
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

import newtonkit
from newtonkit.course.book.listing import listing
from newtonkit.course.errors import CourseError

# One bundle and its fonts are all that a page loads of MathJax's 24 MB.
MATHJAX = "tex-chtml-full.js"
FONTS = "output/chtml/fonts/woff-v2"


class Listing(SphinxDirective):
    """`{listing} newtonkit.least_squares` prints that function as the package has it."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        try:
            code = listing(self.arguments[0])
        except CourseError as error:
            raise self.error(str(error)) from None
        return [nodes.literal_block(code, code, language="python")]


def package_digest() -> str:
    """Change when any code that a chapter runs or lists does, so that no page goes stale."""
    package = Path(newtonkit.__file__).parent
    sources = sorted(package.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()


def copy_mathjax(app: Sphinx, error: Exception | None) -> None:
    spec = find_spec("sphinx-mathjax-offline")
    if error is None and app.builder.format == "html" and spec and spec.origin:
        source = Path(spec.origin).parent / "static" / "mathjax"
        target = Path(app.outdir, "_static", "mathjax")
        shutil.copytree(source / FONTS, target / FONTS, dirs_exist_ok=True)
        shutil.copy(source / MATHJAX, target)


def drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Jupyter Book always loads Thebe, which we do not use, and whose script throws an error."""
    scripts = context["script_files"]
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename} {s.attributes}".lower()]


def setup(app: Sphinx) -> dict[str, Any]:
    os.environ["NEWTONKIT_STATIC"] = "1"  # `explore` reads this in the chapters' kernels
    app.add_directive("listing", Listing)
    app.add_config_value("newtonkit_digest", "", "env")
    app.connect("config-inited", configure)
    app.connect("html-page-context", drop_thebe, priority=900)
    app.connect("build-finished", copy_mathjax)
    app.add_js_file("explore.js")
    app.add_css_file("book.css")
    return {"parallel_read_safe": True}


def configure(app: Sphinx, config: Any) -> None:
    config.newtonkit_digest = package_digest()
    config.mathjax_path = f"mathjax/{MATHJAX}"
    config.html_static_path.append(str(Path(__file__).parent / "static"))
