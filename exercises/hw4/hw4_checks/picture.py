"""Draw the crane as the student's own code moves it."""

from typing import Any

import numpy as np

from newtonkit.checks import Array, StudentFunction, unless_unanswered

from .crane import CABLE, STEP, dynamics, motion


def draw_crane(
    final_state_map: Any, least_effort: Any, gentlest: Any, *, metres: float, seconds: float
) -> None:
    """Plan a move from rest to rest with each planner that is written, and show it."""
    (F, G), N = dynamics(), round(seconds / STEP)
    start, goal = np.zeros(4), np.array([metres, 0.0, 0.0, 0.0])
    plans = {}
    for name, planner in {"least_effort": least_effort, "gentlest": gentlest}.items():
        with unless_unanswered(name):
            C = StudentFunction("final_state_map", final_state_map)(F=F, G=G, N=N).array((4, N))
            call = StudentFunction(name, planner)(F=F, C=C, start=start, goal=goal)
            plans[name] = call.array((N,))
    if plans:
        draw_plans(plans, metres)


def draw_plans(plans: dict[str, Array], metres: float) -> None:
    # Matplotlib is slow to load, and no check needs it.
    from newtonkit.figures import BLUE, GREY, ORANGE, display_panels, panel

    inputs = panel("time (s)", "trolley's acceleration (m/s²)", alt="The inputs against time.")
    scenes = []
    for (name, u), colour in zip(plans.items(), [BLUE, ORANGE], strict=False):
        inputs.stairs(u, STEP * np.arange(len(u) + 1), color=colour, linewidth=2, label=name)
        trolley, angle = motion(u)
        across, up = trolley + CABLE * np.sin(angle), -CABLE * np.cos(angle)
        scene = panel(
            "position (m)",
            "height (m)",
            title=f"{name}: swings up to {np.degrees(np.abs(angle).max()):.0f}°",
            height=2.6,
            aspect="equal",
            alt=f"The cable and its load as {name} moves them.",
        )
        scene.axhline(0, color=GREY)
        scene.plot([trolley[::5], across[::5]], [0 * up[::5], up[::5]], color=GREY, linewidth=1)
        scene.plot(across[::5], up[::5], "o", color=colour)
        scene.plot(metres, -CABLE, "o", color="black", fillstyle="none", markersize=13)
        scenes.append(scene)
    inputs.legend()
    display_panels(*scenes, inputs)
