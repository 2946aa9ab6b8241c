import numpy as np
import pytest

from course_lib.simulations.foraging import Meadow

pytestmark = pytest.mark.filterwarnings("error")


def meadow_with(crumbs, **options):
    food = np.zeros((30, 50))
    food[13:17, 40:44] = crumbs
    return Meadow(food, (8, 15), **{"ants": 100, "seed": 1, **options})


def after(steps, meadow):
    for _ in range(steps):
        meadow.step()
    return meadow


def test_no_crumb_is_lost_and_no_ant_leaves_the_meadow_or_enters_a_wall():
    meadow = meadow_with(3)
    meadow.walls[5:25, 25] = True
    for _ in range(300):
        meadow.step()
        assert meadow.food.sum() + meadow.carrying.sum() + meadow.delivered == 48
        assert ((meadow.positions >= 0) & (meadow.positions < (50, 30))).all()
        x, y = meadow.positions.astype(int).T
        assert not meadow.walls[y, x].any()
    assert meadow.food.min() == 0 < meadow.delivered


@pytest.mark.parametrize("slope", [1, -1])
def test_no_ant_slips_through_a_diagonal_wall(slope):
    meadow = meadow_with(3)
    rows = np.arange(30)
    columns = 25 + slope * (rows - 15)
    meadow.walls[rows, columns] = True
    for _ in range(200):
        meadow.step()
        x, y = meadow.positions.astype(int).T
        assert (x < columns[y]).all()


def test_following_the_scent_beats_wandering():
    following, wandering = (after(400, meadow_with(99, errors=e)).delivered for e in (0.3, 1))
    assert following > 3 * wandering


def test_a_trail_to_food_that_has_gone_fades_only_by_evaporation():
    fading, lasting = (after(700, meadow_with(4, evaporation=rate)) for rate in (0.02, 0))
    assert fading.scents[1].max() < 0.01 < 1 < lasting.scents[1].max()


def test_deliveries_go_on_past_a_new_wall():
    meadow = after(200, meadow_with(200))
    meadow.walls[9:21, 24:27] = True
    before = after(200, meadow).delivered
    assert after(200, meadow).delivered > before + 50


def test_a_seed_repeats_the_run():
    one, same, other = (after(30, meadow_with(5, seed=seed)).positions for seed in (1, 1, 2))
    assert (one == same).all() and (one != other).any()


@pytest.mark.parametrize(
    "options",
    [{"food": [1]}, {"food": [[-1]]}, {"nest": (5, 1)}, {"ants": 0}, {"errors": 2}],
)
def test_a_bad_argument_is_named(options):
    with pytest.raises(ValueError, match=f"{next(iter(options))} must be"):
        Meadow(**{"food": np.zeros((9, 4)), "nest": (0, 0), **options})
