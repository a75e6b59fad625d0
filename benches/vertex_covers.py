#!/usr/bin/env python3
"""Writes the vertex covers of random graphs as PACE hitting sets. Each is named by its vertices and mean degree."""

import argparse
import random
from itertools import combinations
from pathlib import Path

SHAPES = [(150, 6), (150, 15), (150, 75), (250, 4), (250, 10), (250, 60), (400, 4), (400, 8), (400, 200)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    for vertices, degree in SHAPES:
        edges = random.Random(1).sample(list(combinations(range(1, vertices + 1), 2)), vertices * degree // 2)
        lines = [f"p hs {vertices} {len(edges)}", *(f"{u} {v}" for u, v in sorted(edges))]
        (folder / f"{vertices}-{degree:03}.hgr").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
