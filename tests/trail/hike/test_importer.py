import re

import numpy as np
import pytest
from scipy.spatial import cKDTree

from immersive.errors import UserError
from immersive.trail.crossings import height_conflicts
from immersive.trail.hike.importer import HikeSettings, import_hike
from immersive.trail.terrain.grid import WIDEST_TRAIL
from immersive.trail.terrain.land import build_terrain


def walkable(path, **given):
    """Imports a hike, and checks what must hold for every one."""
    settings = HikeSettings(**given)
    hike = import_hike(path, settings)
    spline = hike.trail.spline
    assert spline.steepest_grade <= settings.max_grade / 100
    assert spline.tightest_turn >= settings.min_turn_radius
    assert height_conflicts(hike.trail) == []
    assert np.ptp(centre_line(spline)[:, :2], axis=0).max() <= WIDEST_TRAIL
    return hike.trail, " ".join(hike.changes)


def centre_line(spline):
    return spline.position(spline.stations(0.5))


def assert_on_the_ground(trail):
    terrain, line = build_terrain(trail), centre_line(trail.spline)
    assert np.abs(terrain.height_at(line[:, :2]) - line[:, 2]).max() < 0.05
    heading = trail.spline.heading(trail.spline.stations(0.5))
    left = np.column_stack([-np.sin(heading), np.cos(heading)])
    across = [terrain.height_at(line[:, :2] + metres * left) for metres in range(-12, 13)]
    assert np.abs(np.diff(across, axis=0)).max() < 0.8


def rolling(length=1000, step=5.0):
    """Bends of 90 m radius, and two hills of 6 m in each kilometre."""
    x = np.arange(0, length + step / 2, step)
    return np.column_stack([x, 40 * np.sin(x / 60), 300 - 3 * np.cos(2 * np.pi * x / 500)])


def test_a_gentle_hike_is_kept_as_it_is(hikes):
    rows = rolling()
    trail, said = walkable(hikes.of(rows))
    line = centre_line(trail.spline)
    gap, nearest = cKDTree(line[:, :2]).query(rows[:, :2] * [1.003, 1])  # the Earth is no sphere
    assert gap.max() < 1
    assert line[nearest, 2] == pytest.approx(rows[:, 2], abs=0.15)
    assert not re.search("Limited|Rounded|Removed|retraces|loop|Used", said)
    assert len(trail.points) < 130
    assert np.array_equal(np.round(trail.points, 3), trail.points)


@pytest.mark.parametrize("at", [(0.001, 0.001), (-17, 179.998), (78, 15), (-89.999, 0)])
def test_anywhere_on_earth(hikes, at):
    trail, _ = walkable(hikes.file(hikes.track(hikes.through((0, 0, 5), (400, 0, 5), (400, 300, 5)), at=at)))
    assert trail.points[-1] == pytest.approx((400, 300, 5), abs=3)


def test_noise_is_smoothed_away(hikes):
    clean = rolling(step=1.5)
    trail, said = walkable(hikes.of(clean + np.random.default_rng(0).normal(0, 1.5, clean.shape)))
    assert trail.spline.length == pytest.approx(np.hypot(*np.diff(clean[:, :2], axis=0).T).sum(), rel=0.02)
    assert trail.spline.total_ascent == pytest.approx(12, abs=2)
    assert "Smoothing the elevation" in said


@pytest.mark.parametrize(
    ("value", "words"),
    [(np.nan, "elevation of 6 points"), (0, "of 6 points"), (-32768, "of 6 points"), (380, "6 spikes")],
)
def test_wrong_elevations_leave_no_trace(hikes, value, words):
    rows = rolling()
    rows[[0, 40, 41, 42, 120, -1], 2] = value
    trail, said = walkable(hikes.of(rows))
    assert trail.spline.total_ascent == pytest.approx(12, abs=0.5)
    assert words in said


@pytest.mark.parametrize("value", [np.nan, 0])
def test_no_elevation_is_flat(hikes, value):
    trail, said = walkable(hikes.of(rolling() * [1, 1, value]))
    assert trail.spline.steepest_grade == 0
    assert "flat" in said


def test_repeated_points_change_nothing(hikes):
    once, twice = (walkable(hikes.of(np.repeat(rolling(), times, axis=0)))[0] for times in (1, 2))
    assert np.array(twice.points) == pytest.approx(np.array(once.points), abs=0.002)


def test_a_rest_leaves_no_scribble(hikes):
    walk = hikes.through((0, 0, 10), (400, 0, 10), step=2)
    rest = walk[100] + np.random.default_rng(0).normal(0, (4, 4, 1), (500, 3))
    trail, said = walkable(hikes.of(np.vstack([walk[:100], rest, walk[100:]])))
    assert trail.spline.length == pytest.approx(400, abs=8)
    assert "scribble" in said


def test_a_few_steps_aside_make_no_circle(hikes):
    corners = [(0, 0, 0), (120, 0, 0), (120, -18, 0), (100, -18, 0), (100, 100, 0)]
    spline = walkable(hikes.of(hikes.through(*corners, step=2)))[0].spline
    assert np.ptp(np.unwrap(spline.heading(spline.stations(1)))) < np.radians(200)


@pytest.mark.parametrize("limit", [0, 5, 12])
def test_a_mountain_is_climbed_at_the_limit_and_its_plateau_stays_level(hikes, limit):
    trail, said = walkable(
        hikes.of(hikes.through((0, 0, 100), (500, 0, 250), (1200, 0, 250))), max_grade=limit
    )
    assert trail.spline.grade(250) == pytest.approx(limit / 100, abs=0.002)
    assert trail.spline.grade(1000) == pytest.approx(0, abs=0.002)
    assert re.search(rf"from (29|30)\.\d% to {limit}%", said)


def test_a_short_steep_bit_keeps_its_height(hikes):
    trail, _ = walkable(hikes.of(hikes.through((0, 0, 10), (200, 0, 10), (230, 0, 18), (430, 0, 18))))
    assert trail.spline.total_ascent == pytest.approx(8, rel=0.1)


@pytest.mark.parametrize("radius", [3, 6, 15])
def test_a_hairpin_is_rounded(hikes, radius):
    rows = hikes.through((0, 0, 10), (200, 0, 20), (0, 60, 30))
    trail, said = walkable(hikes.of(rows), min_turn_radius=radius)
    assert trail.spline.tightest_turn < 1.5 * radius
    assert "Rounded 1 tight turn " in said


def test_crowded_switchbacks_are_thinned_and_still_climb(hikes):
    rows = hikes.through(*[(60 * (leg % 2), 8 * leg, 100 + 7 * leg) for leg in range(17)])
    trail, said = walkable(hikes.of(rows))
    assert trail.spline.total_ascent > 25
    assert "switchbacks" in said
    assert_on_the_ground(trail)


def test_the_way_back_shares_the_way_out(hikes):
    out = rolling(600) + np.outer(np.arange(121), (0, 0, 0.25))
    trail, said = walkable(hikes.of(np.vstack([out, out[:40:-1] + np.array([0, 5, 4])])))
    line = centre_line(trail.spline)
    gap, nearest = cKDTree(line[:1200, :2]).query(line[-600:, :2])
    assert gap.max() < 0.6
    assert line[nearest, 2] == pytest.approx(line[-600:, 2], abs=0.06)
    assert np.ptp(line[:, 2]) == pytest.approx(np.ptp(out[:, 2]), abs=4)
    assert re.search(r"retraces [34]\d\d m", said)
    assert_on_the_ground(trail)


def test_a_bridge_becomes_a_level_crossing(hikes):
    angle = np.linspace(0, 2 * np.pi, 150)
    trail, said = walkable(
        hikes.of(np.c_[150 * np.cos(angle), 70 * np.sin(2 * angle), 50 + 4 * np.sin(angle)])
    )
    assert "matching heights" in said
    assert_on_the_ground(trail)


def test_a_loop_is_closed_with_no_seam_despite_a_drifting_altimeter(hikes):
    angle = np.linspace(0, 2 * np.pi - 0.2, 120)
    trail, said = walkable(hikes.of(np.c_[100 * np.cos(angle), 100 * np.sin(angle), 50 + angle]))
    assert trail.closed
    assert trail.spline.length == pytest.approx(200 * np.pi, rel=0.01)
    assert trail.spline.tightest_turn > 40
    assert trail.spline.steepest_grade < 0.005
    assert "across the 20 m" in said


def test_a_loop_does_not_start_in_a_corner(hikes):
    trail, _ = walkable(hikes.of(hikes.through((0, 0, 5), (200, 0, 5), (200, 100, 5), (0, 0, 5))))
    assert np.ptp(np.unwrap(trail.spline.heading(np.arange(10)))) < np.radians(25)
    assert np.hypot(*trail.points[0][:2]) < 60


def test_a_stretch_of_a_loop_is_open(hikes):
    rows = hikes.through((0, 0, 5), (400, 0, 5), (400, 400, 5), (0, 0, 5))
    trail, said = walkable(hikes.of(rows), stretch_start=450, stretch_length=300)
    assert not trail.closed
    assert trail.points[-1] == pytest.approx((0, 300, 5), abs=1)
    assert "from 450 m to 750 m" in said


def test_a_start_past_the_end_is_refused(hikes):
    with pytest.raises(UserError, match=r"hike\.gpx: .*start at 2,000 m.*; start at 1,0\d\d m or before"):
        import_hike(hikes.of(rolling()), HikeSettings(stretch_start=2000))


@pytest.mark.parametrize(("side", "legs", "radius"), [(12, 2, 6), (40, 8, 30)])
def test_pacing_to_and_fro_is_refused(hikes, side, legs, radius):
    path = hikes.of(hikes.through(*[(side * (leg % 2), 0, 5) for leg in range(legs + 1)], step=1))
    with pytest.raises(UserError, match="too small an area"):
        import_hike(path, HikeSettings(min_turn_radius=radius))


def test_a_hike_wider_than_a_world_gives_its_first_stretch(hikes):
    trail, said = walkable(hikes.of([(0, 0, 5), (9000, 0, 50), (9000, 7000, 5)]))
    assert trail.spline.length > 0.98 * WIDEST_TRAIL
    assert re.search("Used the first .* across.* runs straight", said)


def test_a_very_long_hike_gives_its_first_ten_kilometres(hikes):
    rows = hikes.through(*[(2000 * (leg % 2), 300 * leg, 5) for leg in range(8)], step=50)
    trail, said = walkable(hikes.of(rows))
    assert 9500 < trail.spline.length <= 10_000
    assert "first 10,000 m" in said


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.sweep
def test_any_tangle_becomes_walkable(hikes, seed):
    path = hikes.of(hikes.tangle(seed))
    trail, _ = walkable(path, max_grade=(12, 4)[seed % 2], min_turn_radius=(6, 6, 3, 12, 30)[seed % 5])
    assert_on_the_ground(trail)


def test_importing_is_repeatable(hikes):
    path = hikes.of(hikes.tangle(2))
    assert import_hike(path) == import_hike(path)


@pytest.mark.parametrize(
    ("name", "closed", "length", "words"),
    [
        # Lengths are those that the data's own table gives, or a world's width.
        ("alltrails_route_loop", True, (3100, 3214), "loop"),
        ("v10_mountain_loop", True, (0.9 * 2701, 2701), "retraces"),
        ("v10_eight_tracks", True, (1800, 2000), "Of 8 tracks, used 2 "),
        ("mapstogpx_no_elevation", False, (0.97 * 992, 992), "flat"),
        ("osmaps_route_and_track", False, (3000, 5542), "Used the first"),
        ("garmin_gpsmap_hike", False, (3000, 10_000), "Used the first"),
        ("outdooractive_sparse", False, (2900, 4300), "runs straight"),
    ],
)
@pytest.mark.sweep
def test_real_hikes(shared_data, name, closed, length, words):
    trail, said = walkable(shared_data / "routes" / f"{name}.gpx")
    assert trail.closed == closed
    assert length[0] <= trail.spline.length <= length[1]
    assert words in said
    assert_on_the_ground(trail)


def test_a_real_park_loop_keeps_its_hills(shared_data):
    trail, _ = walkable(shared_data / "routes/alltrails_route_loop.gpx")
    assert np.ptp(centre_line(trail.spline)[:, 2]) == pytest.approx(98 - 20, rel=0.1)


def test_a_real_file_of_one_waypoint_is_refused(shared_data):
    with pytest.raises(UserError, match=r"bom_waypoint_only\.gpx has no track or route"):
        import_hike(shared_data / "routes/bom_waypoint_only.gpx")
