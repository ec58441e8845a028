"""Draw the arm, and how its hand can move, from the student's own code."""

from typing import Any

import numpy as np

from newtonkit.checks import StudentFunction, unless_unanswered


def draw_arm(hand: Any, arm_jacobian: Any, *, lengths: Any, poses: Any) -> None:
    """For each pose, show the hand's velocities when the joints' rates have length 0.25."""
    from newtonkit.figures import BLUE, GREY, display_panels, panel  # slow, and no check needs it

    lengths, turn = np.array(lengths, dtype=float), np.linspace(0, 2 * np.pi, 60)
    rates = 0.25 * np.array([np.cos(turn), np.sin(turn)])
    scene = panel(
        "across (m)",
        "up (m)",
        aspect="equal",
        height=4,
        alt="The arm, with an ellipse at its hand.",
    )
    with unless_unanswered("the arm"):
        for angles in np.array(poses, dtype=float):
            at, elbow = (
                StudentFunction("hand", hand)(angles=angles, lengths=links).array((2,))
                for links in (lengths, lengths * [1, 0])
            )
            call = StudentFunction("arm_jacobian", arm_jacobian)(angles=angles, lengths=lengths)
            scene.plot([0, elbow[0], at[0]], [0, elbow[1], at[1]], "o-", color=GREY)
            scene.plot(*(at[:, None] + call.array((2, 2)) @ rates), color=BLUE)
        caption = "Each ellipse is where joint rates of size 0.25 rad/s would take the hand in 1 s"
        display_panels(scene, caption=f"{caption}, if its velocity held.")
