"""The kernel's end of a playground, asked for frames as the browser would ask."""

import asyncio
import json
import threading
from base64 import b64decode
from functools import partial
from io import BytesIO

import ipywidgets
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

import course_lib as cl
from course_lib import views
from course_lib.views.live.dial import Dial
from course_lib.views.live.film import _prepare_plot
from course_lib.views.live.pacing import AHEAD
from course_lib.views.live.pen import Pen
from course_lib.views.widgets import WIDGET_VIEW

STILL = {"film": {"steps": [0]}}
TOUR = cl.load("europe20")
BOWL = cl.Function(lambda x: x @ x, [(-2, 6), (-1, 1)])


@pytest.fixture
def made(shown):
    """The newest playground."""
    widgets = []
    ipywidgets.Widget.on_widget_constructed(widgets.append)
    yield lambda: [widget for widget in widgets if hasattr(widget, "stage")][-1]
    ipywidgets.Widget.on_widget_constructed(None)


@pytest.fixture
def watch(made):
    def watching(algorithm, problem, **options):
        views.watch(algorithm, problem, **{"seed": 1, "view": STILL, **options})
        return made()

    return watching


def ask(widget, **request):
    reply, buffers = widget.answer(request)
    json.dumps(reply, allow_nan=False)
    assert "error" not in reply, reply["error"]
    return reply, buffers


def play(widget, steps):
    for _ in range(steps):
        reply, buffers = ask(widget, steps=1)
    return reply, buffers


class Walk:
    def __init__(self):
        self.x, self.touched = 0, []

    def step(self, stride=1):
        self.x += 1 / stride

    def drag(self, place, tool="pen"):
        self.touched.append((tool, *place))

    def measure(self):
        return {"x": self.x}


class Busy(Walk):
    def measure(self):
        return dict.fromkeys("abcde", 1)


def walk(world=Walk, draw=lambda pen, world: pen.dots((world.x, 20)), **keywords):
    scenery = partial(lambda ax: ax.set(xlim=(0, 100), ylim=(10, 30)))
    views.playground("A dot walks to the right", world, draw, scenery, **keywords)


def test_it_starts_paused_with_a_film_and_leaves_no_thread(made, shown):
    threads = threading.active_count()
    walk(film={"steps": [0, 30, 60]})
    (output,) = shown
    gif = b64decode(output["text/html"].split("image/gif;base64,")[1].split('"')[0])
    assert Image.open(BytesIO(gif)).n_frames == 3 and "image/png" in output
    assert output[WIDGET_VIEW]["model_id"] == made().model_id
    assert made().stage.world.x == 0 and threading.active_count() == threads


@pytest.mark.parametrize(("film", "steps"), [({}, 1), ({"steps": [9]}, 9)])
def test_a_slow_world_gets_a_short_film_unless_its_steps_are_named(made, monkeypatch, film, steps):
    monkeypatch.setattr("course_lib.views.live.film.PATIENCE", -1)
    taken = []
    walk(film=film | {"script": lambda world, step: taken.append(step)})
    assert len(taken) == steps


@pytest.mark.parametrize("chart", [{"ylim": (0, None)}, {"ylim": (0.1, None), "yscale": "log"}])
def test_an_open_limit_of_a_films_chart_suits_the_curves(chart):
    plot = Figure().add_subplot()
    _prepare_plot(plot, chart, [(Pen(), {"rate": [(0, 2), (1, 30)]})])
    low, high = plot.get_ylim()
    assert low == chart["ylim"][0] and 30 < high < 40


def test_controls_and_gestures_reach_the_world_and_outlast_a_reset(made):
    script = {"steps": [3], "script": lambda world, step: {"stride": 4}}
    walk(controls={"stride": [1, 2, 4], "tool": ["pen", "eraser"]}, film=script)
    ask(made(), steps=1)
    reply, buffers = ask(
        made(), steps=1, moved={"stride": 1, "tool": 1}, touches=[("drag", [0.5, 0.25])]
    )
    assert made().stage.world.touched == [("eraser", 50, 15)]
    assert np.frombuffer(buffers[reply["marks"][0]["points"]], "<f4") == pytest.approx([0.015, 0.5])
    reply, _ = ask(made(), reset=True, steps=1)
    assert made().stage.world.x == 0.5 and reply["positions"] == {"stride": 1, "tool": 1}


def test_an_error_names_its_line_and_the_world_goes_on_once_it_is_mended(made):
    walk(controls={"stride": [0, 1]}, **STILL)
    error = made().answer({"steps": 1, "moved": {"stride": 0}})[0]["error"]
    assert error.startswith("ZeroDivisionError") and error.endswith("self.x += 1 / stride")
    assert "live" not in error and ask(made(), steps=1, moved={"stride": 1})[0]["steps"] == 1


def test_a_long_run_keeps_a_bounded_record_and_a_closed_view_frees_its_world(made):
    walk(**STILL)
    early, late = (sum(map(len, play(made(), 450)[1])) for _ in range(2))
    assert early == late
    made()._handle_custom_msg({"gone": True}, [])
    assert made().stage.world is None and ask(made())[0]["steps"] == 0


@pytest.mark.parametrize(
    "ending", [{"from": 2, "speed": 0}, {"gone": True}, {"from": 2, "moved": {"stride": 0}}]
)
def test_it_plays_only_a_little_ahead_of_the_browser_and_leaves_no_timer(made, ending):
    walk(controls={"stride": [0, 1]}, **STILL)
    widget, frames = made(), []
    widget.send = lambda frame, buffers: frames.append(frame["number"])

    async def browser():
        for request, sent in [({"from": 1, "speed": 999}, AHEAD), ({"seen": 3}, AHEAD + 3)]:
            widget._handle_custom_msg(request, [])
            while widget.pacer.timer:
                await asyncio.sleep(0.01)
            assert frames == list(range(1, sent + 1)) and widget.stage.steps >= sent
        widget._handle_custom_msg({"seen": sent}, [])
        timer = widget.pacer.timer
        widget._handle_custom_msg(ending, [])
        assert timer.cancelled() and not widget.pacer.timer and len(asyncio.all_tasks()) == 1

    asyncio.run(browser())


def test_a_frame_is_cut_short_when_its_steps_take_too_long(made):
    walk(**STILL)
    assert 1 <= ask(made(), steps=10**12)[0]["steps"] < 10**12


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"controls": {"pace": [1]}}, "parameter called pace"),
        ({"controls": {"stride": [2, 3]}}, "default of stride, 1, is not among"),
        ({"controls": {"stride": 5}}, "needs a list of values"),
        ({"speed": 0}, "speed must be"),
        ({"chart": {"colour": 1}}, "each key of chart"),
        ({"film": {"steps": []}}, "at least one step"),
        ({"film": {"step": [1]}}, "each key of film"),
        ({"world": Walk()}, "must be a class"),
        (
            {"world": type("Busy", (Walk,), {"measure": lambda _: dict.fromkeys("abcde", 1)})},
            "not 5",
        ),
        ({"world": list}, "method called step"),
        ({"draw": lambda pen, world: pen.dots([1, 2, 3])}, r"\(x, y\) pairs"),
        ({"draw": lambda pen, world: pen.dots([(1, 2)] * 3, ["r", "b"])}, "2 colours"),
        ({"draw": lambda pen, world: pen.image([[1]])}, "an image has the shape"),
    ],
)
def test_bad_input_is_named(shown, keywords, message):
    with pytest.raises(ValueError, match=message):
        walk(**keywords)
    assert not shown


EITHER = ["random_search", "hill_climbing", "simulated_annealing", "evolutionary_algorithm"]
ON_TOURS = ["steepest_descent", "tabu_search", "iterated_local_search", "ant_colony"]
ON_TOURS += ["kohonen_ring", "elastic_net", "hopfield_tank"]
ON_FUNCTIONS = ["particle_swarm", "cma_es", "differential_evolution"]


@pytest.mark.parametrize(
    ("name", "problem"),
    [(name, cl.load("europe10")) for name in EITHER + ON_TOURS]
    + [(name, BOWL) for name in EITHER + ON_FUNCTIONS],
    ids=lambda each: each if isinstance(each, str) else type(each).__name__,
)
def test_every_algorithm_ends_where_run_does_and_survives_a_click(watch, name, problem):
    algorithm, budget = getattr(cl, name), 6000 if name == "hopfield_tank" else 400
    widget = watch(algorithm, problem, evaluations=budget)
    while not (reply := ask(widget, steps=50)[0])["finished"]:
        pass
    result = cl.run(algorithm, problem, evaluations=budget, seed=1)
    assert widget.stage.world.runner.search.history == result.history
    assert result.verdict in reply["title"] and reply["marks"]
    old = widget.stage.world.runner
    ask(widget, touches=[("click", [0.4, 0.6])])
    assert (widget.stage.world.runner is not old) == bool(widget.plan["hint"])
    play(widget, 3)


def test_a_new_city_joins_the_tour_on_screen_until_a_reset(watch):
    widget = watch(cl.hill_climbing, TOUR)
    first = ask(widget)[1]
    play(widget, 10)
    before = list(widget.stage.world.runner.solution)
    ask(widget, touches=[("click", [0.5, 0.5])])
    run = widget.stage.world
    assert run.runner.solution == [*before, 20] and TOUR.size == 20
    assert run.problem.coordinates[20] == pytest.approx(widget.limits.mean(axis=0))
    assert run.problem.distances[:20, :20] == pytest.approx(TOUR.distances)
    assert [len(curve) for curve in widget.stage.curves().values()] == [1, 1]
    assert ask(widget, reset=True)[1] == first


@pytest.mark.parametrize("coordinates", [None, TOUR.coordinates])
def test_no_city_can_be_added_to_a_table_of_distances(watch, coordinates):
    widget = watch(cl.hill_climbing, cl.TSP(coordinates, TOUR.distances * 2))
    assert widget.plan["gestures"] == [] and play(widget, 2)[0]["marks"]


def test_with_no_seed_a_reset_still_repeats_the_run(watch):
    widget = watch(cl.particle_swarm, BOWL, seed=None)
    ask(widget)
    once = play(widget, 3)[1]
    ask(widget, reset=True)
    assert play(widget, 3)[1] == once


def test_a_control_acts_in_the_middle_of_a_run(watch):
    weights = {name: [0, 0.5] for name in ("inertia", "nostalgia", "conformity")}
    widget = watch(cl.particle_swarm, BOWL, controls=weights, **dict.fromkeys(weights, 0.5))
    play(widget, 3)
    moving = widget.stage.world.runner.snapshot
    ask(widget, steps=1, moved=dict.fromkeys(weights, 0))
    halted = widget.stage.world.runner.snapshot
    assert moving.velocities.any() and not halted.velocities.any()
    assert (halted.positions == moving.positions).all() and type(halted.positions) is np.ndarray


def test_an_option_that_is_read_once_acts_at_the_next_reset(watch):
    controls = {"ants": [2, 10], "local_search": [False, True]}
    widget = watch(cl.ant_colony, TOUR, controls=controls)
    reply, _ = ask(widget, moved={"ants": 0, "local_search": 0}, steps=1)
    assert "have read the new local search." in reply["note"]
    assert not ask(widget, reset=True)[0]["note"]
    assert widget.stage.world.clock == 2


@pytest.mark.parametrize(
    ("name", "option", "values"),
    [
        ("tabu_search", "tenure", [2, 11]),
        ("iterated_local_search", "strength", [1, 9]),
        ("ant_colony", "evaporation", [0.1, 0.9]),
        ("elastic_net", "tension", [40, 5]),
        ("evolutionary_algorithm", "population_size", [50, 9]),
        ("differential_evolution", "mutation", [0.5, 0.9]),
    ],
)
def test_checking_an_option_does_not_cut_it_off_from_its_control(watch, name, option, values):
    problem = BOWL if name in ON_FUNCTIONS else TOUR
    widget = watch(getattr(cl, name), problem, controls={option: values})
    endings = []
    for position in (0, 1):
        ask(widget, reset=True, moved={option: 0})
        ask(widget, moved={option: position})
        assert not play(widget, 60)[0]["note"]
        endings.append(repr((widget.stage.world.snapshot, widget.stage.world.clock)))
    assert endings[0] != endings[1]


def test_a_control_may_hold_none_and_words_which_wait_for_a_reset(watch):
    widget = watch(cl.tabu_search, TOUR, controls={"tenure": [5, None]})
    assert widget.plan["controls"][0]["choices"] == [["5"], "None"]
    assert ask(widget)[0]["positions"] == {"tenure": 1}
    assert "new tenure" in ask(widget, moved={"tenure": 0}, steps=1)[0]["note"]


ODD_YIELDS = {
    "solution": lambda guess: guess,
    "nothing": lambda guess: None,
    "loss": lambda guess: 1.5,
    "pair": lambda guess: (guess, 1.5),
    "dict": lambda guess: {"at": guess},
    "crowd": lambda guess: [guess] * 3,
    "details": lambda guess: cl.Snapshot(guess, population=30, ring="gold", pheromone=[1]),
    "lists": lambda guess: cl.Snapshot(positions=[list(guess)], velocities=[list(guess)]),
}


def test_a_controlled_number_behaves_as_a_number():
    dial = np.array(2.5).view(Dial)
    heat = dial
    heat *= 2
    assert (heat, dial, round(dial), f"{dial:.2f}", repr(dial)) == (5, 2.5, 2, "2.50", "2.5")
    assert isinstance(heat, float) and {dial: "warm"}[2.5] == "warm"


def test_a_rival_gets_the_same_seed_and_budget(watch):
    widget = watch(cl.simulated_annealing, TOUR, evaluations=950, rivals={"dice": cl.random_search})
    reply, _ = play(widget, 20)
    alone = cl.run(cl.random_search, TOUR, evaluations=950, seed=1)
    assert reply["finished"] and widget.stage.curves()["dice"][-1] == (950, alone.cost)


@pytest.mark.parametrize("problem", [TOUR, BOWL], ids=["tour", "function"])
@pytest.mark.parametrize("yielded", [*ODD_YIELDS, "never"])
def test_a_learners_algorithm_need_not_yield_snapshots(watch, problem, yielded):
    def guesses(search):
        while True:
            search.evaluate(guess := search.problem.random_solution(search.rng))
            yield ODD_YIELDS.get(yielded, str)(guess)

    def plain(search):
        list(guesses(search))

    reply, _ = play(watch(plain if yielded == "never" else guesses, problem, evaluations=9), 12)
    assert reply["title"].startswith("Budget spent") and reply["marks"]


def test_a_learners_error_passes_the_cell_and_shows_until_a_reset(watch, shown):
    def faulty(search):
        for left in (2, 1, 0):
            search.evaluate([1 / left, 0])
            yield

    widget = watch(faulty, BOWL, view={})
    assert "The film ends at ZeroDivisionError" in shown[-1]["text/html"]
    play(widget, 1)
    for _ in range(2):
        assert widget.answer({"steps": 1})[0]["error"].endswith("search.evaluate([1 / left, 0])")
    assert not ask(widget, reset=True)[0]["finished"]


def test_a_picture_and_a_measure_of_ones_own_suit_any_problem(watch):
    def counting(search):
        for ones in range(5):
            search.evaluate(bits := np.arange(4) < ones)
            yield cl.Snapshot(bits, ones=ones)

    own = {"draw": lambda pen, run: pen.dots((run.snapshot.ones, 0)), "scenery": lambda ax: None}
    bits = cl.BitString(sum, 4)
    widget = watch(counting, bits, measure=lambda it: {"on": it.ones}, view=STILL | own)
    play(widget, 2)
    assert widget.stage.curves() == {"on": [(2, 1), (3, 2)]}
    assert widget.stage.picture().marks[0].points.tolist() == [[2, 0]]


def test_a_run_with_no_feasible_point_says_so(watch):
    problem = cl.Function(lambda x: np.nan if x[0] < 0.999 else 1, [(0, 1)] * 2)
    assert "No feasible" in play(watch(cl.random_search, problem, evaluations=5), 9)[0]["title"]


@pytest.mark.parametrize(
    ("algorithm", "problem", "options", "message"),
    [
        (cl.random_search, cl.functions.rastrigin(3), {}, "Function of 2 variables"),
        (cl.random_search, cl.load("sleigh12"), {}, "needs a cl.TSP"),
        (cl.particle_swarm, TOUR, {}, "particle_swarm"),
        ("annealing", TOUR, {}, "must be a function"),
        (cl.hill_climbing, TOUR, {"restart": False}, "Its options are: start, restarts"),
        (cl.hill_climbing, TOUR, {"controls": {"heat": [1]}}, "'heat'"),
        (cl.hill_climbing, TOUR, {"seconds": 3}, "watch has no seconds"),
        (cl.hill_climbing, TOUR, {"evaluations": 0}, "evaluations must be"),
        (cl.hill_climbing, TOUR, {"rivals": [cl.random_search]}, "rivals must be a dict"),
        (cl.hill_climbing, TOUR, {"controls": ["restarts"]}, "controls must be a dict"),
        (cl.hill_climbing, TOUR, {"view": {"fps": 3}}, "each key of view"),
        (lambda search: iter(()), TOUR, {}, "evaluated nothing"),
    ],
)
def test_watch_names_bad_input(watch, algorithm, problem, options, message):
    with pytest.raises(ValueError, match=message):
        watch(algorithm, problem, **options)


def test_a_click_clears_the_plot_even_if_steps_follow_in_the_same_frame(watch):
    widget = watch(cl.hill_climbing, TOUR)
    play(widget, 20)
    before = widget.stage.curves()["now"]
    ask(widget, touches=[("click", [0.5, 0.5])], steps=1)
    assert not set(before) & set(widget.stage.curves()["now"])
