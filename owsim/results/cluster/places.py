"""Where each shared vessel spent its hours on hire.

A vessel is on passage between port and a farm, and between two farms. The whole trip of a boat or a
helicopter counts as time at the farms that it serves. A daughter craft counts as in port while it
is aboard its mother ship.
"""

import numpy as np

from owsim.results.axes import periods_of, total_by
from owsim.results.cluster.shares import ledger_index
from owsim.results.usage import Usage
from owsim.scenario.loading import Scenario
from owsim.scenario.region import Region
from owsim.simulation.ledger import PORT
from owsim.simulation.replication import Replication
from owsim.units import Floats

_PASSAGE = PORT - 1  # as indices, these two are the last of `place_names`


def place_names(region: Region[Scenario]) -> list[str]:
    """Return the names of the columns of `hours_by_place`."""
    return [*(f"at {name}" for name in region.farms), "on passage", "in port"]


def hours_by_place(region: Region[Scenario], replications: dict[str, Replication]) -> Floats:
    """Return the hours on hire, with a row for each shared vessel and a column for each place."""
    hours = np.zeros((len(region.vessels), len(region.farms) + 2))
    for row, name in zip(hours, region.vessels, strict=True):
        row += _hours_of(region, name, replications)
    return hours


def _hours_of(region: Region[Scenario], name: str, replications: dict[str, Replication]) -> Floats:
    """Return one vessel's hours by place. It stays in each place until its next change of place."""
    served, farms = region.vessels[name], list(region.farms)
    last = replications[max(served, key=lambda farm: replications[farm].calendar.horizon_h)]
    ledger, way = last.ledger, last.scenario.vessels[name].way
    hires, moves, voyages = ledger.hires.read(), ledger.moves.read(), ledger.voyages.read()
    hires = hires[hires["fleet"] == ledger_index(last.scenario, "vessels", name)]
    moves = moves[np.isin(moves["hire"], hires["hire"]) & (moves["from_farm"] != moves["to_farm"])]
    first_open = min(served, key=lambda farm: replications[farm].calendar.opens_h)
    opens_h = replications[first_open].calendar.opens_h
    is_on_station = way.lives_offshore & (hires["start_h"] <= opens_h)
    changes = [
        (hires["hire"], hires["start_h"], np.where(is_on_station, farms.index(first_open), PORT))
    ]
    if not (way.stays_with_job or way.tows):  # use the visits, as a trip's moves may be unrecorded
        for farm in served:
            usage = Usage(replications[farm], periods_of(replications[farm].calendar))
            own = np.isin(usage.hire_of_visit, hires["hire"])
            set_off_h = usage.visits_by_vessels["set_off_h"][own]
            changes.append(
                (usage.hire_of_visit[own], set_off_h, np.full(own.sum(), farms.index(farm)))
            )
    if way.stays_in_farm or way.tows:
        changes.append((moves["hire"], moves["end_h"], moves["to_farm"]))
        changes.append((moves["hire"], moves["start_h"], np.full(len(moves), _PASSAGE)))
    else:
        voyages = voyages[np.isin(voyages["hire"], hires["hire"])]
        changes.insert(1, (voyages["hire"], voyages["end_h"], np.full(len(voyages), PORT)))
    hire, time_h, place = (np.concatenate(column) for column in zip(*changes, strict=True))
    order = np.lexsort((time_h, hire))
    hire, time_h, place = hire[order], time_h[order], place[order]
    end_h = total_by(hires["end_h"], (hires["hire"], hire.max(initial=-1) + 1))[hire]
    next_h = np.where(np.roll(hire, -1) == hire, np.roll(time_h, -1), end_h)
    next_h[-1:] = end_h[-1:]
    spent_h = np.minimum(next_h, end_h).clip(opens_h) - np.minimum(time_h, end_h).clip(opens_h)
    return total_by(spent_h, (place % (len(farms) + 2), len(farms) + 2))
