"""Choose one option for each part, for the most gain within a limit on the load.

The concave envelope of each part's options gives a good plan, a price on the load
and a bound. That price rules out most options; SciPy's ``milp`` chooses among the rest.
"""

import ctypes
import os
import threading
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, sparse

from ._checks import Array

SMALL = 100  # parts that are solved to optimality
_CORE = {True: 50_000, False: 300}  # options handed to milp, for small and large
_NODES = {True: 200_000, False: 300}
_SCALE = 1e5  # lifts the differences that matter above milp's fixed tolerances
_STDOUT = threading.Lock()


class Steps(NamedTuple):
    """The steps along all the parts' envelopes, best gain for the load first."""

    part: Array
    start: Array
    end: Array
    gain: Array
    load: Array


class Knapsack:
    """Each part's options must rise strictly in both gain and load."""

    def __init__(self, gains: list[Array], loads: list[Array]) -> None:
        self.gains, self.loads = gains, loads
        self.least_gain = float(np.sum([gain[0] for gain in gains]))
        self.least_load = float(np.sum([load[0] for load in loads]))
        columns = zip(*map(self._envelope, range(len(gains))), strict=True)
        *steps, slope = map(np.concatenate, columns)
        order = np.argsort(-slope, kind="stable")
        self.steps = Steps(*(column[order] for column in steps))

    def _envelope(self, part: int) -> tuple[Array, ...]:
        gain, load = self.gains[part], self.loads[part]
        corners, slope = np.zeros(1, np.int32), np.empty(0)
        if len(gain) > 1:
            widths = np.diff(load)
            # Pooling adjacent slopes until they fall gives the concave envelope.
            fit = optimize.isotonic_regression(
                np.diff(gain) / widths, weights=widths, increasing=False
            )
            corners = fit.blocks.astype(np.int32)
            slope = np.minimum.accumulate(fit.x[corners[:-1]])
        owner = np.full(len(slope), part, np.int32)
        rises = np.diff(gain[corners]), np.diff(load[corners])
        return owner, corners[:-1], corners[1:], *rises, slope

    def frontier(self) -> tuple[Array, Array]:
        """Loads and gains along the envelope. No plan lies above it."""
        return (
            self.least_load + np.r_[0, np.cumsum(self.steps.load)],
            self.least_gain + np.r_[0, np.cumsum(self.steps.gain)],
        )

    def totals(self, choice: Array) -> tuple[float, float]:
        gain = np.sum([g[k] for g, k in zip(self.gains, choice, strict=True)])
        load = np.sum([w[k] for w, k in zip(self.loads, choice, strict=True)])
        return float(gain), float(load)

    def solve(self, limit: float) -> tuple[Array, float]:
        """The chosen option of each part, and a bound on any plan's gain."""
        steps, (loads, gains) = self.steps, self.frontier()
        taken = max(int(np.searchsorted(loads, limit, side="right")) - 1, 0)
        anchor = np.zeros(len(self.gains), np.int64)
        np.maximum.at(anchor, steps.part[:taken], steps.end[:taken])
        bound = float(np.interp(limit, loads, gains))
        if taken == len(steps.part):
            return anchor, bound
        choice, room = anchor.copy(), limit - loads[taken]
        for step in taken + np.flatnonzero(steps.load[taken:] <= room)[:100_000]:
            part = steps.part[step]
            if steps.load[step] <= room and choice[part] == steps.start[step]:
                choice[part], room = steps.end[step], room - steps.load[step]
        price = steps.gain[taken] / steps.load[taken]
        return self._improve(choice, anchor, price, limit, bound)

    def _improve(
        self, choice: Array, anchor: Array, price: float, limit: float, bound: float
    ) -> tuple[Array, float]:
        best = self.totals(choice)[0]
        small = len(choice) <= SMALL
        if bound - best <= (1e-13 if small else 1e-8) * abs(bound):
            return choice, max(bound, best)
        # No plan that holds an option gains more than the bound less its regret.
        rows = []
        for part, at in enumerate(anchor):
            gain = self.gains[part] - self.gains[part][at]
            load = self.loads[part] - self.loads[part][at]
            regret = price * load - gain
            near = np.flatnonzero((regret <= bound - best) & (load != 0))
            rows.append(
                (np.full(len(near), part), near, gain[near], load[near], regret[near])
            )
        parts, options, gain, load, regret = map(
            np.concatenate, zip(*rows, strict=True)
        )
        core, left_out = np.split(np.argsort(regret, kind="stable"), [_CORE[small]])
        if not len(core):
            return choice, best
        elsewhere = bound - regret[left_out[0]] if len(left_out) else best
        parts, options, gain, load = parts[core], options[core], gain[core], load[core]

        base_gain, base_load = self.totals(anchor)
        gain_unit, load_unit = (np.abs(x).max() / _SCALE for x in (gain, load))
        owner = np.unique(parts, return_inverse=True)[1]
        one_each = sparse.csr_array((np.ones(len(core)), (owner, np.arange(len(core)))))
        for margin in (0, 1e-5, 1e-3, 1e-1):  # milp may overstep the limit by a hair
            result = _quiet_milp(
                -gain / gain_unit,
                integrality=np.ones(len(core)),
                bounds=optimize.Bounds(0, 1),
                constraints=[
                    optimize.LinearConstraint(one_each, ub=1),
                    optimize.LinearConstraint(
                        load / load_unit, ub=(limit - base_load) / load_unit - margin
                    ),
                ],
                options={
                    "mip_rel_gap": 0,
                    "node_limit": _NODES[small],
                    "time_limit": 60,
                    "presolve": False,
                },
            )
            if result.x is None:
                break
            if margin == 0:
                within = base_gain - result.mip_dual_bound * gain_unit
                bound = min(bound, max(within, elsewhere))
            found = anchor.copy()
            found[parts[result.x > 0.5]] = options[result.x > 0.5]
            found_gain, found_load = self.totals(found)
            if found_load <= limit:
                if found_gain > best:
                    choice, best = found, found_gain
                break
        return choice, max(bound, best)


def _quiet_milp(*arguments: Any, **options: Any) -> Any:
    """``milp``, without the debugging line that its solver prints from C."""
    if os.name != "posix":
        return optimize.milp(*arguments, **options)
    flush = ctypes.CDLL(None).fflush
    with _STDOUT, open(os.devnull, "wb") as nowhere:
        flush(None)
        saved = os.dup(1)
        try:
            os.dup2(nowhere.fileno(), 1)
            return optimize.milp(*arguments, **options)
        finally:
            flush(None)
            os.dup2(saved, 1)
            os.close(saved)
