"""A production line's orders, in minutes, and the dispatching rule that a planner would use."""

from dataclasses import dataclass
from itertools import product
from math import inf
from typing import Self

import numpy as np
from numpy.typing import NDArray

from . import check
from .costs import Table
from .problem import Problem

Integers = NDArray[np.int64]

DAY = 1440
SHIFTS = 960
CHANGEOVER_COST = 10
FAMILIES = 25


@dataclass(frozen=True)
class Plant:
    """Order 0 is what the line is set up for at time 0."""

    nights: list[tuple[float, float]]
    changeovers: Integers
    family: Integers
    product: Integers
    processing: Integers
    release: Integers
    due: Integers
    weight: Integers

    @classmethod
    def random(cls, orders: int, seed: int, nights: int = 0) -> Self:
        """The due dates leave ten minutes an order for changeovers, which is too few."""
        random, size = np.random.default_rng(seed), orders + 1
        changeovers = 5 * random.integers(4, 25, (FAMILIES, FAMILIES))
        np.fill_diagonal(changeovers, 8)
        processing = random.integers(20, 121, size)
        weight = random.choice([1, 1, 1, 2, 2, 5], size)
        processing[0] = weight[0] = 0
        horizon = (processing.sum() + 10 * orders) * (DAY / SHIFTS if nights else 1)
        due = 480 * (1 + random.integers(0, horizon // 480, size))
        release = (due - 480 * random.integers(3, 13, size)).clip(0)
        release[0] = 0
        kinds = random.integers(0, FAMILIES, size), random.integers(0, 4, size)
        closed = [(float(day * DAY + SHIFTS), float((day + 1) * DAY)) for day in range(nights)]
        return cls(closed, changeovers, *kinds, processing, release, due, weight)

    def setups_after(self, order: int) -> Integers:
        is_same = (self.family == self.family[order]) & (self.product == self.product[order])
        return np.where(is_same, 0, self.changeovers[self.family[order], self.family])

    def problem(self, name: str) -> Problem:
        size = len(self.family)
        costs = np.empty((size, size), dtype=np.int32)
        for order in range(size):
            costs[order] = CHANGEOVER_COST * self.setups_after(order)
        releases = enumerate(self.release.tolist())
        due = zip(self.due.tolist(), self.weight.tolist(), strict=True)
        return Problem(
            name,
            Table(costs),
            is_path=True,
            speed=CHANGEOVER_COST,
            service_times=dict(enumerate(self.processing.tolist())),
            windows={order: (release, inf) for order, release in releases if release},
            due=dict(enumerate(due)),
            breaks=self.nights,
        )

    def dispatch(self, problem: Problem) -> tuple[float, list[int]]:
        """The value and order of the best of six settings of ATCS (Lee, Bhaskaran and Pinedo)."""
        orders = [self._atcs(*setting) for setting in product((2, 6, 20), (0.1, 0.4))]
        return min((check.value(problem, [order]), order) for order in orders)

    def _atcs(self, slack_scale: float, setup_scale: float) -> list[int]:
        """Waiting for a release counts as setup."""
        slack_scale *= float(self.processing.mean())
        setup_scale *= float(self.changeovers.mean())
        urgency = np.log(self.weight.clip(1e-9) / self.processing.clip(1))
        urgency[0] = -inf
        order, time = [0], 0.0
        while len(order) < len(urgency):
            setups = self.setups_after(order[-1])
            slack = (self.due - self.processing - time).clip(0)
            idle = np.maximum(setups, self.release - time)
            chosen = int((urgency - slack / slack_scale - idle / setup_scale).argmax())
            start = max(check.finish(self.nights, time, setups[chosen]), self.release[chosen])
            time = check.finish(self.nights, start, self.processing[chosen])
            urgency[chosen] = -inf
            order.append(chosen)
        return order
