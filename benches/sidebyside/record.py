"""The peers' runs, kept so that none is made twice."""

import json
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

from .measure import Run


class Record:
    """Lasts for one command, or for many if it is given a file, with one JSON object a line."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.runs: dict[str, tuple[Run, float]] = {}
        if path and path.exists():
            for entry in map(json.loads, path.read_text().splitlines()):
                self.runs[entry["key"]] = Run(**entry["run"]), entry["cap"]

    def recall(self, key: str, cap: float, solve: Callable[[], Run]) -> Run:
        """An earlier run if it had all the time that this one would, and else a new one."""
        if key in self.runs:
            run, earlier_cap = self.runs[key]
            if not run.capped or earlier_cap >= cap:
                return run
        run = solve()
        self.runs[key] = run, cap
        if self.path:
            with self.path.open("a") as file:
                print(json.dumps({"key": key, "cap": cap, "run": asdict(run)}), file=file)
        return run
