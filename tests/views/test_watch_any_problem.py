"""`watch` with a picture and a plot of one's own."""

from unittest.mock import patch

import numpy as np

import course_lib as cl
from course_lib import views
from course_lib.views.live import widget


def test_own_picture_and_measure_suit_any_problem():
    def counting(search):
        for ones in range(5):
            search.evaluate(bits := np.arange(4) < ones)
            yield cl.Snapshot(bits, ones=ones)

    view = {
        "draw": lambda pen, run: pen.dots([(run.runner.snapshot.ones, 0)]),
        "scenery": lambda ax: ax.set(xlim=(0, 4)),
        "film": {"steps": [0]},
    }
    with patch.object(widget, "PlaygroundWidget") as made:
        views.watch(counting, cl.BitString(sum, 4), measure=lambda s: {"on": s.ones}, view=view)
    stage = made.call_args.args[0]
    stage.advance(2)
    stage.measure()
    assert stage.curves() == {"on": [(3, 2)]}
    assert stage.picture().marks[0].points.tolist() == [[2, 0]]
