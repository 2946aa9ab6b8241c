"""`playground`: a model of your own, running in the notebook, with controls and a pointer."""

from collections.abc import Callable
from html import escape
from typing import Any

from IPython.display import display

from course_lib.arguments import one_of, positive_number
from course_lib.installation import REINSTALL
from course_lib.views.figures import HEIGHT_INCHES
from course_lib.views.live.film import shoot
from course_lib.views.live.pen import Pen
from course_lib.views.live.stage import Stage
from course_lib.views.widgets import NEEDS_KERNEL, WIDGET_VIEW


def playground(
    alt: str,
    world: Callable[..., Any],
    draw: Callable[[Pen, Any], None],
    scenery: Callable[[Any], None],
    *,
    controls: dict[str, Any] | None = None,
    settings: dict[str, Any] | None = None,
    speed: float = 40,
    hint: str = "",
    chart: dict[str, Any] | None = None,
    film: dict[str, Any] | None = None,
    height: float = HEIGHT_INCHES,
) -> None:
    """Display `world()`, paused. docs/playgrounds.md has the details, and an example.

    A world has `step()` and `measure()`, and may have `point(place)`, `click(place)` and
    `drag(place)`. `controls` gives the values for any of their keywords, which start at their
    defaults, or at `settings`. `scenery(ax)` is drawn once, and `draw(pen, world)` for each frame.
    `speed` is in steps a second. `chart` labels the plot of the measures, and `film` directs the
    animation that shows where there is no kernel.
    """
    try:
        from course_lib.views.live.widget import PlaygroundWidget  # anywidget is slow to load
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(f"a playground needs {error.name}. {REINSTALL}") from None

    speed, film = positive_number("speed", speed), film or {}
    chart = {"xlabel": "step", **(chart or {})}
    for key in chart:
        one_of("each key of chart", key, ("xlabel", "ylabel", "ylim", "yscale"))
    for key in film:
        one_of("each key of film", key, ("steps", "script", "fps", "colors"))
    if not callable(world):
        raise ValueError(f"world must be a class or a function that makes one, not {world!r}")

    stage = Stage(world, draw, controls or {}, settings or {})
    start = dict(stage.settings)
    panels = {"columns": 2, "height": height, "width_ratios": [7, 3]}
    data, metadata, mishap = shoot(stage, alt, scenery, chart, panels, **film)
    stage.settings = start
    stage.reset()
    widget = PlaygroundWidget(stage, scenery, panels, alt=alt, speed=speed, hint=hint, chart=chart)

    note = f"The film ends at {mishap}. " if mishap else ""
    note += "This is a film. Run the cell in JupyterLab to play with it yourself."
    data["text/html"] += f'<p class="run-it">{escape(note)}</p>'
    data["text/plain"] = f"{NEEDS_KERNEL} for a playground: {alt}"
    data[WIDGET_VIEW] = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    display(data, metadata=metadata, raw=True)
