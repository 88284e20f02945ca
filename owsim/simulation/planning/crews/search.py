"""A search for a better order: move one item at a time, for as long as that helps.

`ties.py` uses it for equally urgent jobs, and `routes.py` for the teams on one vessel.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from functools import lru_cache
from operator import itemgetter

Order = tuple[int, ...]  # each item is given by its index in the original order


class OrderSearch:
    """A subclass says which items may move, and judges each order that is tried."""

    # After a gain, the search either goes on with the next move or begins again with the first.
    begins_again = False

    @abstractmethod
    def movable_groups(self) -> tuple[int, ...]:
        """Return a group number for each item. An item moves only to a place of its own group.

        Return an empty tuple if no other order could be better. Then nothing is tried.
        """

    @abstractmethod
    def accepts(self, order: Order) -> bool:
        """Return True if this order is better than the best so far, and keep it as the best."""

    def run(self) -> None:
        if not (groups := self.movable_groups()):
            return
        moves = _moves(groups, self.begins_again)
        order, turn, count = tuple(range(len(groups))), 0, len(moves)
        last_turn = count
        while turn < last_turn:
            tried = moves[turn % count](order)
            turn += 1
            if self.accepts(tried):
                turn = 0 if self.begins_again else turn
                order, last_turn = tried, turn + count


@lru_cache(maxsize=1024)
def _moves(groups: tuple[int, ...], begins_again: bool) -> list[Callable[[Order], Order]]:
    """Return a function for each way to move one item within its group.

    Two different moves would swap the same pair of neighbours, so only one of them is kept.
    """
    places, twin = range(len(groups)), -1 if begins_again else 1
    pairs = [(old, new) for old in places for new in places if new not in (old, old + twin)]
    return [_move(old, new, len(groups)) for old, new in pairs if groups[old] == groups[new]]


def _move(old: int, new: int, count: int) -> Callable[[Order], Order]:
    places = list(range(count))
    places.insert(new, places.pop(old))
    return itemgetter(*places)
