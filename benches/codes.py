#!/usr/bin/env python3
"""Hunts for covering codes below the table of K_q(n, R), the fewest words of n letters out of q that have all others within R changes.

One row a case goes to stdout. A code that is below the table, and below the one in the folder, is written there, one word a line.
"""

import argparse
import string
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from compare import DOMSET

LETTERS = string.digits + string.ascii_lowercase
CODES = Path(__file__).parent.parent / "instances" / "codes"

# For each q and R, the smallest known size by n: the open cases of up to 33 M entries. They are from Gerzson Kéri's
# tables with later updates, as github.com/florath/covering-codes-lean had them in June 2026.
TABLE = {
    (2, 1): {10: 120, 11: 192, 12: 380, 13: 704, 14: 1408, 17: 8192, 18: 16384},
    (2, 2): {10: 30, 11: 44, 12: 78, 13: 128, 14: 248, 15: 384, 16: 768, 17: 1536},
    (2, 3): {11: 16, 12: 28, 13: 42, 14: 64, 15: 112},
    (2, 4): {12: 12, 13: 16, 14: 28},
    (3, 1): {6: 73, 7: 186, 8: 486, 9: 1269, 10: 3645, 11: 9477},
    (3, 2): {6: 17, 7: 34, 8: 81, 9: 219, 10: 555},
    (3, 3): {7: 12, 8: 27, 9: 54},
    (4, 1): {6: 256, 7: 992, 8: 3456, 9: 12288},
    (4, 2): {6: 52, 7: 128, 8: 352},
    (4, 3): {6: 14, 7: 32},
    (5, 1): {4: 51, 5: 184, 7: 3125},
    (5, 2): {5: 35, 6: 125, 7: 525},
    (5, 3): {6: 25},
    (6, 1): {5: 414, 6: 1840, 7: 11040},
    (6, 2): {5: 66, 6: 274},
    (7, 1): {4: 123, 5: 769, 6: 4435},
    (7, 2): {4: 19, 5: 97},
    (8, 1): {4: 192, 6: 8192},
    (8, 2): {4: 23, 5: 128},
    (9, 1): {5: 1809},
    (10, 1): {4: 352, 5: 2944},
    (11, 1): {4: 485, 5: 4309},
    (13, 1): {4: 765},
    (14, 1): {4: 984},
    (16, 1): {4: 1416},
    (17, 1): {4: 1743},
    (19, 1): {4: 2359},
    (20, 1): {4: 2816},
}


@dataclass(frozen=True)
class Case:
    letters: int
    length: int
    radius: int
    known: int

    def name(self) -> str:
        return f"{self.letters}-{self.length}-{self.radius}"

    def word(self, number: int) -> str:
        return "".join(LETTERS[number // self.letters**place % self.letters] for place in range(self.length))

    def write_graph(self, path: Path) -> None:
        """Joins the words that differ in one letter."""
        count = self.letters**self.length
        with path.open("w") as out:
            out.write(f"p ds {count} {count * self.length * (self.letters - 1) // 2}\n")
            for step in (self.letters**place for place in range(self.length)):
                for word in range(count):
                    rises = range(1, self.letters - word // step % self.letters)
                    out.writelines(f"{word + 1} {word + rise * step + 1}\n" for rise in rises)


def hunt(case: Case, arguments: argparse.Namespace) -> int:
    with tempfile.TemporaryDirectory() as scratch:
        graph = Path(scratch) / "words.gr"
        case.write_graph(graph)
        options = ["--distance", str(case.radius), "-t", str(arguments.seconds), "--seed", str(arguments.seed), "-q"]
        answer = subprocess.run([arguments.domset, graph, *options], check=True, stdout=subprocess.PIPE, text=True)
    size, *vertices = (int(line) for line in answer.stdout.splitlines() if not line.startswith("c"))
    path = arguments.folder / f"code-{case.name()}.txt"
    if size < case.known and not (path.exists() and len(path.read_text().split()) <= size):
        path.write_text("".join(sorted(f"{case.word(vertex - 1)}\n" for vertex in vertices)))
    return size


def main() -> None:
    cases = [Case(q, n, radius, known) for (q, radius), row in TABLE.items() for n, known in row.items()]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="Q-N-R", help="such as 6-5-2 (default: all of the table)")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1, help="cases at a time")
    parser.add_argument("--folder", type=Path, default=CODES)
    parser.add_argument("--domset", type=Path, default=DOMSET)
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - {case.name() for case in cases}:
        parser.error(f"the table has no open case {min(unknown)}")
    cases = [case for case in cases if not arguments.cases or case.name() in arguments.cases]
    arguments.folder.mkdir(parents=True, exist_ok=True)
    print("case\ttable\tdomset")
    with ThreadPoolExecutor(arguments.jobs) as pool:
        for case, size in zip(cases, pool.map(lambda case: hunt(case, arguments), cases), strict=True):
            print(f"{case.name()}\t{case.known}\t{size}", flush=True)


if __name__ == "__main__":
    main()
