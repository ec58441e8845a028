"""Plots, and the interactive figure."""

from newtonkit.figures.explore import explore
from newtonkit.figures.markup import display_panels
from newtonkit.figures.scene import Slider
from newtonkit.figures.style import BLUE, GREEN, GREY, ORANGE, PURPLE, panel

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "ORANGE",
    "PURPLE",
    "Slider",
    "display_panels",
    "explore",
    "panel",
]
