"""Prints the seconds of one default LKH run on the matrix given on standard input, row by row."""

import sys
import time

from elkai._elkai import solve_problem


def main() -> None:
    rows = sys.stdin.read()
    problem = (
        f"TYPE: ATSP\nDIMENSION: {len(rows.splitlines())}\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
        f"EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n{rows}"
    )
    start = time.perf_counter()
    solve_problem("PROBLEM_FILE = :stdin:\nRUNS = 1\n", problem)
    print(time.perf_counter() - start)


if __name__ == "__main__":
    main()
