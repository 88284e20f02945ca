"""Names as people write them: comparing them loosely, and quoting them in messages."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path

KeyPath = tuple[str, ...]  # the keys that lead to a value in nested data

# Options that a command on a scenario takes as flags, and the block to which each is added.
COLUMN_FLAGS = {
    "price_column": "economics.prices",
    "power_column": "farm.turbine.power_curve",
    "turbine_column": "farm.layout",
}

_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_TOTAL = re.compile(r"(?:grand|sub)?(?:totals?|totaal)|sum|summe|gesamt")


@lru_cache(maxsize=4096)  # the search for a header meets the same cells under each delimiter
def simplify(name: str) -> str:
    """A name without its letter case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))


def without_brackets(name: str) -> str:
    """A name without what stands in round or square brackets, which is often its unit."""
    return _BRACKETED.sub(" ", name)


def is_total(label: str) -> bool:
    """Whether a row with this label adds up other rows."""
    return bool(_TOTAL.fullmatch(simplify(label)))


def nearest(name: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    """The known name that was probably meant, whatever its letter case."""
    spellings = {each.lower(): each for each in known}
    found = difflib.get_close_matches(name.lower(), spellings, n=1, cutoff=likeness)
    return spellings[found[0]] if found else None


def listed(names: Sequence[str], most: int = 30) -> str:
    """Names for a message, cut short where there are many."""
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def by_file(sentences: Iterable[tuple[Path, str]]) -> list[str]:
    """Each sentence once, after the names of all the files of which it holds."""
    names: dict[str, list[str]] = {}
    for path, sentence in sentences:
        names.setdefault(sentence, []).append(path.name)
    return [f"{listed(own, 3)}: {sentence}" for sentence, own in names.items()]


def option(key: str) -> str:
    """An option as messages name it, for both the scenario and the command line."""
    return f"`{key}` (--{key.replace('_', '-')})"
