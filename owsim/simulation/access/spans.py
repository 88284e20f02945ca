"""Sets of time as sorted, disjoint spans: calm spells, shifts, seasons and what they share."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from typing import Final

import numpy as np
from numpy.typing import ArrayLike

from owsim.units import Bools, Floats, Ints

INSTANT_H: Final = 1e-7  # times closer than this are the same time


class Spans:
    """A set of times, as sorted spans. Each span includes its start and excludes its end."""

    def __init__(self, start_h: Floats, end_h: Floats) -> None:
        self.start_h, self.end_h = start_h, end_h
        self._starts: list[float] = []  # copies as lists, which are quicker to read one by one
        self._ends: list[float] = []

    @classmethod
    def of_hours(cls, included: Bools) -> Spans:
        padded = np.concatenate([[False], included, [False]])
        edges = np.flatnonzero(padded[1:] != padded[:-1]).astype(float)
        return cls(edges[::2], edges[1::2])

    @classmethod
    def covering(cls, start_h: ArrayLike, end_h: ArrayLike) -> Spans:
        """Return the union of spans that come in any order, and may touch, overlap or be empty."""
        starts, ends = np.asarray(start_h, dtype=float), np.asarray(end_h, dtype=float)
        kept = np.flatnonzero(ends > starts)
        kept = kept[np.argsort(starts[kept], kind="stable")]
        starts, ends = starts[kept], np.maximum.accumulate(ends[kept])
        if not kept.size:
            return cls(starts, ends)
        gap = starts[1:] > ends[:-1] + INSTANT_H / 10
        return cls(starts[np.append(True, gap)], ends[np.append(gap, True)])

    @classmethod
    def union(cls, sets: Iterable[Spans]) -> Spans:
        filled = [spans for spans in sets if len(spans)]
        if len(filled) <= 1:
            return filled[0] if filled else NEVER
        starts = np.concatenate([spans.start_h for spans in filled])
        return cls.covering(starts, np.concatenate([spans.end_h for spans in filled]))

    def __len__(self) -> int:
        return len(self.start_h)

    def __and__(self, other: Spans) -> Spans:
        if other is ALWAYS or self is ALWAYS:
            return self if other is ALWAYS else other
        _, _, start_h, end_h = other.cut(self.start_h, self.end_h)
        return Spans(start_h, end_h)

    def __invert__(self) -> Spans:
        if not len(self):
            return ALWAYS
        return Spans.covering(np.append(0.0, self.end_h), np.append(self.start_h, math.inf))

    def contains(self, time_h: Floats) -> Bools:
        if not len(self):
            return np.zeros(len(time_h), dtype=bool)
        index = np.searchsorted(self.start_h, time_h, side="right") - 1
        return (index >= 0) & (time_h < self.end_h[index])

    def contains_sorted(self, time_h: Floats) -> Bools:
        """Like `contains`, for sorted times. It is quicker where there are many more of them."""
        edges_h = np.column_stack([self.start_h, self.end_h]).ravel()
        places = np.concatenate([[0], np.searchsorted(time_h, edges_h), [len(time_h)]])
        return np.repeat(np.arange(len(places) - 1) % 2 == 1, places[1:] - places[:-1])

    def cut(self, start_h: Floats, end_h: Floats) -> tuple[Ints, Ints, Floats, Floats]:
        """Cut intervals into the pieces that lie within these spans.

        Return four arrays: each piece's interval, its span, its start and its end.
        """
        first = np.searchsorted(self.end_h, start_h, side="right")
        counts = np.maximum(np.searchsorted(self.start_h, end_h) - first, 0) * (end_h > start_h)
        interval, span = expand_ranges(first, counts)
        starts = np.maximum(start_h[interval], self.start_h[span])
        return interval, span, starts, np.minimum(end_h[interval], self.end_h[span])

    def touching(self, other: Spans) -> Spans:
        """Return the whole of each span that overlaps `other`."""
        shares_time = np.zeros(len(self), dtype=bool)
        shares_time[self.cut(other.start_h, other.end_h)[1]] = True
        return Spans(self.start_h[shares_time], self.end_h[shares_time])

    def first_after(self, time_h: float) -> int:
        """Return the index of the first span that ends after a time, for `start_of` and `end_of`.

        After the last span, there is an extra one that starts and ends at infinity.
        """
        if not self._ends:
            self._starts = [*self.start_h.tolist(), math.inf]
            self._ends = [*self.end_h.tolist(), math.inf]
        return bisect_right(self._ends, time_h, 0, len(self._ends) - 1)

    def start_of(self, span: int) -> float:
        return self._starts[span]

    def end_of(self, span: int) -> float:
        return self._ends[span]

    def after(self, time_h: float) -> Iterator[tuple[float, float]]:
        """Yield the start and end of each span from `time_h` on, cutting the first one there."""
        span = self.first_after(time_h)
        while (start_h := self._starts[span]) < math.inf:
            yield (start_h if start_h > time_h else time_h), self._ends[span]
            span += 1

    def first_fit(self, time_h: float, hours: float) -> float:
        """Return the first start from `time_h` with so many unbroken hours; infinite if none."""
        if hours <= 0.0:
            return time_h
        span = self.first_after(time_h)
        start_h = max(self._starts[span], time_h)
        while start_h < math.inf and self._ends[span] - start_h < hours - INSTANT_H:
            span += 1
            start_h = self._starts[span]
        return start_h

    def first_fit_within(self, starts: Spans, time_h: float, hours: float) -> float:
        """Like `first_fit`, for something that must also begin within `starts`."""
        start_h = self.first_fit(time_h, hours)
        while starts is not ALWAYS and (time_h := starts.first_fit(start_h, INSTANT_H)) > start_h:
            start_h = self.first_fit(time_h, hours)
        return start_h

    def hours_outside(self, start_h: float, end_h: float) -> float:
        """Return how many hours of an interval lie outside these spans."""
        inside_h, span = 0.0, self.first_after(start_h)
        while (from_h := max(self._starts[span], start_h)) < end_h:
            inside_h += min(self._ends[span], end_h) - from_h
            span += 1
        return end_h - start_h - inside_h

    def time_after(self, time_h: float, hours: float) -> float:
        """Return when so many hours within these spans have passed; infinite if they never do."""
        for start_h, end_h in self.after(time_h):
            if hours <= end_h - start_h + INSTANT_H:
                return start_h + hours
            hours -= end_h - start_h
        return math.inf

    def agrees(self, other: Spans, start_h: float, end_h: float) -> bool:
        """Whether the two sets are the same between these times."""
        own, others = self.first_after(start_h), other.first_after(start_h)
        while min(self._starts[own], other._starts[others]) < end_h:
            if max(self._starts[own], start_h) != max(other._starts[others], start_h):
                return False
            if min(self._ends[own], end_h) != min(other._ends[others], end_h):
                return False
            own, others = own + 1, others + 1
        return True

    def earlier_by(self, hours: float) -> Spans:
        """Return the spans shifted earlier, without any part that falls before the run."""
        return Spans.covering(np.maximum(self.start_h - hours, 0.0), self.end_h - hours)

    def at_least(self, hours: float) -> Spans:
        """Return the spans that last at least so many hours."""
        kept = self.end_h - self.start_h >= hours
        return Spans(self.start_h[kept], self.end_h[kept])

    @property
    def longest_h(self) -> float:
        return float((self.end_h - self.start_h).max(initial=0.0))

    def end_of_span_at(self, time_h: float) -> float | None:
        span = self.first_after(time_h)
        return self._ends[span] if self._starts[span] <= time_h < math.inf else None

    def lasts_until(self, time_h: float) -> float:
        """Return the end of the span that continues from a time; the time itself if none does."""
        return self.end_of_span_at(time_h + INSTANT_H) or time_h

    def resumes_at(self, time_h: float) -> float:
        """Return the first time after this instant that lies in a span."""
        return self.first_fit(time_h + INSTANT_H, INSTANT_H)


NEVER: Final = Spans(np.empty(0), np.empty(0))
ALWAYS: Final = Spans(np.zeros(1), np.full(1, math.inf))


def expand_ranges(first: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """Expand ranges of `counts[i]` numbers from `first[i]`. Return each number's i, and itself."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) + (first - np.cumsum(counts) + counts)[owner]
