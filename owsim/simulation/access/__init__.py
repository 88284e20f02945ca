"""When work is possible: the weather, its forecast, the calendar, and the windows they leave.

Begin with `windows.py`. Every set of times here is a `Spans`.

- *Calm* means within a set of weather limits. A *spell* is an unbroken stretch of such weather.
- A *window* is a stretch that is calm, within a shift and outside any closure.
- A *roster* is a pool of technicians with the hours that it works on one fleet's vessels.
- An *issue* is one forecast. The forecast *in hand* is the latest issue at a given time.
"""
