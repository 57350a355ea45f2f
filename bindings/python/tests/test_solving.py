"""Options, callbacks, threads, Ctrl-C and results."""

import _thread
import doctest
import gc
import logging
import pickle
import signal
import subprocess
import sys
import threading
import time
from datetime import datetime, timedelta, timezone
from typing import Any

import numpy as np
import pandas as pd
import pytest

import atsp
from atsp._keywords import SOLVE_KEYWORDS

COSTS = [[0, 1, 9], [9, 0, 2], [3, 9, 0]]


def test_the_docstring_is_true() -> None:
    outcome = doctest.testmod(atsp)
    assert outcome.attempted > 0 and outcome.failed == 0


def test_every_option_has_its_type_hint() -> None:
    assert set(atsp.OPTIONS) <= SOLVE_KEYWORDS
    assert "eax" in atsp.ALGORITHMS and "crane" in atsp.GENERATORS


def test_a_result_is_readable_and_can_be_pickled(hard: atsp.Instance) -> None:
    assert repr(atsp.solve(COSTS)) == "Result(length=6, optimal=True, tour=[0, 1, 2])"
    best = atsp.solve(hard, algorithm="nn")
    assert "989 more" in repr(best) and "stop_reason='completed'" in repr(best)
    assert pickle.loads(pickle.dumps(best)) == best
    assert best.phases[-1].length == best.length == hard.tour_length(best.tour)
    assert atsp.bound(hard, "ap") < best.length and hard.metric("asymmetry") > 0


def test_deadlines_of_each_clock() -> None:
    hard = atsp.generate("stilt", 200, seed=1)
    for seconds, reason in ((-1, "time_limit"), (3600, "iterations")):
        moments = [datetime.now(zone) + timedelta(seconds=seconds) for zone in (None, timezone.utc)]
        deadlines: list[Any] = [*moments, time.monotonic() + seconds, time.time() + seconds]
        deadlines += [*map(pd.Timestamp, moments), np.datetime64(moments[0], "ns")]
        deadlines += [timedelta(seconds=seconds), np.timedelta64(seconds, "s")]
        for deadline in deadlines:
            best = atsp.solve(hard, algorithm="i3opt", iterations=1, deadline=deadline)
            assert best.stop_reason == reason
    for limit in (timedelta(0), np.timedelta64(1000, "ns"), pd.Timedelta(0)):
        assert atsp.solve(hard, time_limit=limit).stop_reason == "time_limit"


def test_a_work_limit_repeats(hard):
    one, other = (atsp.solve(hard, work_limit=0.01, threads=threads) for threads in (1, 2))
    assert one.stop_reason == "work_limit" and one.tour == other.tour


def test_seeds_and_start_tours() -> None:
    instance = atsp.generate("amat", 200, seed=2**64 - 1)

    def tour(seed: Any) -> list[int]:
        return atsp.solve(instance, algorithm="i3opt", iterations=50, seed=seed).tour

    good = tour(2**64 - 1)
    assert good == tour(-1) == tour(np.uint64(2**64 - 1)) != tour(2**63 - 1)
    again = atsp.solve(
        instance, algorithm="nn", start_tour=np.array(good), start_tours=[range(200)]
    )
    assert again.length <= instance.tour_length(good) < atsp.solve(instance, algorithm="nn").length


def test_watching(caplog: pytest.LogCaptureFixture, capsys: pytest.CaptureFixture[str]) -> None:
    tours: list[tuple[list[str], float]] = []
    reports: list[atsp.Progress] = []
    with caplog.at_level(logging.INFO):
        best = atsp.solve(
            np.random.default_rng(1).random((26, 26)),
            labels="abcdefghijklmnopqrstuvwxyz",
            on_tour=lambda tour, length: tours.append((tour, length)),
            progress=reports.append,
            log=logging.getLogger(),
        )
    assert tours[-1] == (best.tour, best.length) and reports[-1].length >= best.length
    assert best.phases[-1].name in caplog.text
    atsp.solve(COSTS, log=True)
    assert "optimal" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["progress", "on_tour", "log"])
def test_a_callback_can_stop_or_raise(hard: atsp.Instance, name: str) -> None:
    raising: dict[str, Any] = {name: lambda *_: 1 / 0}
    with pytest.raises(ZeroDivisionError):
        atsp.solve(hard, time_limit=3600, **raising)
    if name != "log":
        stopping: dict[str, Any] = {name: lambda *_: np.True_}
        assert atsp.solve(hard, time_limit=3600, **stopping).stop_reason == "callback"


def test_a_cost_function_can_raise_and_can_solve() -> None:
    with pytest.raises(IndexError):
        atsp.solve(lambda i, j: COSTS[i][j], n=4)
    assert atsp.solve(lambda i, j: atsp.solve(COSTS).length, n=3).length == 18


def test_other_threads_run_meanwhile(hard: atsp.Instance) -> None:
    flag = atsp.Interrupt()
    threading.Timer(0.1, flag.set).start()
    assert atsp.solve(hard, time_limit=3600, interrupt=flag).stop_reason == "interrupted"
    flag.clear()
    assert atsp.solve(COSTS, interrupt=flag).optimal


def test_ctrl_c_keeps_the_best_tour(hard: atsp.Instance) -> None:
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(atsp.Interrupted) as caught:
        atsp.solve(hard, time_limit=3600)
    best = caught.value.best
    assert best and best.stop_reason == "interrupted" and best.length == hard.tour_length(best.tour)


def test_ctrl_c_inside_a_cost_function_keeps_it_too() -> None:
    armed: list[bool] = []

    def cost(tail: int, head: int) -> float:
        if armed == [True]:
            armed.append(False)
            signal.raise_signal(signal.SIGINT)
        return (tail * tail + head) * head % 1009

    with pytest.raises(atsp.Interrupted) as caught:
        atsp.solve(cost, n=100, time_limit=3600, on_tour=lambda *_: armed.append(True))
    assert caught.value.best and len(caught.value.best.tour) == 100


def test_a_daemon_thread_may_be_solving_at_exit() -> None:
    program = """if True:
        import atsp, threading, time
        slow = lambda i, j: time.sleep(0.001) or 1
        threading.Thread(target=lambda: atsp.solve(slow, n=1000), daemon=True).start()
        class Lingering:
            def __del__(self, sleep=time.sleep): sleep(0.1)
        lingering = Lingering()
        time.sleep(0.1)
    """
    subprocess.run([sys.executable, "-c", program], check=True)


def test_calls_leave_the_references_of_constants_alone():
    """Before Python 3.12 these are mortal, and a wheel from later headers used to use them up."""
    narrow, flag = np.array(COSTS, "f4"), atsp.Interrupt()

    def counts_after(calls):
        for _ in range(calls):
            flag.clear()
            atsp.solve(narrow, progress=lambda _: None, on_tour=lambda *_: False)
            atsp.evaluate(narrow, [0, 1, 2], service_times=1)
        gc.collect()
        return np.array([sys.getrefcount(constant) for constant in (None, True, False)])

    assert abs(counts_after(10) - counts_after(300)).max() < 100


@pytest.mark.parametrize(
    "call",
    [
        "atsp.solve(small, on_tour=switch)",
        "atsp.solve(small, log=switch, progress=switch)",
        "atsp.solve(lambda i, j: switch() or small[i][j], n=3)",
        "atsp.solve(large, threads=4, iterations=3, on_tour=switch, log=switch)",
    ],
)
def test_greenlets_may_switch_in_callbacks(call):
    program = f"""if True:
        import atsp, greenlet
        small, large = {COSTS}, atsp.generate("stilt", 400)
        hub, lengths = greenlet.getcurrent(), []
        switch = lambda *_: hub.switch() and None
        tasks = [greenlet.greenlet(lambda: lengths.append({call}.length)) for _ in range(3)]
        tasks[0].switch(), tasks[1].switch(), tasks.pop(0).throw()
        while tasks := [task for task in tasks if not task.dead]:
            for task in tasks:
                task.switch()
        switch = lambda *_: None
        assert lengths == [{call}.length] * 2
    """
    subprocess.run([sys.executable, "-c", program], check=True)
