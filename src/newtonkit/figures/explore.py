"""One declaration of an interactive figure, rendered for a live kernel or for a static page."""

import itertools
import json
import os
from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import ipywidgets
from IPython.display import display
from matplotlib.axes import Axes

from newtonkit.figures import markup
from newtonkit.figures.scene import Scene, Slider


def explore(
    draw: Callable[..., str | None], panels: Sequence[Axes], *, caption: str, **controls: Slider
) -> None:
    """Show `panels`, which hold what stays still, with sliders that change the rest.

    `draw(*panels, **values)` adds what moves, and may return a line of text to show beneath. For
    the static site it is called once for every combination of values.
    """
    scene = Scene(draw, panels, controls)
    if os.environ.get("NEWTONKIT_STATIC"):  # set by the book's build
        markup.show(markup.figure(recording(scene), caption))
    else:
        display(widget(scene, caption))


def widget(scene: Scene, caption: str) -> Any:
    picture, readout = ipywidgets.HTML(), ipywidgets.Label()
    sliders = [
        ipywidgets.SelectionSlider(
            options=control.texts,
            index=control.position,
            description=control.label,
            style={"description_width": "initial"},
            layout={"width": "min(100%, 32em)"},
        )
        for control in scene.controls.values()
    ]

    def redraw(change: object = None) -> None:
        frame = scene.frame([slider.index for slider in sliders])
        picture.value, readout.value = scene.picture(frame), frame.readout

    for slider in sliders:
        slider.observe(redraw, "index")
    redraw()
    return ipywidgets.VBox([picture, *sliders, readout, ipywidgets.HTML(escape(caption))])


def recording(scene: Scene) -> str:
    """Return HTML that holds every frame, for `explore.js` to switch between."""
    controls = scene.controls.values()
    shapes: dict[str, int] = {}  # a fragment that several frames share is stored once
    frames = []
    for positions in itertools.product(*(range(len(control.values)) for control in controls)):
        frame = scene.frame(positions)
        layers = [[shapes.setdefault(f, len(shapes)) for f in panel] for panel in frame.fragments]
        frames.append({"layers": layers, "readout": frame.readout})
    data = {"texts": [control.texts for control in controls], "shapes": [*shapes], "frames": frames}
    # Inside a script element only these two sequences mean anything to HTML.
    stored = json.dumps(data, separators=(",", ":")).replace("</", r"<\/").replace("<!", r"\u003c!")
    first = scene.frame([control.position for control in controls])
    return (
        f'<div class="nk-explore">{scene.picture(first)}'
        f'<div class="nk-controls">{"".join(map(range_input, controls))}</div>'
        f'<p class="nk-readout" aria-live="polite">{escape(first.readout)}</p>'
        f'<script type="application/json">{stored}</script></div>'
    )


def range_input(control: Slider) -> str:
    return (
        f"<label><span>{escape(control.label)}</span>"
        f'<input type="range" min="0" max="{len(control.values) - 1}" value="{control.position}">'
        f'<span class="nk-value" aria-hidden="true">{control.texts[control.position]}</span>'
        "</label>"
    )
