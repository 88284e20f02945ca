"""From YAML text to plain data, with the line of every key.

A library parses; the data is built here from its events. That way no tag can construct an
object, dates stay text, and the limits on nesting and aliases hold before any memory is spent.
"""

import re
import warnings
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from owsim.errors import InputError, InputWarning
from owsim.files.bundled import is_bundled
from owsim.files.names import KeyPath
from owsim.files.yaml_text.limits import within_limits

TAG = "tag:yaml.org,2002:"
_PLAIN_TAGS = {
    None,
    "!",
    *(TAG + t for t in ("str", "int", "float", "bool", "null", "map", "seq")),
}
_WORDS: dict[str, object] = {
    **dict.fromkeys(["", "~", "null", "Null", "NULL"]),
    **dict.fromkeys(["true", "True", "TRUE"], True),
    **dict.fromkeys(["false", "False", "FALSE"], False),
}
_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_INTEGER = re.compile(rf"[-+]?{_DIGITS}")
_OTHER_BASE = re.compile(r"0x[0-9a-fA-F]+|0o[0-7]+")
_FLOAT = re.compile(rf"[-+]?(?:\.[0-9]+|{_DIGITS}(?:\.[0-9]*)?)(?:[eE][-+]?[0-9]+)?")
_NOT_FINITE = re.compile(r"[-+]?\.(?:inf|nan)", re.IGNORECASE)
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{2}0")
_OFTEN_IN_THOUSANDS = re.compile(r"cost|day_rate|salary|^fee_|power_kw")
_LONGEST_NUMBER = 100
_LONG_TEXT = 20_000  # characters
_PASTED_INDENT = re.compile(r"^[ \xa0]*\xa0[ \xa0]*|(?<=[:,-])\xa0", re.MULTILINE)


@dataclass(frozen=True)
class Include:
    """What `!include name` stands for, in formats that have that tag."""

    name: str


def parse_yaml(
    text: str, path: Path | None, includes: bool = False
) -> tuple[Any, dict[KeyPath, int]]:
    """The data, and the line of each key. With `includes`, a value may be an `Include`."""
    text = _PASTED_INDENT.sub(lambda found: " " * len(found[0]), text)
    text = re.sub(r"(?<![ \t])[ \t]+$", "", text, flags=re.MULTILINE)
    try:
        events = _bundled_events(text, path) if path and is_bundled(path) else _events(text, path)
        builder = _Builder(iter(events), path, includes)
        return builder.document(), builder.lines
    except InputError:
        raise
    except (YAMLError, ValueError, AssertionError, OverflowError, IndexError) as error:
        raise _syntax_error(error, text, path) from None


@lru_cache(maxsize=32)  # most scenarios begin from the same few files
def _bundled_events(text: str, path: Path) -> Iterable[Any]:
    return tuple(_events(text, path, quickly=True))


def _events(text: str, path: Path | None, quickly: bool = False) -> Iterable[Any]:
    """libyaml is some thirty times as fast as ruamel, but lacks a few forms of YAML 1.2."""
    if quickly or len(text) > _LONG_TEXT:
        import yaml

        loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
        with suppress(yaml.YAMLError):
            deque(within_limits(iter(loader(text).get_event, None), path), maxlen=0)
            return iter(loader(text).get_event, None)
    return list(within_limits(YAML(typ="safe", pure=True).parse(text), path))


def _is(event: Any, kind: str) -> bool:
    """The two parsers have their own classes of event, with the same names."""
    return type(event).__name__ == f"{kind}Event"


def _syntax_error(error: Exception, text: str, path: Path | None) -> InputError:
    problem = str(getattr(error, "problem", None) or error).partition("\n")[0]
    mark = getattr(error, "problem_mark", None)
    opened = getattr(error, "context_mark", None)
    context = getattr(error, "context", None) or ""
    if opened and ("simple key" in context or "quoted" in context):
        mark = opened
    index = mark.line if mark else text.count("\n", 0, getattr(error, "position", 0))
    line = "".join(text.split("\n")[index : index + 1])
    remedy = "Check the indentation, colons, quotes and brackets here and on the line above."
    if "\t" in line:
        problem, remedy = "the line has a tab", "Use spaces in place of tabs."
    elif opened and "flow" in context:
        remedy = f"Check the commas, and that the bracket on line {opened.line + 1} is closed."
    return InputError(
        f"this is not valid YAML: {problem}",
        file=path,
        line=index + 1,
        value=line.strip() or None,
        remedy=remedy,
    )


def plain_scalar(text: str) -> object:
    """The meaning of unquoted text in YAML 1.2, where `no` and `07:00` are text."""
    if text in _WORDS:
        return _WORDS[text]
    if len(text) > _LONGEST_NUMBER:
        return text
    if _INTEGER.fullmatch(text):
        return int(text)
    if _OTHER_BASE.fullmatch(text):
        return int(text, 0)
    if _FLOAT.fullmatch(text):
        return float(text)
    return float(text.replace(".", "")) if _NOT_FINITE.fullmatch(text) else text


class _Builder:
    """Turns the parser's events into plain data. An alias becomes a copy of what it names."""

    def __init__(self, stream: Iterator[Any], path: Path | None, includes: bool) -> None:
        self.stream = stream
        self.includes = includes
        self.path = path
        self.lines: dict[KeyPath, int] = {}
        self.anchors: dict[str, tuple[Any, KeyPath]] = {}

    def document(self) -> Any:
        documents: list[Any] = []
        for event in self.stream:
            if _is(event, "DocumentStart"):
                content = self._value(next(self.stream), ())
                if content is not None and documents:
                    raise self._error(event, (), "a second document begins", "Remove the `---`.")
                documents += [] if content is None else [content]
        return documents[0] if documents else None

    def _value(self, event: Any, keys: KeyPath) -> Any:
        if _is(event, "Alias"):
            if event.anchor not in self.anchors:
                problem = f"*{event.anchor} is an alias, but no finished anchor above has that name"
                raise self._error(event, keys, problem, "Define it first, or put it in quotes.")
            return self._copy(*self.anchors[event.anchor], keys)
        is_include = self.includes and event.tag == "!include" and _is(event, "Scalar")
        if event.tag not in _PLAIN_TAGS and not is_include:
            problem = f"the tag {event.tag} is not allowed"
            raise self._error(event, keys, problem, "Remove it, or put the text in quotes.")
        value: Any
        if is_include:
            value = Include(event.value)
        elif _is(event, "MappingStart"):
            value = self._mapping(keys)
        elif _is(event, "SequenceStart"):
            value = self._list(keys)
        else:
            value = self._scalar(event, keys)
        if event.anchor:
            self.anchors[event.anchor] = (value, keys)
        return value

    def _scalar(self, event: Any, keys: KeyPath) -> object:
        if re.search("[\x00\ud800-\udfff]", event.value):
            remedy = "Write the character itself, not an escape."
            raise self._error(event, keys, "the text has an impossible character", remedy)
        is_text = event.tag in (TAG + "str", "!") or (event.style and event.tag is None)
        if is_text:
            return str(event.value)
        self._warn_of_thousands(event, keys)
        return plain_scalar(event.value)

    def _warn_of_thousands(self, event: Any, keys: KeyPath) -> None:
        """Much of Europe writes 230.000 for what YAML takes to be 230."""
        if _THOUSANDS_OR_DECIMALS.fullmatch(event.value) and any(
            map(_OFTEN_IN_THOUSANDS.search, keys[-3:])
        ):
            problem = f"{event.value} is read as {float(event.value):g}"
            remedy = f"For thousands, write {event.value.replace('.', '')}."
            warnings.warn(
                str(self._error(event, keys, problem, remedy)), InputWarning, stacklevel=2
            )

    def _list(self, keys: KeyPath) -> list[Any]:
        items: list[Any] = []
        while not _is(event := next(self.stream), "SequenceEnd"):
            item_keys = (*keys, str(len(items)))
            self.lines[item_keys] = event.start_mark.line + 1
            items.append(self._value(event, item_keys))
        return items

    def _mapping(self, keys: KeyPath) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while not _is(event := next(self.stream), "MappingEnd"):
            if not _is(event, "Scalar") or event.tag not in _PLAIN_TAGS:
                raise self._error(event, keys, "a key must be plain text", "Put it in quotes.")
            self._scalar(event, keys)
            key = str(event.value)
            if key in own:
                problem = f"this key is given twice, first on line {self.lines[(*keys, key)]}"
                raise self._error(event, (*keys, key), problem, "Keep one of the two.")
            self.lines[(*keys, key)] = event.start_mark.line + 1
            value = self._value(next(self.stream), (*keys, key))
            if key == "<<" and not event.style:
                merged = self._merged(value, event, keys) | merged
            else:
                own[key] = value
        for key in merged:
            line = self.lines.get((*keys, "<<", key)) or self.lines[(*keys, "<<")]
            self.lines.setdefault((*keys, key), line)
        return merged | own

    def _merged(self, value: Any, event: Any, keys: KeyPath) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        for source in value if isinstance(value, list) else [value]:
            if not isinstance(source, dict):
                raise self._error(event, keys, "`<<` merges only mappings", "Write <<: *name")
            merged |= {key: item for key, item in source.items() if key not in merged}
        return merged

    def _copy(self, value: Any, origin: KeyPath, keys: KeyPath) -> Any:
        if origin in self.lines:
            self.lines.setdefault(keys, self.lines[origin])

        def copy(key: str, item: Any) -> Any:
            return self._copy(item, (*origin, key), (*keys, key))

        if isinstance(value, dict):
            return {key: copy(key, item) for key, item in value.items()}
        if isinstance(value, list):
            return [copy(str(index), item) for index, item in enumerate(value)]
        return value

    def _error(self, event: Any, keys: KeyPath, problem: str, remedy: str) -> InputError:
        line = event.start_mark.line + 1
        return InputError(problem, file=self.path, line=line, key=".".join(keys), remedy=remedy)
