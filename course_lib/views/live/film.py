"""The animation that stands in for a playground where there is no kernel."""

import math
from collections.abc import Callable, Iterable
from time import perf_counter
from typing import Any

import numpy as np

from course_lib.arguments import whole_number
from course_lib.views.animations import film_bundle, recording
from course_lib.views.figures import blank_canvas
from course_lib.views.live.pen import Pen, trace
from course_lib.views.live.stage import REMEMBERED, Stage, explained
from course_lib.views.style import BLUE, DASHES, INK, ORANGE, RED

CURVE_COLORS = (BLUE, RED, INK, ORANGE)
PATIENCE = 2  # seconds of stepping for a film that nobody has directed
Script = Callable[[Any, int], dict[str, Any] | None]
Shot = tuple[Pen, dict[str, list[tuple[float, float]]]]


def shoot(
    stage: Stage,
    alt: str,
    scenery: Callable[[Any], None],
    chart: dict[str, Any],
    layout: dict[str, Any],
    steps: Iterable[int] | None = None,
    script: Script | None = None,
    fps: float = 5,
    colors: int = 64,
) -> tuple[dict[str, Any], dict[str, Any], str]:
    """An output's data and metadata, with a frame at each of `steps`, and what cut it short.

    `script(world, step)` plays the learner before each step, and may return new settings.
    """
    patience, steps = (PATIENCE, range(0, 100, 5)) if steps is None else (math.inf, steps)
    moments = {whole_number("each of the film's steps", step, minimum=0) for step in steps}
    if not moments:
        raise ValueError("the film needs at least one step to show")
    scenes, mishap = _rehearse(stage, moments, script, perf_counter() + patience)
    shots: list[Any] = []
    with blank_canvas(dpi=80, **layout) as (canvas, (ax, plot)):
        scenery(ax)
        styles = _prepare_plot(plot, chart, scenes)
        for pen, curves in recording(canvas, scenes, shots):
            trace(pen, ax)
            for name in styles.keys() & curves.keys():
                plot.plot(*np.transpose(curves[name]), **styles[name])
    return *film_bundle(shots, alt, fps, colors), mishap


def _rehearse(
    stage: Stage, moments: set[int], script: Script | None, deadline: float
) -> tuple[list[Shot], str]:
    """An error after the first picture ends the film, and is left for the playground to show."""
    stage.measure()
    opening = stage.picture(), stage.curves()
    scenes, stride = [opening] if 0 in moments else [], 1 + 2 * max(moments) // REMEMBERED
    try:
        for step in range(1, max(moments) + 1):
            if script:
                stage.settings.update(script(stage.world, step) or {})
            stage.advance()
            last = stage.finished or perf_counter() > deadline
            if step % stride == 0 or step in moments or last:
                stage.measure()
            if step in moments or last:
                scenes.append((stage.picture(), stage.curves()))
            if last:
                break
    except (Exception, SystemExit) as error:
        return scenes or [opening], explained(error).partition("\n")[0]
    return scenes, ""


def _prepare_plot(plot: Any, chart: dict[str, Any], scenes: list[Shot]) -> dict[str, Any]:
    """Limits that hold every frame's curves, a legend, and each curve's style."""
    styles = {
        name: {"color": color, "linestyle": dashes, "linewidth": 1.5, "zorder": 2 + layer}
        for layer, (name, color, dashes) in enumerate(zip(scenes[-1][1], CURVE_COLORS, DASHES))
    }
    plot.set_yscale(chart.get("yscale", "linear"))
    for name, style in styles.items():
        plot.plot([], label=name, **style)
    for _, curves in scenes:
        for curve in curves.values():
            plot.update_datalim(curve)
    plot.autoscale_view()
    plot.set(**chart)  # last, so that a limit of None suits the curves
    plot.locator_params("x", nbins=3)
    plot.tick_params(which="both", labelsize=10)
    if len(styles) > 1:
        plot.legend(loc="upper right", fontsize=10)
    elif styles and "ylabel" not in chart:
        plot.set_ylabel(*styles)
    return styles
