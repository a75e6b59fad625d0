#!/usr/bin/env python3
"""Writes the graphs and tables of this folder, and known.tsv with their domination numbers."""

import json
import math
import random
from collections.abc import Callable, Iterable
from itertools import combinations, product
from pathlib import Path
from typing import TypeVar

Vertex = TypeVar("Vertex")
Graph = tuple[int, list[tuple[int, int]]]
FOLDER = Path(__file__).parent


def graph(vertices: Iterable[Vertex], adjacent: Callable[[Vertex, Vertex], bool]) -> Graph:
    numbered = list(enumerate(vertices, 1))
    return len(numbered), [(i, j) for (i, u), (j, v) in combinations(numbered, 2) if adjacent(u, v)]


def board(side: int, moves: Callable[[int, int], bool]) -> Graph:
    squares = product(range(side), repeat=2)
    return graph(squares, lambda a, b: moves(abs(a[0] - b[0]), abs(a[1] - b[1])))


def path(n: int) -> Graph:
    return graph(range(n), lambda u, v: v - u == 1)


def cycle(n: int) -> Graph:
    return graph(range(n), lambda u, v: v - u in (1, n - 1))


def grid(side: int) -> Graph:
    return board(side, lambda dx, dy: dx + dy == 1)


def queens(side: int) -> Graph:
    return board(side, lambda dx, dy: dx == dy or dx * dy == 0)


def hypercube(dimension: int) -> Graph:
    return graph(range(2**dimension), lambda u, v: (u ^ v).bit_count() == 1)


def small_world(n: int, reach: int) -> Graph:
    """A ring with `reach` neighbours on each side, and every other edge rewired."""
    rng = random.Random(1)
    ends = ((u, (u + step) % n) for u in range(n) for step in range(1, reach + 1))
    rewired = ((u, rng.randrange(n) if rng.random() < 0.5 else v) for u, v in ends)
    return n, sorted({(min(edge) + 1, max(edge) + 1) for edge in rewired if edge[0] != edge[1]})


def towns(count: int) -> str:
    """An invented island, whose towns crowd around a few cities."""
    rng = random.Random(1)
    cities = [(rng.uniform(-0.7, 0.7), rng.uniform(-0.7, 0.7)) for _ in range(7)]
    rows = ["name,latitude,longitude,population"]
    while len(rows) <= count:
        is_urban = rng.random() < 0.4
        x, y = (rng.gauss(part, 0.07) if is_urban else rng.uniform(-1.2, 1.2) for part in rng.choice(cities))
        angle = math.atan2(y, x)
        if math.hypot(x, y) < 0.9 + 0.18 * math.sin(3 * angle) + 0.1 * math.cos(5 * angle):
            people = round(rng.lognormvariate(8 if is_urban else 6.5, 0.8))
            rows.append(f"T{len(rows)},{47 + 0.6 * y:.4f},{-20 + 1.5 * x:.4f},{people}")
    return "\n".join(rows) + "\n"


def riverton() -> None:
    """An invented town: a grid of streets, some one-way, on both sides of a river with two bridges."""
    rng = random.Random(1)
    width, height, river, bridges = 16, 12, 7, (2, 9)
    crossings = list(product(range(width), range(height)))
    position = {
        (x, y): (round(-20 + 0.004 * (x + (x > river) + rng.uniform(-0.15, 0.15)), 5),
                 round(47 + 0.0027 * (y + rng.uniform(-0.15, 0.15)), 5))
        for x, y in crossings
    }
    keys = [("graph", "crs"), ("node", "x"), ("node", "y"), ("edge", "length"), ("edge", "travel_time")]
    lines = ['<graphml xmlns="http://graphml.graphdrawing.org/xmlns">']
    lines += [f'<key id="{name}" for="{owner}" attr.name="{name}" attr.type="string"/>' for owner, name in keys]
    lines.append('<graph edgedefault="directed"><data key="crs">epsg:4326</data>')
    for (x, y), (lon, lat) in position.items():
        lines.append(f'<node id="{x * height + y}"><data key="x">{lon}</data><data key="y">{lat}</data></node>')
    for (x, y), (dx, dy) in product(crossings, [(1, 0), (-1, 0), (0, 1), (0, -1)]):
        end = (x + dx, y + dy)
        is_wet = {x, x + dx} == {river, river + 1} and y not in bridges
        if end not in position or is_wet or (x % 4 == 1 and dy == 1) or (x % 4 == 2 and dy == -1):
            continue
        east, north = (to - start for start, to in zip(position[x, y], position[end], strict=True))
        metres, speed = 111_195 * math.hypot(0.682 * east, north), 14 if dx and y in bridges else 8
        lines.append(f'<edge source="{x * height + y}" target="{end[0] * height + end[1]}">'
                     f'<data key="length">{metres:.0f}</data><data key="travel_time">{metres / speed:.0f}</data></edge>')
    folder = FOLDER / "riverton"
    folder.mkdir(exist_ok=True)
    (folder / "streets.graphml").write_text("\n".join([*lines, "</graph></graphml>"]) + "\n")

    blocks = []
    for x, y in product(range(width - 1), range(height - 1)):
        if x != river:
            ring = [position[corner] for corner in [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1), (x, y)]]
            people = round(rng.lognormvariate(6 - math.hypot(x - 5, y - 4) / 6, 0.5))
            blocks.append(json.dumps({
                "type": "Feature",
                "properties": {"name": f"{chr(ord('A') + x)}{y + 1}", "population": people},
                "geometry": {"type": "Polygon", "coordinates": [ring]},
            }))
    (folder / "blocks.geojson").write_text('{"type": "FeatureCollection", "features": [\n' + ",\n".join(blocks) + "\n]}\n")
    lots = {f"Lot {number}": own for number, own in enumerate(sorted(rng.sample(crossings, 40)), 1)}
    for file, sites in ("lots.csv", lots), ("stations.csv", {"Old Station": (4, 3)}):
        rows = (f"{name},{position[own][1]},{position[own][0]}" for name, own in sites.items())
        (folder / file).write_text("\n".join(["name,lat,lon", *rows]) + "\n")


def write(name: str, vertices: int, edges: list[tuple[int, int]]) -> None:
    if name.endswith(".csv"):
        squares = [f"{file}{rank}" for file in "abcdefgh" for rank in range(1, 9)]
        lines = ["from,to", *(f"{squares[u - 1]},{squares[v - 1]}" for u, v in edges)]
    else:
        lines = [f"p ds {vertices} {len(edges)}", *(f"{u} {v}" for u, v in edges)]
    (FOLDER / name).write_text("\n".join(lines) + "\n")


def main() -> None:
    petersen = graph(combinations(range(5), 2), lambda a, b: not set(a) & set(b))
    known = [
        ("path-10.gr", path(10), 4, "ceil(n / 3)"),
        ("cycle-100.gr", cycle(100), 34, "ceil(n / 3)"),
        ("petersen.gr", petersen, 3, "ceil(n / (degree + 1)), which is reached"),
        ("grid-4.gr", grid(4), 4, "OEIS A104519"),
        ("grid-10.gr", grid(10), 24, "OEIS A104519"),
        ("grid-16.gr", grid(16), 60, "floor((side + 2)^2 / 5) - 4, from side 16 on"),
        ("queens-5.gr", queens(5), 3, "OEIS A075458"),
        ("queens-8.csv", queens(8), 5, "OEIS A075458"),
        ("hypercube-4.gr", hypercube(4), 4, "OEIS A000983"),
        ("hypercube-6.gr", hypercube(6), 12, "OEIS A000983"),
        ("hypercube-7.gr", hypercube(7), 16, "the Hamming code is perfect"),
    ]
    rows = ["file\treference\twhy"]
    for name, (vertices, edges), optimum, why in known:
        write(name, vertices, edges)
        rows.append(f"{name}\t{optimum}\t{why}")
    (FOLDER / "known.tsv").write_text("\n".join(rows) + "\n")
    write("small-world-3000.gr", *small_world(3000, 3))
    (FOLDER / "towns.csv").write_text(towns(900))
    riverton()
    rng = random.Random(1)
    costs = (f"{vertex},{rng.randrange(10, 100) / 10}" for vertex in range(1, 101))
    (FOLDER / "grid-10-costs.csv").write_text("\n".join(["vertex,cost", *costs]) + "\n")


if __name__ == "__main__":
    main()
