"""The book's listings, as a reader who pastes them into an empty notebook has them."""

import re

import numpy as np
from repository import ROOT

from newtonkit.course.book.listing import listing


def pages_in_order():
    contents = (ROOT / "book/_toc.yml").read_text(encoding="utf-8")
    return [ROOT / f"book/{name}.md" for name in re.findall(r"(?:root|file): (\w+)", contents)]


def listed_names():
    text = "\n".join(page.read_text(encoding="utf-8") for page in pages_in_order())
    return re.findall(r"```\{listing\} (\S+)", text)


def pasted_up_to(last):
    """The names in a notebook that holds NumPy, and every listing as far as this one."""
    names = {"np": np}
    for name in listed_names():
        exec(listing(name), names)
        if name.endswith(f".{last}"):
            return names
    raise LookupError(f"The book does not print {last}.")
