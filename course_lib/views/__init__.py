"""The course's pictures.

`figure`, `animation` and `explore` each supply matplotlib axes and display what was drawn on them.
The other functions draw on axes that they are given, so they work inside all three.
`playground` and `watch` show a model, or an algorithm, while it runs.
"""

from course_lib.views.animations import animation
from course_lib.views.benchmarks import across, ecdf
from course_lib.views.comparisons import progress, spread, times
from course_lib.views.figures import figure
from course_lib.views.landscapes import landscape
from course_lib.views.live.playground import playground
from course_lib.views.live.watching import watch
from course_lib.views.maps import tour
from course_lib.views.packings import packing
from course_lib.views.style import (
    BLUE,
    BROWN,
    DASHES,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PINK,
    PURPLE,
    RED,
    SKY,
    color_of,
)
from course_lib.views.summaries import show
from course_lib.views.tables import table
from course_lib.views.widgets import explore

__all__ = [
    "BLUE",
    "BROWN",
    "DASHES",
    "GREEN",
    "GREY",
    "INK",
    "ORANGE",
    "PINK",
    "PURPLE",
    "RED",
    "SKY",
    "across",
    "animation",
    "color_of",
    "ecdf",
    "explore",
    "figure",
    "landscape",
    "packing",
    "playground",
    "progress",
    "show",
    "spread",
    "table",
    "times",
    "tour",
    "watch",
]
