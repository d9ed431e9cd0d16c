"""The explorer: answers computed on a grid, and sliders that look them up."""

from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from bokeh.document import Document
from bokeh.embed import components
from bokeh.events import DocumentReady
from bokeh.layouts import column
from bokeh.models import (
    ColumnDataSource,
    CustomJS,
    CustomJSTickFormatter,
    NumeralTickFormatter,
    Range1d,
    Select,
    Slider,
    Span,
)
from bokeh.plotting import figure
from bokeh.resources import Resources
from scipy import stats

from wfrlib._exact.curve import fill_rate_curve
from wfrlib._model.checks import MODELS, TooLargeError
from wfrlib._model.warehouse import Warehouse, system_of

from ..._scenarios.scenario import Scenario, around, percent
from ..._style import MODEL
from .._figures import stock_range
from .._suitability import bulk

_LOOK_UP = """
let index = law.options.indexOf(law.value);
for (const slider of sliders.slice(0, 3)) index = index * (slider.end + 1) + slider.value;
const cell = cells[index], goal = sliders[3].value;
const answer = document.getElementById("answer");
if (cell === null) {
  for (const line of lines) line.data = {x: [], y: []};
  marks.data = {x: [], y: []};
  answer.textContent = "This combination is beyond the library's limits.";
} else {
  cell.forEach((curve, m) => { lines[m].data = {x: curve[0], y: curve[1]}; });
  const [own, out] = cell.map(curve => curve[2][goal]);
  marks.data = {x: [own, out], y: cell.map(curve => curve[3][goal])};
  level.location = targets[goal];
  axis.end = Math.max(width, out + 1, cell[1][0].at(-1));
  answer.textContent =
    `Spares needed: ${own} in-house, ${out} outsourced. Cost of outsourcing: ${out - own}.`;
}
"""


def grid(scenario: Scenario) -> dict[str, Any]:
    """The values on offer. A busy depot gets fewer, to keep the build short."""
    depot, wait, mean = scenario.depot, scenario.wait, scenario.depot.mean_repair_time
    cycle = scenario.cycle_time or float(f"{mean or 1:.1g}") / 2  # a scale, if it is 0
    size = bulk(scenario)
    keep = slice(None) if size <= 100 else slice(1, 3) if size <= 2000 else slice(1, 2)
    laws = {"The scenario's own": depot.repair_time}
    if mean > 0:
        laws |= {
            "Fixed": mean,
            "Uniform": stats.uniform(0, 2 * mean),
            "Exponential": stats.expon(scale=mean),
            "Lognormal (σ = 1)": stats.lognorm(1, scale=mean / np.exp(0.5)),
        }
    waits = (
        around(wait, *[0, 0.4, 1.6, 2][keep])
        if wait
        else around(cycle, *[0.5, 0.25, 1.5][keep])
    )
    return {
        "laws": laws,
        "demand_rate": around(scenario.demand_rate, *[0.5, 0.75, 1.5, 2][keep]),
        "cycle_time": sorted(
            {scenario.cycle_time, *around(cycle, *[2 / 7, 4 / 7, 10 / 7, 2][keep])}
        ),
        "wait": sorted({wait, *waits}),
        "target": sorted({0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99, *scenario.targets}),
    }


def _answers(
    depot: Warehouse, wait: float, targets: list[float], width: int
) -> list[Any] | None:
    """For each model: stocks and rates to draw, then the stock and rate for each target."""
    try:
        curves = [fill_rate_curve(system_of(depot, model), wait) for model in MODELS]
    except TooLargeError:
        return None
    top = max(width, int(curves[1].spares_for(np.array(0.995))))
    cell = []
    for curve in curves:
        needed = curve.spares_for(np.array(targets))
        steep = curve.spares_for(np.linspace(0.001, 0.999, 25))
        drawn = np.unique(
            np.r_[np.linspace(0, top, 40).round().astype(int), steep, needed]
        )
        parts = drawn, curve.at(drawn).round(4), needed, curve.at(needed).round(4)
        cell.append([part.tolist() for part in parts])
    return cell


def _slider(scenario: Scenario, name: str, values: list[float]) -> Slider:
    """A slider over positions in ``values``, which shows the value itself."""
    per = scenario.time_unit.removesuffix("s")
    title, show = {
        "demand_rate": ("Demand rate", lambda rate: f"{rate:g} per {per}"),
        "cycle_time": ("Cycle time", scenario.span),
        "wait": ("Tolerable wait", scenario.span),
        "target": ("Target", percent),
    }[name]
    labels = {"labels": list(map(show, values))}
    return Slider(
        title=title,
        start=0,
        end=len(values) - 1,
        value=values.index(getattr(scenario, name)),
        format=CustomJSTickFormatter(
            args=labels, code="return labels[Math.round(tick)]"
        ),
        css_classes=[name],
        sizing_mode="stretch_width",
        margin=(4, 14),
    )


def _plot(width: int) -> tuple[Any, dict[str, Any]]:
    """The empty plot, and the parts of it that the sliders change."""
    plot = figure(
        height=320,
        sizing_mode="stretch_width",
        toolbar_location=None,
        tools="",
        x_range=Range1d(0, width),
        y_range=Range1d(0, 1.02),
        x_axis_label="Spares (items)",
        y_axis_label="Window fill rate",
    )
    plot.yaxis.formatter = NumeralTickFormatter(format="0%")
    plot.axis.axis_label_text_font_style = "normal"
    lines = [ColumnDataSource({"x": [], "y": []}, name=model) for model in MODELS]
    for line, model, dash in zip(lines, MODELS, ("solid", "dashed"), strict=True):
        look = {"color": MODEL[model]["color"], "legend_label": MODEL[model]["label"]}
        plot.line("x", "y", source=line, line_width=3, line_dash=dash, **look)
    marks = ColumnDataSource({"x": [], "y": []})
    plot.scatter("x", "y", source=marks, size=9, color="black")
    level = Span(location=0, dimension="width", line_dash="dotted")
    plot.add_layout(level)
    plot.legend.location = "bottom_right"
    return plot, {"lines": lines, "marks": marks, "level": level, "axis": plot.x_range}


def explorer_html(scenario: Scenario) -> str:
    options = grid(scenario)
    laws, targets = options.pop("laws"), options["target"]
    width = int(1.3 * stock_range(scenario.depot, scenario.wait)[-1])
    cells = []
    for time, rate, cycle in product(
        laws.values(), options["demand_rate"], options["cycle_time"]
    ):
        depot = replace(
            scenario.depot, demand_rate=rate, cycle_time=cycle, repair_time=time
        )
        cells += [_answers(depot, wait, targets, width) for wait in options["wait"]]

    sliders = [_slider(scenario, name, values) for name, values in options.items()]
    names = list(laws)
    law = Select(
        title="Repair time (same mean)", options=names, value=names[0], margin=(4, 14)
    )
    plot, parts = _plot(width)
    parts |= {
        "law": law,
        "sliders": sliders,
        "cells": cells,
        "targets": targets,
        "width": width,
    }
    look_up = CustomJS(args=parts, code=_LOOK_UP)
    for widget in (*sliders, law):
        widget.js_on_change("value", look_up)
    layout = column(plot, *sliders, law, sizing_mode="stretch_width")
    document = Document()
    document.add_root(layout)
    document.js_on_event(DocumentReady, look_up)
    script, holder = components(layout)
    library = Resources("inline", components=["bokeh", "bokeh-widgets"]).render_js()
    alt = "Window fill rate against spares, in-house and outsourced, with sliders"
    return (
        f'<div class="explorer" role="group" aria-label="{alt}">'
        '<p><strong id="answer" aria-live="polite">The explorer needs JavaScript.</strong></p>'
        f"{holder}</div>{library}{script}"
    )
