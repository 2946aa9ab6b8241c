"""The kernel's end of a playground: it does what the browser asks, and sends it frames."""

from collections.abc import Callable
from numbers import Real
from typing import Any

import anywidget
import numpy as np
import traitlets

from course_lib.views.figures import PAGE, blank_canvas, encoded, in_256_colors, pixels
from course_lib.views.live.film import CURVE_COLORS
from course_lib.views.live.pacing import Pacer
from course_lib.views.live.stage import GESTURES, Stage, explained

FRAME_SECONDS = 0.012  # of stepping, after which a frame goes out with the steps that are done
DPI = 150
SCRIPTS = ("playground_paint.js", "playground.js")  # joined into one module


class PlaygroundWidget(anywidget.AnyWidget):
    # As text: given paths, anywidget would start a thread to watch them.
    _esm = "".join((PAGE / name).read_text(encoding="utf-8") for name in SCRIPTS)
    _css = (PAGE / "playground.css").read_text(encoding="utf-8")
    plan = traitlets.Dict().tag(sync=True)  # all that the browser needs before the first frame

    def __init__(
        self, stage: Stage, scenery: Callable[[Any], None], panels: dict[str, Any], **plan: Any
    ) -> None:
        self.stage, self.pacer = stage, Pacer(lambda: self._send_frame({}))
        backdrop, self.limits = _backdrop(scenery, panels)
        controls = [
            {"name": name, "choices": list(map(_label, choices))}
            for name, choices in stage.choices.items()
        ]
        gestures = [gesture for gesture in GESTURES if hasattr(stage.world, gesture)]
        plan |= {"controls": controls, "gestures": gestures, "colors": CURVE_COLORS}
        super().__init__(plan=plan | backdrop)
        self.on_msg(lambda _widget, request, _buffers: self._receive(request))

    def _receive(self, request: dict[str, Any]) -> None:
        if request.get("gone"):  # its last view: the cell was run again, or cleared
            self.pacer.set_speed(0)
            self.stage.clear()
        else:
            self.pacer.seen = request.get("seen") or self.pacer.sent
            if "from" in request:
                self.pacer.set_speed(request.get("speed", self.pacer.speed))
                self._send_frame(request)
            elif not self.pacer.timer:  # only a report of the frames seen
                self.pacer.plan_next()

    def _send_frame(self, request: dict[str, Any]) -> None:
        due = self.pacer.due(at_once=bool(request.get("moved")))
        steps = request.get("steps", 0) + (0 if request.get("reset") else due)
        reply, buffers = self.answer(request | {"steps": steps})
        if "error" in reply or reply["finished"]:
            self.pacer.set_speed(0)
        self.send(reply | {"number": self.pacer.sent}, buffers)
        self.pacer.plan_next()

    def answer(self, request: dict[str, Any]) -> tuple[dict[str, Any], list[bytes]]:
        """Do what was asked. Whatever happens the browser gets a reply, as it waits for one."""
        stage, buffers = self.stage, list[bytes]()
        reply: dict[str, Any] = {"to": request.get("from")}
        try:
            for name, position in request.get("moved", {}).items():
                stage.settings[name] = stage.choices[name][position]
            if request.get("reset") or stage.world is None:
                stage.reset()
            for gesture, place in request.get("touches", ()):
                low, high = self.limits
                stage.touch(gesture, place and low + (high - low) * np.array(place))
            stage.advance(request.get("steps", 0), FRAME_SECONDS)
            stage.measure()
            reply |= self._frame(buffers)
        except BaseException as error:
            reply["error"] = explained(error)
        settings = stage.settings
        reply["positions"] = {name: it.index(settings[name]) for name, it in stage.choices.items()}
        return reply | {"steps": stage.steps, "finished": stage.finished}, buffers

    def _frame(self, buffers: list[bytes]) -> dict[str, Any]:
        """Numbers travel as bytes. A place runs from 0 to 1 across the scenery's axes."""

        def packed(numbers: Any, kind: str) -> int:
            buffers.append(np.asarray(numbers).astype(kind).tobytes())
            return len(buffers) - 1

        pen, (low, high) = self.stage.picture(), self.limits
        marks = [
            {
                "kind": kind,
                "points": packed(((points - low) / (high - low)).clip(-99, 99), "<f4"),
                "colors": packed(255 * colors + 0.5, "u1"),
                "shape": (colors if kind == "image" else points).shape,
                "size": float(size),
                "words": words,
            }
            for kind, points, colors, size, words in pen.marks
        ]
        curves = [(str(name), packed(it, "<f8")) for name, it in self.stage.curves().items()]
        note = getattr(self.stage.world, "note", "")
        return {"title": str(pen.title), "note": str(note), "marks": marks, "curves": curves}


def _label(choice: Any) -> str | bool | list[str]:
    """The browser makes a checkbox of booleans, buttons of words, and a slider of [numbers]."""
    if isinstance(choice, bool | np.bool_):
        return bool(choice)
    return (
        [f"{choice:,.8g}"] if isinstance(choice, Real) else getattr(choice, "__name__", str(choice))
    )


def _backdrop(
    scenery: Callable[[Any], None], panels: dict[str, Any]
) -> tuple[dict[str, Any], np.ndarray]:
    """The scenery as a picture, with where its axes lie in it; and their lower and upper limits."""
    with blank_canvas(dpi=DPI, **panels) as (canvas, (ax, plot)):
        scenery(ax)
        plot.set_axis_off()
        canvas.draw()
        x0, y0, x1, y1 = ax.get_tightbbox().extents.round()
    height = canvas.get_width_height()[1]
    picture = pixels(canvas).crop((x0, height - y1, x1, height - y0))
    backdrop = {
        "picture": f"data:image/png;base64,{encoded(in_256_colors(picture), 'PNG')}",
        "size": picture.size,
        "axes": [ax.bbox.x0 - x0, y1 - ax.bbox.y1, ax.bbox.width, ax.bbox.height],
        "point": DPI / 72,
    }
    return backdrop, np.transpose([ax.get_xlim(), ax.get_ylim()])
