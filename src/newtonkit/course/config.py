"""The nbgrader settings that `newtonkit` and `nbgrader_config.py` share."""

import os
from importlib import metadata
from pathlib import Path

import zmq
from jupyter_client.manager import KernelManager
from nbgrader.converters import Autograde, GenerateAssignment
from nbgrader.preprocessors import ClearSolutions, SaveAutoGrades
from traitlets.config import Config

from newtonkit.course.credit import CreditFollowThrough
from newtonkit.course.policy import LatePolicy
from newtonkit.course.stubs import ClearModelAnswers, LeaveBlanks, RunPastFailures


def find_alembic() -> None:
    """nbgrader runs `alembic` to create a gradebook, and it is on PATH only after `activate`."""
    path = os.get_exec_path()
    for file in metadata.files("alembic") or []:
        if file.name in ("alembic", "alembic.exe"):
            folder = str(Path(file.locate()).resolve().parent)
            if folder not in path:
                os.environ["PATH"] = os.pathsep.join([folder, *path])


def configure(c: Config) -> None:
    """Point nbgrader at this layout, and have it write and mark notebooks as we do."""
    find_alembic()
    c.CourseDirectory.source_directory = "solutions"
    c.CourseDirectory.release_directory = "exercises"
    c.CourseDirectory.ignore = [".*", "*.pyc", "__pycache__", "feedback"]
    stock = GenerateAssignment.preprocessors.default()
    steps = [LeaveBlanks if step is ClearSolutions else step for step in stock]
    c.GenerateAssignment.preprocessors = [*steps, RunPastFailures, ClearModelAnswers]
    steps = [*Autograde.autograde_preprocessors.default()]
    steps.insert(steps.index(SaveAutoGrades), CreditFollowThrough)
    c.Autograde.autograde_preprocessors = steps
    c.AssignLatePenalties.plugin_class = LatePolicy
    # Where kernels can encrypt their sockets, they print a warning unless they are asked to.
    if hasattr(KernelManager, "transport_encryption") and zmq.has("curve"):
        c.KernelManager.transport_encryption = "auto"
