"""What the name of a column says about it."""

import re

from wearmap.errors import ReadError
from wearmap.notes import listed
from wearmap.readers.options import NO_COLUMN

_UNITS = {
    "ns": r"ns|nanos?|nanoseconds?",
    "us": r"us|µs|μs|usecs?|micros?|microseconds?",
    "ms": r"ms|msecs?|millis?|milliseconds?",
    "s": r"s|secs?|seconds?|sekunden?",
    "min": r"mins?|minutes?|minuten",
    "h": r"h|hrs|hours?|stunden?",
    "d": r"days",
}
_TIME = r"time|timestamps?|datetime|stamp|ts|t|date|datum|clock|elapsed|epoch|unix|unixtime|utc"
_TIME += r"|hhmm(?:ss)?|linetime"
_TIME += r"|uptime|zeit|uhrzeit|zeitstempel|temps|heure|tiempo|hora|fecha|tempo|tijd|tid|czas|时间"
_TELLING_UNIT = r"[a-z]*seconds|secs?|millis|micros|nanos|ms|msec|minutes|hours"
_QUALIFIER = r"gmt|local|iso|in|of|since|start|from|rel|relative|abs|absolute|system|sensor|device"
_QUALIFIER += r"|phone|sample|event|session|record|log|logging|raw|posix|excel|serial|offset|\d+"
_CALENDAR = r"year|month|day|weekday|week|hour|minute|second|millisecond|timezone|time zone|tz"
_LABEL = r"(?:.* )?(?:labels?|annotations?|ground ?truth|truth|class|classes)(?: .*)?"
_LABEL += (
    r"|(?:activity|act|context|state) ?(?:id|name|type|code)(?: \d .*)?|context|target|gt|gesture"
)
_MAYBE_LABEL = r"(?:sleep |true )?(?:activity|activities|state|stage|event|condition|task|action"
_MAYBE_LABEL += r"|behaviou?r|category|tag|phase|aktivität|tätigkeit|activité|actividad)"
_NUMBERED = r" ?(?:id|no|nr|number|name|code)?"
_PERSON = r"(?:subject|subj|user|participant|person|patient|wearer|volunteer|proband|individual)"
_PERSON += rf"{_NUMBERED}|id|pid|uid|seqn"
_SESSION = rf"(?:session|trial|recording|device){_NUMBERED}"
_SENSOR = r"(?:sensor|variable|metric|parameter|channel|imu|node) ?(?:type|name|kind|id)?"
_SENSOR += r"|sensor (?:location|position)|body (?:location|part)|placement"
_MAYBE_SENSOR = r"(?:measure(?:ment)?|signal|data|record) ?(?:type|name|kind)?|type|kind|name|key"
_COUNTER = r"(?:row|line|sample|record|packet|frame|seq|sequence) ?"
_COUNTER += (
    r"(?:no|nr|num|number|index|idx|count|counter)?|index|idx|nr|unnamed \d+|index level \d+"
)


def words(name: str) -> str:
    """A name in lower-case words: "activityID" becomes "activity id"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200])
    spaced = re.sub(r"\b(timestamp|time)([mnu]s|secs?)\b", r"\1 \2", spaced.lower())
    return " ".join(re.findall(r"[^\W_]+", spaced))


def time_unit(name: str) -> str | None:
    """The unit of time that a name states."""
    for word in reversed(words(name).split()):
        for unit, spellings in _UNITS.items():
            if re.fullmatch(spellings, word):
                return unit
    return None


def is_time(name: str) -> bool:
    """Whether the name means a time and nothing else, unlike "ground contact time"."""
    spelt = words(name).split()
    known = "|".join((_TIME, _QUALIFIER, *_UNITS.values()))
    telling = any(re.fullmatch(f"{_TIME}|{_TELLING_UNIT}", word) for word in spelt)
    return telling and all(re.fullmatch(known, word) for word in spelt)


def mentions_time(name: str) -> bool:
    """Whether any word of the name means a time."""
    return any(re.fullmatch(_TIME, word) for word in words(name).split()) or is_calendar(name)


def is_calendar(name: str) -> bool:
    """Whether the name is a part of a date or a time, such as "month"."""
    return bool(re.fullmatch(_CALENDAR, words(name)))


def is_label(name: str) -> bool:
    """Whether the name can only mean annotations."""
    return bool(re.fullmatch(_LABEL, words(name)))


def may_be_label(name: str) -> bool:
    """Such as "activity", which is also what an actigraph calls its counts."""
    return bool(re.fullmatch(_MAYBE_LABEL, words(name)))


def is_wearer(name: str) -> bool:
    """Whether a change in this column means another person, session or device."""
    return is_person(name) or bool(re.fullmatch(_SESSION, words(name)))


def is_person(name: str) -> bool:
    """Whether a change in this column means another person."""
    return bool(re.fullmatch(_PERSON, words(name)))


def is_id(name: str) -> bool:
    """Whether the column identifies a person, a session or a thing."""
    return is_wearer(name) or bool({"id", "uuid", "guid", "serial"} & set(words(name).split()))


def is_counter(name: str) -> bool:
    """Whether the name is that of a row or packet number."""
    return name.lower() in ("#", "no.") or bool(re.fullmatch(_COUNTER, words(name)))


def is_axis(name: str) -> bool:
    """Whether this is the third axis of a motion sensor, which suggests a fast recording."""
    return bool(re.search(r"\b(?:acc\w*|gyr\w*|[ag])?z\b", words(name)))


def is_sensor(name: str) -> bool:
    """Whether each row's cell in this column tells which sensor the row comes from."""
    return bool(re.fullmatch(_SENSOR, words(name)))


def may_be_sensor(name: str) -> bool:
    """Such as "type", which may be the type of sensor or the type of activity."""
    return is_sensor(name) or bool(re.fullmatch(_MAYBE_SENSOR, words(name)))


def is_unit(name: str) -> bool:
    """Whether each row's cell in this column is the unit of its reading."""
    return words(name) in ("unit", "units")


def stated_unit(name: str) -> str:
    """The unit in brackets at the end of a name, such as "g" in "x-axis (g)"; else ""."""
    found = re.search(r"\S(\s*)[(\[]([^\s()\[\]]{1,12})[)\]]$", name)
    fits = found and not found[2].isdecimal() and (found[1] or len(found[2]) <= 6)
    return found[2] if found and fits else ""


def resolve(where: str, wanted: str, names: tuple[str, ...], flag: str) -> str | None:
    """The column that a user means by a name or a position from 1. None for "none"."""
    for alike in (wanted.__eq__, lambda name: name.casefold() == wanted.strip().casefold()):
        if found := next(filter(alike, names), None):
            return found
    if wanted.lower() in (NO_COLUMN, ""):
        return None
    if wanted.isdecimal() and len(wanted) < 9 and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise ReadError(f"{where} has no column {wanted!r} ({flag}). It has {listed(names, 40)}.")
