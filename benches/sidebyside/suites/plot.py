"""The plot of quality against time."""

import math

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..bench import ONE_SEED, Bench
from ..measure import Run
from ..report import Table, duration, excess, percent
from .equal_time import PEERS, run_peer

LIMITS = (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0)
COLUMNS = 4
CURVE, DEFAULT = "libatsp, time limit", "libatsp, default"
MARKS = ("#d55e00", "s"), ("#e69f00", "D"), ("#009e73", "^"), ("#cc79a7", "v"), ("#555555", "P")
STYLES: dict[str, dict[str, object]] = {
    CURVE: {"color": "#0072b2", "marker": "."},
    DEFAULT: {"color": "#0072b2", "marker": "*", "markersize": 12, "linestyle": ""},
    **{
        name: {"color": colour, "marker": marker, "linestyle": ""}
        for name, (colour, marker) in zip(PEERS, MARKS, strict=True)
    },
}

# For each solver, its points: seconds, and the share above the shortest tour that any found.
Panel = dict[str, list[tuple[float, float]]]


def plot(bench: Bench) -> None:
    """Quality against time."""
    table = Table("instance", "solver".rjust(len(CURVE)), "time", "above shortest", is_detail=True)
    panels: dict[str, Panel] = {}
    for instance in bench.instances(sizes=(1000,), seeds=ONE_SEED):
        runs = {
            CURVE: [bench.ours(instance, time_limit=limit) for limit in LIMITS],
            DEFAULT: [bench.ours(instance)],
        }
        for name in bench.settings.peers:
            if run := run_peer(bench, name, instance):
                runs[name] = [run]
        panels[instance.group] = _points(runs, instance.tolls)
        for name, points in panels[instance.group].items():
            if not points:
                table.row(instance.name, name, duration(runs[name][0].seconds), "no tour")
            for seconds, share in points:
                table.row(instance.name, name, duration(seconds), percent(share))
    # Text stays text and ids are fixed, so that the file is small and its diffs are readable.
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "atsp", "font.size": 9}):
        _figure(panels).savefig(bench.settings.svg, metadata={"Date": None, "Creator": None})


def _points(runs: dict[str, list[Run]], tolls: int) -> Panel:
    tours = {
        name: [(run.seconds, run.value - tolls) for run in listed if run.value is not None]
        for name, listed in runs.items()
    }
    shortest = min(length for found in tours.values() for _, length in found)
    return {
        name: [(seconds, excess(length, shortest)) for seconds, length in found]
        for name, found in tours.items()
    }


def _figure(panels: dict[str, Panel]) -> Figure:
    columns, rows = min(COLUMNS, len(panels)), math.ceil(len(panels) / COLUMNS)
    figure = Figure(figsize=(max(2.6 * columns, 9), 2.2 * rows + 0.8), layout="constrained")
    lines: dict[str, Line2D] = {}
    for place, (name, panel) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(rows, columns, place, title=name)
        _draw(axes, panel)
        lines |= {str(line.get_label()): line for line in axes.lines}
    figure.supxlabel("seconds", fontsize=10)
    figure.supylabel("% above the shortest tour found", fontsize=10)
    figure.legend(lines.values(), lines, loc="outside upper center", ncols=7, frameon=False)
    return figure


def _draw(axes: Axes, panel: Panel) -> None:
    for name, points in panel.items():
        seconds, percents = [x for x, _ in points], [100 * y for _, y in points]
        (line,) = axes.plot(seconds, percents, label=name)
        line.set(**STYLES[name])
    highest = max(100 * share for points in panel.values() for _, share in points)
    axes.set_xscale("log")
    axes.set_yscale("symlog", linthresh=0.1, linscale=0.6)
    axes.set_ylim(-0.03, min(max(100, 2 * highest), 1000))
    axes.margins(x=0.08)
    axes.minorticks_off()
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.grid(color="#e5e5e5")
