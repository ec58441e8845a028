"""The nbgrader settings that `newtonkit` and `nbgrader_config.py` share."""

import zmq
from jupyter_client.manager import KernelManager
from nbgrader.converters import GenerateAssignment
from nbgrader.preprocessors import ClearSolutions
from traitlets.config import Config

from newtonkit.course.stubs import LeaveBlanks, RunPastFailures


def configure(c: Config) -> None:
    """Point nbgrader at this layout, and have it write the same student's version as we do."""
    c.CourseDirectory.source_directory = "solutions"
    c.CourseDirectory.release_directory = "exercises"
    c.CourseDirectory.ignore = [".*", "*.pyc", "__pycache__", "feedback"]
    stock = GenerateAssignment.preprocessors.default()
    steps = [LeaveBlanks if step is ClearSolutions else step for step in stock]
    c.GenerateAssignment.preprocessors = [*steps, RunPastFailures]
    # Where kernels can encrypt their sockets, they print a warning unless they are asked to.
    if hasattr(KernelManager, "transport_encryption") and zmq.has("curve"):
        c.KernelManager.transport_encryption = "auto"
