"""Figures as text, with no more digits than their uncertainty supports.

A `Notation` is chosen once for a figure, or for a column, and then writes its mean, its interval
and its range alike. Pages and the terminal share this module, so it imports nothing heavy.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

UNKNOWN = "n/a"
FRACTION = "1"  # the unit of a share, which is shown in per cent

_USUAL_DIGITS = 3
_MOST_DIGITS = 5
_MOST_DECIMALS = 6
_SMALL_DECIMALS = 3


class MetricText(NamedTuple):
    """A figure as it is shown. What is unknown, or the same in every replication, is empty."""

    label: str
    unit: str
    mean: str
    interval: str
    spread: str


@dataclass(frozen=True)
class Notation:
    """Calling it gives a value with its unit. Negative decimals round to tens, hundreds, ..."""

    divisor: float
    decimals: int
    unit: str

    def __call__(self, value: float, signed: bool = False) -> str:
        return self._with_unit(self.digits(value, signed))

    def digits(self, value: float, signed: bool = False) -> str:
        """The value without its unit. `signed` is for differences."""
        if not math.isfinite(value):
            return UNKNOWN
        rounded = round(float(value) / self.divisor, self.decimals) + 0.0  # never -0.0
        return f"{rounded:{'+' if signed and rounded else ''},.{max(self.decimals, 0)}f}"

    def cell(self, value: float) -> str:
        """For a column. In one of thousands or millions, a small figure gets further decimals.

        What is still too small is written as `<0.01`, since it is not nothing.
        """
        step = self.divisor * 10.0**-self.decimals
        is_scaled = self.divisor > 1 and self.decimals < _SMALL_DECIMALS
        if is_scaled and 1e-6 * step < abs(value) < 3 * step:
            decimals = min(1 - _magnitude(abs(value) / self.divisor), _SMALL_DECIMALS)
            finer = replace(self, decimals=decimals)
            if round(value / self.divisor, decimals):
                return finer.digits(value).rstrip("0").rstrip(".")
            return finer.cell(value)
        return f"<{self.digits(step)}" if 1e-6 * step < value <= step / 2 else self.digits(value)

    def span(self, low: float, high: float, signed: bool = False, unit: bool = True) -> str:
        if not (math.isfinite(low) and math.isfinite(high)):
            return UNKNOWN
        if self.is_share and not signed:
            low, high = max(low, 0), min(high, 1)
        text = f"{self.digits(low, signed)} to {self.digits(high, signed)}"
        return self._with_unit(text) if unit else text

    @property
    def is_share(self) -> bool:
        """Whether it writes shares, whose intervals stop at 0 and 100 %."""
        return self.unit == "%"

    def whiskers(self, means: Any, margins: Any) -> tuple[Any, Any]:
        """The two ends of intervals, from arrays that are in this notation's unit."""
        low, high = means - margins, means + margins
        return (low.clip(0, 100), high.clip(0, 100)) if self.is_share else (low, high)

    def _with_unit(self, text: str) -> str:
        return text if text == UNKNOWN else f"{text} {self.unit}".rstrip()


def notation(size: float, unit: str = "", margin: float = math.nan) -> Notation:
    """For figures of about this size, whose interval reaches `margin` either side.

    The last digit shown is the margin's first, or its second if it begins with 1 or 2. Without a
    margin there are three digits. Large figures come in millions, or in GWh.
    """
    size = abs(size) if math.isfinite(size) else 0.0
    divisor, shown_unit = _scale(size, unit)
    size, margin = size / divisor, margin / divisor
    if math.isfinite(margin) and margin > 1e-9 * size:  # a smaller one is rounding error
        decimals = -_magnitude(margin / 3)
        if size > margin:
            first = -_magnitude(size)
            decimals = min(max(decimals, first + 1), first + _MOST_DIGITS - 1)
    else:
        decimals = _USUAL_DIGITS - 1 - _magnitude(size) if size else 0
    if unit == FRACTION:
        decimals = min(decimals, 2) if size or margin > 0 else 0
        decimals = max(decimals, 0 if margin > 0 or not size else 1)
    return Notation(divisor, min(decimals, _MOST_DECIMALS), shown_unit)


def column_notation(values: Iterable[float], unit: str = "") -> Notation:
    """For a column or an axis: the largest figure gets three or four digits, the rest fewer."""
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0.0)
    written = notation(largest, unit)
    if unit and written.divisor == 1 and largest >= 1e4:
        written = Notation(1e3, written.decimals + 3, f"thousand {unit}")
    return replace(written, decimals=max(written.decimals, 0))


def number(value: float, unit: str = "", margin: float = math.nan) -> str:
    """One figure with its unit, to the digits that `margin` supports."""
    return notation(value, unit, margin)(value)


def percent(fraction: float, decimals: int = 0) -> str:
    """Such as `95 %`, from 0.95."""
    return Notation(0.01, decimals, "%")(fraction)


def stated(value: float) -> str:
    """An input, which is exact: as the user wrote it, with separators."""
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"


def shortened(name: object, width: int = 32) -> str:
    """A name on one line. The middle gives way, since long names often differ only at the end."""
    text = "".join(c if c.isprintable() else " " for c in str(name))
    if len(text) <= width:
        return text
    tail = (width - 3) // 3
    return f"{text[: width - 3 - tail]}...{text[-tail:]}"


def in_words(text: str) -> str:
    """A figure with its unit, as a sentence says it."""
    return text.replace("/year", " a year")


def _scale(size: float, unit: str) -> tuple[float, str]:
    if unit == FRACTION:
        return 0.01, "%"
    if unit.startswith("MWh") and size >= 1e4:
        return 1e3, "G" + unit[1:]
    if size >= 1e6:
        return 1e6, f"million {unit}".rstrip()
    return 1.0, unit


def _magnitude(value: float) -> int:
    return math.floor(math.log10(value) + 1e-12)
