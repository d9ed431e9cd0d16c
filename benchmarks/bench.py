"""Measure the speed goals side by side. Prints the table in chapters/limits.md."""

import csv
import os
import platform
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from scipy import integrate, stats

import wfrlib

Job = Callable[[], object]
MODELS = ("in-house", "outsourced")
UNIFORM = stats.uniform(0, 10)
BASELINE = wfrlib.Warehouse(2, 7, UNIFORM)


def seconds(*jobs: Job, rounds: int = 7) -> list[float]:
    """Each job's best mean time. They take turns, so that they share the machine's moods."""
    best = [np.inf] * len(jobs)
    for _ in range(rounds):
        for index, job in enumerate(jobs):
            start, calls = time.perf_counter(), 0
            while (spent := time.perf_counter() - start) < 0.1:
                job()
                calls += 1
            best[index] = min(best[index], spent / calls)
    return best


def megabytes(job: Job) -> float:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def process(folder: Path, *arguments: str) -> tuple[float, float]:
    """The seconds and peak megabytes of a whole Python process."""
    start, quiet = time.perf_counter(), subprocess.DEVNULL
    child = subprocess.Popen(
        [sys.executable, *arguments], cwd=folder, stdout=quiet, stderr=quiet
    )
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"failed: {arguments}")
    return time.perf_counter() - start, usage.ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )


def curve(depot: wfrlib.Warehouse, model: str) -> Job:
    return partial(wfrlib.window_fill_rate, depot, model, range(41), 5)


def skellam_by_quad() -> list[float]:
    """The baseline's in-house curve, as the paper's equation 14 reads."""

    def chance(t: float, spares: int) -> float:
        p = max(t - 2, 0) / 10
        plus, minus = 14 * max(5 - t, 0) / 10 + 2 * t * (1 - p), 2 * (7 - t) * p
        if minus == 0:
            return stats.poisson.cdf(spares - 1, plus)
        return p * stats.skellam.pmf(spares, plus, minus) + stats.skellam.cdf(
            spares - 1, plus, minus
        )

    return [integrate.quad(chance, 0, 7, (s,), points=[2, 5])[0] / 7 for s in range(41)]


def row(work: str, goal: str, measured: str, met: bool) -> None:
    print(
        f"| {work} | {goal} | {measured} | {'yes' if met else '**no**'} |", flush=True
    )


def against_plain_methods() -> None:
    assert np.allclose(skellam_by_quad(), curve(BASELINE, "in-house")(), atol=1e-8)  # type: ignore[arg-type]
    algorithms = partial(wfrlib.monte_carlo, BASELINE, range(41), 5, seed=1)
    jobs = [curve(BASELINE, model) for model in MODELS]
    own, out, paper, quad = seconds(*jobs, algorithms, skellam_by_quad)
    for work, goal, fast, slow in [
        ("Outsourced curve, against Algorithms 1 and 2", 1000, out, paper),
        ("In-house curve, against `quad` over `skellam`", 300, own, quad),
        ("Outsourced curve, against the same", 300, out, quad),
    ]:
        measured = f"{slow / fast:,.0f}× ({1000 * fast:.2f} ms, {slow:.2f} s)"
        row(work, f"{goal:,}× faster", measured, slow / fast >= goal)


def scaling(
    work: str, depots: list[wfrlib.Warehouse], time_goal: int, memory_goal: int
) -> None:
    """The worst growth over tenfold steps, in either model."""
    slower, larger = [], []
    for model in MODELS:
        jobs = [curve(depot, model) for depot in depots]
        slower += list(np.exp(np.diff(np.log(seconds(*jobs, rounds=3)))))
        larger += list(np.exp(np.diff(np.log([megabytes(job) for job in jobs]))))
    goal = f"{time_goal}× time, {memory_goal}× memory"
    met = max(slower) <= time_goal and max(larger) <= memory_goal
    row(work, goal, f"{max(slower):.1f}×, {max(larger):.1f}×", met)


def simulator() -> None:
    short, long = (
        partial(wfrlib.simulate, BASELINE, "outsourced", 25, 5, seed=1, customers=n)
        for n in (5_000_000, 50_000_000)
    )
    rate, peaks = 5 / seconds(short, rounds=3)[0], [megabytes(short), megabytes(long)]
    measured = f"{rate:.0f} million; {peaks[0]:.0f} MB, and {peaks[1]:.0f} MB for ten times the run"
    met = rate >= 5 and peaks[1] < 1.5 * peaks[0]
    row("`simulate`", "5 million customers a second, bounded memory", measured, met)


def write_parts(path: Path, count: int) -> float:
    """A made-up list: 84 months, nine in ten empty, in batches. Returns a fair budget."""
    rng = np.random.default_rng(1)
    batch = 1 + rng.lognormal(1, 1.7, count).clip(max=600)
    demand = (rng.random((count, 84)) < 0.1) * rng.geometric(
        1 / batch[:, None], (count, 84)
    )
    lead = rng.integers(1, 21, count) * (rng.random(count) > 0.12)
    price = rng.lognormal(2.3, 2.2, count).round(3)
    with path.open("w", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(
            ["part", "lead time", "price", *(f"Month {m + 1}" for m in range(84))]
        )
        writer.writerows([i, lead[i], price[i], *demand[i]] for i in range(count))
    return float(price @ (demand.mean(axis=1) * (lead + 1)))


def commands(folder: Path) -> None:
    ours, bare = seconds(
        partial(process, folder, "-m", "wfrlib", "spares"),
        partial(process, folder, "-c", "import scipy.stats"),
    )
    measured = f"{ours / bare:.2f}× ({ours:.2f} s, {bare:.2f} s)"
    row(
        "`wfrlib spares`, against importing `scipy.stats`",
        "1.5×",
        measured,
        ours <= 1.5 * bare,
    )

    plans = []
    for count in (5000, 50_000):
        budget = write_parts(folder / "parts.csv", count)
        options = ["--budget", f"{budget:.0f}", "--cycle-time", "1", "--wait", "1"]
        plans.append(process(folder, "-m", "wfrlib", "plan", "parts.csv", *options))
    (taken, memory), (tenfold, _) = plans
    met = taken <= 20 and memory <= 1000
    row(
        "`wfrlib plan`, 5,000 parts",
        "20 s, 1 GB",
        f"{taken:.1f} s, {memory:.0f} MB",
        met,
    )
    row(
        "Ten times the parts",
        "12× time",
        f"{tenfold / taken:.1f}×",
        tenfold <= 12 * taken,
    )

    taken, _ = process(folder, "-m", "wfrlib", "build")
    row("The whole book", "120 s on two cores", f"{taken:.0f} s", taken <= 120)


if __name__ == "__main__":
    print(
        f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n"
    )
    print("| Work | Goal | Measured | Met |\n|---|---|---|---|")
    against_plain_methods()
    rates = [10 / 7, 100 / 7, 1000 / 7, 10_000 / 7]
    scaling(
        "Ten times the demand", [wfrlib.Warehouse(x, 7, UNIFORM) for x in rates], 15, 15
    )
    laws = [stats.uniform(0, 7 * orders) for orders in (5, 50, 500, 5000)]
    scaling(
        "Ten times the open orders",
        [wfrlib.Warehouse(2, 7, law) for law in laws],
        30,
        10,
    )
    simulator()
    with tempfile.TemporaryDirectory() as scratch:
        commands(Path(scratch))
