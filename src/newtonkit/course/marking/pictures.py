"""Bring every picture in a text cell to the marker, as an attachment that a browser can show.

An attachment is drawn in an `<img>`, where even an SVG file can run no script.
"""

import binascii
import html
import io
import re
from base64 import b64decode, b64encode
from collections.abc import Callable
from pathlib import PurePosixPath
from urllib.parse import unquote, unquote_to_bytes

from nbformat import NotebookNode
from PIL import Image

SVG, TIFF = "image/svg+xml", "image/tiff"
TYPES = {f".{kind}": f"image/{kind}" for kind in ("png", "jpeg", "gif", "webp", "bmp", "avif")}
TYPES |= {".jpg": "image/jpeg", ".svg": SVG, ".tif": TIFF, ".tiff": TIFF}
ALT = r"!\[(?P<alt>(?:[^\[\]]|\[[^\[\]]{0,99}\]){0,500}+)\]"
INLINE = re.compile(rf"{ALT}\((?P<target>(?:[^()]++|\([^()]*+\))*+)\)")
BY_LABEL = re.compile(rf"{ALT}(?:\[(?P<label>[^\[\]]{{0,99}})\])?(?!\()")
LABEL = re.compile(r"(?m)^ {0,3}\[([^\[\]]{1,99})\]:[ \t]*+(.++)$")
TAG = re.compile(r"""(?i)<img\b(?:[^<>"']++|"[^"]*+"|'[^']*+')*+>""")
SOURCE = re.compile(r"""(?i)\ssrc\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+))""")
TITLE = re.compile(r"""\s(?:"[^"]*"|'[^']*')$""")

# Returns the content of a file beside the notebook, if there is one of that name.
Beside = Callable[[str], bytes | None]


def shown(kind: str, content: bytes) -> dict[str, str]:
    """Return a picture as a notebook stores it, or nothing if no browser would show it."""
    if kind == TIFF:  # which is what macOS pastes
        try:
            picture = Image.open(io.BytesIO(content), formats=["TIFF"])
            picture.convert("RGBA").save(converted := io.BytesIO(), "PNG")
        except (OSError, ValueError, Image.DecompressionBombError):
            return {}
        kind, content = "image/png", converted.getvalue()
    return {kind: b64encode(content).decode()} if kind in TYPES.values() and content else {}


def first_picture(bundle: object) -> dict[str, str]:
    """Return the first picture that can be shown of an attachment's or an output's forms."""
    for kind, data in bundle.items() if isinstance(bundle, dict) else []:
        text = "".join(map(str, data)) if isinstance(data, list) else str(data)
        kind = kind.lower().replace("image/jpg", "image/jpeg")
        try:
            content = (
                text.encode(errors="replace") if kind == SVG and "<" in text else b64decode(text)
            )
        except (binascii.Error, ValueError):
            continue
        if picture := shown(kind, content):
            return picture
    return {}


class Gallery:
    """Rewrites one cell. `lost` names the pictures that it refers to, and that cannot be shown."""

    def __init__(self, cell: NotebookNode, beside: Beside) -> None:
        self.pasted, self.beside = cell.attachments, beside
        self.names: dict[str, str] = {}
        self.attachments: dict[str, dict[str, str]] = {}
        self.lost: list[str] = []
        labels = {label.casefold(): target for label, target in LABEL.findall(cell.source)}
        used = set()

        def by_label(found: re.Match[str]) -> str:
            if (label := (found["label"] or found["alt"]).casefold()) not in labels:
                return found[0]
            used.add(label)
            return f"![{found['alt']}]({labels[label]})"

        text = BY_LABEL.sub(by_label, cell.source)
        text = LABEL.sub(lambda found: "" if found[1].casefold() in used else found[0], text)
        text = INLINE.sub(lambda found: self.picture(found["target"], found["alt"]), text)
        text = TAG.sub(self.from_tag, text)
        # formgrader fails on any attachment that is not there.
        ours = "|".join(rf"{name}\)" for name in self.attachments) or "(?!)"
        cell.source = re.sub(rf"attachment:(?!{ours})", "attachment: ", text)
        cell.attachments = self.attachments

    def from_tag(self, found: re.Match[str]) -> str:
        if not (source := SOURCE.search(found[0])):
            return found[0]
        # Markdown is not read in a block of HTML, which an empty line ends.
        return f"\n\n{self.picture(html.unescape(''.join(source.groups(''))), '')}\n\n"

    def picture(self, target: str, alt: str) -> str:
        target = TITLE.sub("", target.strip()).strip().removeprefix("<").removesuffix(">")
        if target.startswith(("http:", "https:")):
            return f"![{alt}]({target})"
        if target not in self.names:
            if not (picture := self.find(target)):
                self.lost.append(
                    name := re.sub(r"[^\w .-]", " ", target.removeprefix("attachment:")[:60])
                )
                return (
                    f"*(The picture {name.strip()} is missing, or of a kind that cannot be shown.)*"
                )
            self.names[target] = f"picture-{len(self.names) + 1}"
            self.attachments[self.names[target]] = picture
        return f"![{alt}](attachment:{self.names[target]})"

    def find(self, target: str) -> dict[str, str]:
        if inline := re.match(r"data:([^;,]*)([^,]*),", target):
            data = target[inline.end() :]
            if "base64" in inline[2]:
                return first_picture({inline[1]: data})
            return shown(inline[1], unquote_to_bytes(data.encode(errors="replace")))
        for name in (target, unquote(target), unquote(re.split("[?#]", target)[0])):
            if name.startswith("attachment:"):
                picture = first_picture(self.pasted.get(name.removeprefix("attachment:")))
            else:
                path = PurePosixPath(name.replace("\\", "/"))
                picture = shown(TYPES.get(path.suffix.lower(), ""), self.beside(str(path)) or b"")
            if picture:
                return picture
        return {}
