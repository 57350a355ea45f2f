"""Points and functions, which have a program of their own: benches/large."""

import os
import subprocess

from .. import library
from ..bench import Bench
from ..probe import BENCHES


def large(bench: Bench) -> None:
    """Points and functions: TSPLIB's coordinates, plotter strokes and a million points."""
    # A folder of its own, or cargo would replace the library that is loaded.
    target = library.path().parents[1] / "benches-large"
    build = ["--no-default-features", f"--target-dir={target}", "--bench=large"]
    command = ["cargo", "bench", *build, "--", "tsplib", "strokes", "million"]
    environment = os.environ | {"ATSP_T": str(bench.yardstick())}
    subprocess.run(command, cwd=BENCHES.parent, env=environment, check=True)
