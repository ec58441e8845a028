"""Settings for stock nbgrader and formgrader. `newtonkit` reads this file too."""

from newtonkit.course.config import configure

c = get_config()  # noqa: F821
configure(c)
