"""Pictures with controls."""

import inspect
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import ipywidgets
from IPython.display import DisplayHandle, display
from PIL import Image

from course_lib.views.figures import PAGE, blank_canvas, pixels, png_bundle

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
NEEDS_KERNEL = "Run this cell to get controls"  # saving a notebook looks for these words


class Shown(NamedTuple):
    controls: dict[str, ipywidgets.ValueWidget]
    draw: Callable[[], Image.Image]
    redraw: Callable[[Any], None]  # observes each control


watchers: list[Callable[[Shown], None]] = []  # how the book and the decks get at each widget


def explore(
    alt: str, columns: int = 1, *, layout: dict[str, Any] | None = None, **controls: Any
) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Decorate `draw(axes, name=default, ...)` to display it with a control for each name.

    A control is given as its values (numbers make a slider, anything else buttons), or as a widget.
    `layout` holds keywords of `figure`. The picture is an ordinary output beside the controls, so
    it is stored with the notebook and shows where there is no kernel.
    """

    def decorate(draw: Callable[..., None]) -> Callable[..., None]:
        parameters = inspect.signature(draw).parameters
        if strangers := [name for name in controls if name not in parameters]:
            raise ValueError(f"{draw.__name__} has no parameter called {strangers[0]}")
        widgets = {
            name: _control(name, values, parameters[name].default)
            for name, values in controls.items()
        }
        picture = DisplayHandle()

        def drawn() -> Image.Image:
            with blank_canvas(columns, **(layout or {})) as (canvas, axes):
                draw(axes, **{name: widget.value for name, widget in widgets.items()})
                canvas.draw()
            return pixels(canvas)

        def redraw(_change: Any) -> None:
            try:
                data, metadata = png_bundle(drawn(), alt)
            except Exception as error:
                # JupyterLab hides a callback's traceback in its log, so the slider would seem dead.
                picture.update({"text/plain": f"{draw.__name__} failed: {error!r}"}, raw=True)
                raise
            picture.update(data, metadata=metadata, raw=True)

        data, metadata = png_bundle(drawn(), alt)
        _display_controls(widgets)
        picture.display(data, metadata=metadata, raw=True)
        for widget in widgets.values():
            widget.observe(redraw, "value")
        for watcher in watchers:
            watcher(Shown(widgets, drawn, redraw))
        return draw

    return decorate


def checked_choices(name: str, values: Any, default: Any) -> tuple[list[Any], Any]:
    """A control's values, and the one that it starts at."""
    options = list(values) if isinstance(values, Iterable) else []
    if not options:
        raise ValueError(f"the control {name} needs a list of values, not {values!r}")
    if default is inspect.Parameter.empty:
        default = options[0]
    if default not in options:
        raise ValueError(f"the default of {name}, {default!r}, is not among its control's values")
    return options, default


def _control(name: str, values: Any, default: Any) -> ipywidgets.ValueWidget:
    if isinstance(values, ipywidgets.ValueWidget):
        return values
    options, default = checked_choices(name, values, default)
    common = {"value": default, "description": name.replace("_", " ")}
    if all(isinstance(option, bool) for option in options):
        return ipywidgets.Checkbox(**common, indent=False)
    if any(isinstance(option, str) for option in options):
        style = {"description_width": "initial", "button_width": "auto"}
        return ipywidgets.ToggleButtons(options=options, style=style, **common)
    return ipywidgets.SelectionSlider(
        options=[(f"{option:,.8g}", option) for option in options],
        style={"description_width": "initial"},
        layout={"width": "26em"},
        **common,
    )


def _display_controls(widgets: dict[str, ipywidgets.ValueWidget]) -> None:
    script = {"application/javascript": (PAGE / "name_sliders.js").read_text(encoding="utf-8")}
    naming = ipywidgets.Output(
        outputs=[{"output_type": "display_data", "data": script, "metadata": {}}],
        layout={"display": "none"},
    )
    box = ipywidgets.HBox([*widgets.values(), naming], layout={"flex_flow": "row wrap"})
    view = {"version_major": 2, "version_minor": 0, "model_id": box.model_id}
    names = ", ".join(name.replace("_", " ") for name in widgets)
    display({WIDGET_VIEW: view, "text/plain": f"{NEEDS_KERNEL} for: {names}"}, raw=True)
