"""Builds and runs the C programs."""

import atexit
import os
import subprocess
from collections.abc import Sequence
from ctypes import CDLL
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from . import library
from .instances import Instance, Matrix
from .measure import Run

BENCHES = Path(__file__).resolve().parents[1]
FLAGS = ("-O2", "-Wall", "-Wextra", "-Werror", f"-I{BENCHES.parent / 'include'}")


@cache
def scratch() -> Path:
    """A folder that lasts as long as the command."""
    folder = TemporaryDirectory(prefix="atsp-benches-")
    atexit.register(folder.cleanup)
    return Path(folder.name)


def generate(kind: str, size: int, seed: int) -> Matrix:
    matrix = _output([_program(), "generate", str(size), kind, str(seed)])
    return np.frombuffer(matrix, dtype=np.int32).reshape(size, size).copy()


def peak_bytes(instance: Instance, ownership: str) -> int:
    """What one default solve adds to the peak of resident memory."""
    return _solve(instance, ownership)


def instructions(instance: Instance) -> int:
    """What one default solve executes inside `atsp_solve`, by Callgrind's count."""
    counts = scratch() / "callgrind.out"
    callgrind = ["valgrind", "--quiet", "--tool=callgrind", "--toggle-collect=atsp_solve"]
    _solve(instance, "borrow", under=[*callgrind, f"--callgrind-out-file={counts}"])
    return int(counts.read_text().rpartition("totals:")[2])


def solve_in_a_loop(cases: Sequence[Instance], clock: str) -> list[Run]:
    """Default solves of one size, timed in C. A first call is not timed: it loads the code."""
    matrices = b"".join(case.costs.tobytes() for case in (cases[0], *cases))
    lines = _output([_program(), "loop", str(cases[0].size), clock], matrices).splitlines()
    runs = []
    for case, line in zip(cases, lines[1:], strict=True):
        nanoseconds, *tour = map(int, line.split())
        runs.append(Run(case.length(tour), nanoseconds / 1e9))
    return runs


def _solve(instance: Instance, ownership: str, under: Sequence[str] = ()) -> int:
    command = [*under, _program(), "solve", str(instance.size), ownership]
    peak, *tour = map(int, _output(command, instance.costs.tobytes()).split())
    instance.length(tour)
    return peak


@cache
def distance_function() -> object:
    """The cost function of distance.c."""
    shared = str(scratch() / f"distance-{os.getpid()}.so")
    inputs = ["-shared", "-fPIC", str(BENCHES / "distance.c"), "-lm"]
    _output([os.environ.get("CC", "cc"), *FLAGS, *inputs, "-o", shared])
    return CDLL(shared).distance


@cache
def _program() -> str:
    program, shared = str(scratch() / "probe"), library.path()
    inputs = [str(BENCHES / "probe.c"), str(shared), f"-Wl,-rpath,{shared.parent}"]
    _output([os.environ.get("CC", "cc"), *FLAGS, *inputs, "-o", program])
    return program


def _output(command: list[str], given: bytes = b"") -> bytes:
    return subprocess.run(command, input=given, stdout=subprocess.PIPE, check=True).stdout
