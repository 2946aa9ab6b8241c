import pytest
from matplotlib.figure import Figure

from course_lib.views.live.film import _prepare_plot
from course_lib.views.live.pen import Pen


@pytest.mark.parametrize("chart", [{"ylim": (0, None)}, {"ylim": (0.1, None), "yscale": "log"}])
def test_an_open_limit_of_a_films_chart_suits_the_curves(chart):
    plot = Figure().add_subplot()
    _prepare_plot(plot, chart, [(Pen(), {"rate": [(0, 2), (1, 30)]})])
    low, high = plot.get_ylim()
    assert low == chart["ylim"][0] and 30 < high < 40
