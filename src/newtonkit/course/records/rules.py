"""How an assignment's notebooks are run, from the course's settings and nbgrader's own."""

import re
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from nbgrader.converters import Autograde
from nbgrader.coursedir import CourseDirectory
from nbgrader.preprocessors import Execute, IgnorePattern, LimitOutput
from traitlets import TraitError
from traitlets.config import Config

from newtonkit.course.credit import CreditFollowThrough
from newtonkit.course.errors import CourseError
from newtonkit.course.records.course import CONFIG_FILE
from newtonkit.course.running.limits import Limits

METADATA = "newtonkit"  # the key under which a handout tells `check` of any unusual rule
NO_TIMEOUT = 3600  # where nbgrader would wait for ever, a cell gets this many seconds
CELLS_A_NOTEBOOK = 60  # nbgrader does not limit a notebook, so this many cells may time out in one
EXECUTE = ["NotebookClient", "ExecutePreprocessor", "Execute"]  # a later one has the last word
# Settings that could change a mark, and have no counterpart here. Each may only have its default.
UNSUPPORTED = {
    Execute: ["enabled", "timeout_func", "allow_errors", "error_on_timeout", "kernel_name"],
    Autograde: ["sanitize_preprocessors", "autograde_preprocessors", "pre_convert_hook"],
    CourseDirectory: ["directory_structure", "notebook_id"],
}
HARMLESS_ARGUMENT = re.compile(r"--(HistoryManager|InlineBackend)\.|--matplotlib=inline")


@dataclass(frozen=True)
class Rules:
    """If a notebook `is_whole`, its tests run in the student's process, and otherwise apart."""

    is_whole: bool
    limits: Limits
    skip_tag: str
    ignored_stderr: str
    max_lines: int

    @classmethod
    def of(cls, config: Config, *, is_whole: bool) -> Self:
        """A `Limits` setting holds over nbgrader's timeout, and that over any default."""
        config = as_autograde_sees_it(config)
        try:
            execute, ignore = Execute(config=config), IgnorePattern(config=config)
            lines = LimitOutput(config=config)
            re.compile(ignore.pattern)
        except (TraitError, re.error) as error:
            raise CourseError(f"{CONFIG_FILE} has a wrong setting: {error}") from None
        limits = Limits()
        if is_whole or any("timeout" in config.get(section, {}) for section in EXECUTE):
            seconds = execute.timeout if (execute.timeout or 0) > 0 else NO_TIMEOUT
            whole = max(limits.notebook_seconds, CELLS_A_NOTEBOOK * seconds)
            limits = Limits(cell_seconds=seconds, test_seconds=seconds, notebook_seconds=whole)
        return cls(
            is_whole,
            replace(limits, **config.get("Limits", {})),
            execute.skip_cells_with_tag,
            ignore.pattern if ignore.enabled else "",
            lines.max_lines if lines.enabled else -1,
        )

    def unusual(self, *, seems_whole: bool) -> dict[str, Any]:
        """Return what differs from the rules that would be assumed from the handout alone."""
        usual = asdict(self.of(Config(), is_whole=seems_whole))
        return {name: value for name, value in asdict(self).items() if value != usual[name]}

    @classmethod
    def from_handout(cls, metadata: dict[str, Any], *, seems_whole: bool) -> Self:
        usual = cls.of(Config(), is_whole=seems_whole)
        try:
            told = {**metadata.get(METADATA, {})}
            told["limits"] = Limits(**told.get("limits", asdict(usual.limits)))
            return replace(usual, **told)
        except TypeError:  # it is from a later release, or has been edited
            return usual

    @property
    def way(self) -> str:
        if self.is_whole:
            return (
                "It is graded whole, as nbgrader would: the tests run in the student's confined "
                "process. That does not keep a student's code from tampering with the tests, or "
                "from reading the hidden ones as they run."
            )
        return (
            "It uses newtonkit.checks, so its tests run in a separate judge, where a student's "
            "code cannot tamper with them. That does not keep an answer from seeing the hidden "
            "inputs that it is called on, and a test gets only copies of the student's values."
        )


def as_autograde_sees_it(config: Config) -> Config:
    """Apply settings such as `c.Autograde.Execute.timeout`."""
    merged = Config()
    for layer in (config, config.get("Autograde", {})):
        for name, section in layer.items():
            if isinstance(section, Config):
                merged[name] = Config({**merged.get(name, {}), **section})
    return merged


def unsupported(config: Config) -> list[str]:
    """Name each of nbgrader's settings that grading would get wrong."""
    config, found = as_autograde_sees_it(config), []
    for kind, names in UNSUPPORTED.items():
        for section in (parent.__name__ for parent in kind.__mro__):
            for name in {*names} & config.get(section, {}).keys():
                value, default = config[section][name], getattr(kind, name).default()
                if name == "autograde_preprocessors":
                    value = [step for step in value if step is not CreditFollowThrough]
                if value != default and (name, value) != ("kernel_name", "python3"):
                    found.append(f"{section}.{name}")
    for section in EXECUTE:
        arguments = config.get(section, {}).get("extra_arguments", [])
        if not isinstance(arguments, list) or not all(map(HARMLESS_ARGUMENT.match, arguments)):
            found.append(f"{section}.extra_arguments")
    if config.get("OverwriteCells", {}).get("enabled") is False:
        found.append("OverwriteCells.enabled")
    return [f"{CONFIG_FILE} sets {name}, which is not supported." for name in sorted(found)]
