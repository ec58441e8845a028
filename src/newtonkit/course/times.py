"""Times as people write them, and as the gradebook holds them: in UTC, with no zone attached."""

import math
import re
from datetime import UTC, datetime, timedelta, tzinfo
from difflib import get_close_matches
from pathlib import Path
from zoneinfo import ZoneInfo, available_timezones

from nbgrader import utils

from newtonkit.course.errors import CourseError
from newtonkit.course.files import decode

TIMESTAMP = "timestamp.txt"


def zone_named(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        example, *_ = [*get_close_matches(name, available_timezones()), "America/New_York"]
        raise CourseError(f"There is no time zone {name!r}. Name one like {example}.") from None


def in_utc(time: datetime, zone: tzinfo | None) -> datetime:
    return time.replace(tzinfo=time.tzinfo or zone or UTC).astimezone(UTC).replace(tzinfo=None)


def on_clocks(time: datetime, zone: tzinfo | None) -> datetime:
    return time.replace(tzinfo=UTC).astimezone(zone or UTC).replace(tzinfo=None, fold=0)


def clocks_between(start: datetime, end: datetime, zone: tzinfo | None) -> timedelta:
    """Return how far the clocks of this zone move between two times."""
    return on_clocks(end, zone) - on_clocks(start, zone)


def time_taken(start: datetime, span: timedelta, zone: tzinfo | None) -> timedelta:
    """Return how long the clocks of this zone take to move by `span`."""
    return in_utc(on_clocks(start, zone) + span, zone) - start if span else span


def shown(time: datetime, zone: tzinfo | None) -> str:
    return f"{time.replace(tzinfo=UTC).astimezone(zone or UTC):%Y-%m-%d %H:%M %Z}"


def read_due(text: str, zone: tzinfo | None) -> datetime:
    try:
        time = datetime.fromisoformat(re.sub(r" ?UTC$", "Z", text.strip()))
    except ValueError:
        time = None
    if time is None or ":" not in text:
        raise CourseError(f"The due time {text!r} should be written like '2027-03-05 23:59'.")
    if not time.tzinfo and not zone:
        raise CourseError("Say whose clocks the due time is on, as in --timezone Europe/Paris.")
    if in_utc(time, zone) != in_utc(time.replace(fold=1), zone):
        raise CourseError(f"The clocks in {zone} skip or repeat {text}. Choose another time.")
    return in_utc(time, zone)


def read_time(text: str, zone: tzinfo | None) -> datetime:
    """Read a time of handing in. One that names no zone is on the course's clocks."""
    try:
        return in_utc(datetime.fromisoformat(text), zone)
    except ValueError:
        # nbgrader would drop a last word that it does not know, such as "PM".
        named = re.fullmatch(r"\d{4}-\d\d-\d\d \S+ (\S+)", text)
        if not named or not (named[1] == "UTC" or named[1] in available_timezones()):
            raise
        time: datetime = utils.parse_utc(text)
        return time


def handed_in(folder: Path, zone: tzinfo | None) -> datetime | None:
    if not (path := folder / TIMESTAMP).is_file():
        return None
    try:
        return read_time(decode(path.read_bytes())[0].strip(), zone)
    except (ValueError, OverflowError):
        raise CourseError(f"{TIMESTAMP} should hold a time like 2027-03-05 23:59.") from None


def duration(span: timedelta) -> str:
    minutes = math.ceil(span.total_seconds() / 60)
    parts = {"d": minutes // 1440, "h": minutes // 60 % 24, "min": minutes % 60}
    return " ".join(f"{count} {unit}" for unit, count in parts.items() if count)
