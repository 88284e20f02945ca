"""Jobs, from being raised to being finished. Begin with `board.py`.

- A *task* is a repair or a service as the scenario describes it.
- A *job* is one instance of a task, on one asset.
- A *step* is one piece of a task, for one team and one vessel. The *main* step needs the parts.
- A *visit* is one spell of work on a step, by one team.
- A job's *power at stake* is the rated power that finishing it would bring back.
"""
