"""Tables of places, for the benchmarks that give other solvers the same neighbourhoods. It loads no solver."""

import csv
import math
import re

import numpy as np
from numpy.typing import NDArray

EARTH = 6_371_008.8
METRES = {"m": 1.0, "km": 1000.0, "mi": 1609.344}


def read_places(path: str) -> list[dict[str, str]]:
    with open(path, encoding="utf-8") as file:
        return list(csv.DictReader(file))


def neighbours(rows: list[dict[str, str]], radius: str) -> list[NDArray[np.intp]]:
    titles = (next(title for title in rows[0] if title.lower().startswith(start)) for start in ("lat", "lon"))
    up, east = (np.radians([float(row[title]) for row in rows]) for title in titles)
    points = np.column_stack([np.cos(up) * np.cos(east), np.cos(up) * np.sin(east), np.sin(up)])
    number, unit = re.findall(r"[\d.]+|[a-z]+", radius)
    least = math.cos(float(number) * METRES[unit] / EARTH)
    return [np.flatnonzero(points @ point >= least) for point in points]
