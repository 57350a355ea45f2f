"""TSPLIB's format, read here so that the check of a tour does not rest on the library."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .instances import Matrix

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class File:
    header: dict[str, str]
    sections: dict[str, str]

    @property
    def size(self) -> int:
        return int(self.header["DIMENSION"])

    def numbers(self, section: str) -> Floats:
        return np.array(self.sections[section].split(), dtype=np.float64)

    def by_city(self, section: str) -> Floats:
        """A row for each city, without its number."""
        return self.numbers(section).reshape(self.size, -1)[:, 1:]

    def costs(self) -> Matrix:
        kind, size = self.header["EDGE_WEIGHT_TYPE"], self.size
        if kind != "EXPLICIT":
            return distances(self.by_city("NODE_COORD"), kind)
        layout, weights = self.header["EDGE_WEIGHT_FORMAT"], self.numbers("EDGE_WEIGHT")
        if layout == "FULL_MATRIX":
            return weights.astype(np.int32).reshape(size, size)
        cells = {
            "UPPER_ROW": np.triu_indices(size, 1),
            "UPPER_DIAG_ROW": np.triu_indices(size),
            "LOWER_ROW": np.tril_indices(size, -1),
            "LOWER_DIAG_ROW": np.tril_indices(size),
        }[layout]
        costs = np.zeros((size, size), dtype=np.int32)
        costs[cells] = costs.T[cells] = weights
        return costs


def read(path: Path) -> File:
    head, *parts = re.split(r"(\w+)_SECTION\s*:?", path.read_text("latin-1").replace("EOF", ""))
    header = dict(re.findall(r"^\s*(\w+)\s*:\s*(\S+)", head, re.MULTILINE))
    return File(header, dict(zip(parts[::2], parts[1::2], strict=True)))


def distances(points: Floats, kind: str) -> Matrix:
    if kind == "GEO":
        north, east = (3.141592 * (np.trunc(points) + 5 * np.fmod(points, 1) / 3) / 180).T
        across = np.cos(east[:, None] - east)
        cosine = (1 + across) * np.cos(north[:, None] - north)
        cosine -= (1 - across) * np.cos(north[:, None] + north)
        return np.asarray(6378.388 * np.arccos((cosine / 2).clip(-1, 1)) + 1, dtype=np.int32)
    squares = ((points[:, None] - points) ** 2).sum(axis=2)
    if kind == "ATT":
        return np.asarray(np.ceil(np.sqrt(squares / 10)), dtype=np.int32)
    rounded = {"EUC_2D": np.sqrt(squares) + 0.5, "CEIL_2D": np.ceil(np.sqrt(squares))}[kind]
    return np.asarray(rounded, dtype=np.int32)
