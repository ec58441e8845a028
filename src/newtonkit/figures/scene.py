"""What an interactive figure is: fixed panels, controls, and a function that draws what moves."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from newtonkit.figures import markup, svg


class Slider:
    """A choice among `values`, which begins at the one nearest to `start`."""

    def __init__(self, label: str, values: ArrayLike, *, start: float | None = None) -> None:
        steps = np.asarray(values)
        if steps.ndim != 1 or len(steps) < 2:
            raise ValueError(f"values must list two or more numbers, got shape {steps.shape}")
        self.label = label
        self.values: list[float] = steps.tolist()
        self.texts = [f"{round(value, 12) + 0:g}" for value in self.values]
        self.position = 0 if start is None else int(np.abs(steps - start).argmin())


@dataclass(frozen=True)
class Frame:
    """The SVG fragments to lay over each panel, and a line of text to go with them."""

    fragments: list[list[str]]
    readout: str


class Scene:
    def __init__(
        self,
        draw: Callable[..., str | None],
        panels: Sequence[Axes],
        controls: Mapping[str, Slider],
    ) -> None:
        self.draw, self.panels, self.controls = draw, panels, controls
        self.backgrounds = [markup.image(axes) for axes in panels]
        for axes in panels:  # what moves must not move the axes from under it
            axes.set_autoscale_on(False)

    def frame(self, positions: Sequence[int]) -> Frame:
        """Draw with the controls at these positions, and leave the panels as they were."""
        settings = zip(self.controls.items(), positions, strict=True)
        fixed = {artist for axes in self.panels for artist in axes.get_children()}
        readout = self.draw(*self.panels, **{name: s.values[i] for (name, s), i in settings})
        fragments = []
        for axes in self.panels:
            moving = [artist for artist in axes.get_children() if artist not in fixed]
            moving.sort(key=lambda artist: artist.get_zorder())
            fragments.append([svg.fragment(artist, axes) for artist in moving])
            for artist in moving:
                artist.remove()
            axes.set_prop_cycle(None)
        return Frame(fragments, readout or "")

    def picture(self, frame: Frame) -> str:
        layers = zip(self.panels, self.backgrounds, frame.fragments, strict=True)
        return markup.row(back + svg.overlay(axes, "".join(front)) for axes, back, front in layers)
