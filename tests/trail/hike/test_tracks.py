import numpy as np
import pytest

from immersive.errors import UserError
from immersive.trail.hike.gpx_file import read_recordings
from immersive.trail.hike.tracks import choose_track, find_tracks


def tracks_in(path):
    return find_tracks(read_recordings(path))


def lengths_in(path):
    return pytest.approx([track.length for track in tracks_in(path)], rel=0.005)


def east(hikes, start, end):
    return hikes.through((start, 0, 10), (end, 0, 10))


@pytest.fixture
def several(hikes):
    empty, lake = hikes.track([], name="Log"), hikes.track(east(hikes, 0, 100), name="Lake walk")
    ridge = hikes.track(east(hikes, 0, 300), name="Ridge walk")
    return tracks_in(hikes.file(empty, lake, ridge, hikes.route(east(hikes, 0, 200), name="2024")))


@pytest.mark.parametrize(
    ("wanted", "name"),
    [
        ("", "Ridge walk"),
        ("2", "Lake walk"),
        (" lake  WALK", "Lake walk"),
        ("ridge", "Ridge walk"),
        ("2024",) * 2,
    ],
)
def test_choosing(several, wanted, name):
    assert choose_track(several, wanted, []).name == name


def test_the_others_are_listed(several):
    changes = []
    choose_track(several, "", changes)
    assert changes == [
        "Of 4 tracks, used 3 'Ridge walk' (301 m), the longest.",
        "Other tracks to choose from: 2 'Lake walk' (100 m), 4 '2024' (201 m).",
    ]


@pytest.mark.parametrize(
    ("wanted", "cause"), [("1", "empty"), ("0", "no track"), ("9", "no track"), ("walk", "several")]
)
def test_a_wrong_choice_lists_the_right_ones(several, wanted, cause):
    with pytest.raises(UserError, match=f"{cause}.*2 'Lake walk'"):
        choose_track(several, wanted, [])


def test_a_pause_is_joined_and_a_gap_is_not(hikes):
    path = hikes.file(hikes.track(east(hikes, 0, 100), east(hikes, 150, 300), east(hikes, 900, 1000)))
    assert lengths_in(path) == [300, 100]


def test_a_ride_within_one_segment_is_a_gap(hikes):
    assert lengths_in(hikes.of(np.vstack([east(hikes, 0, 100), east(hikes, 5000, 5200)]))) == [100, 200]


def test_a_long_straight_in_a_planned_route_is_no_gap(hikes):
    rows = np.vstack([east(hikes, 0, 100), east(hikes, 1500, 1600)])
    assert lengths_in(hikes.file(hikes.route(rows))) == [1600]


def test_one_walk_stored_as_route_and_track_is_one(hikes):
    rows = east(hikes, 0, 200)
    (track,) = tracks_in(hikes.file(hikes.route(rows[::4], name="Shore"), hikes.track(rows)))
    assert track.name == "Shore"


@pytest.mark.parametrize(
    "place", [("NaN", 14), (91, 14), (46, 400), (0, 0), ("", ""), (46.002, 14), (-20, 60)]
)
@pytest.mark.parametrize("repeats", [1, 3])
def test_impossible_points_are_left_out(hikes, place, repeats):
    bad = '<trkpt lat="{}" lon="{}"/>'.format(*place) * repeats
    points = hikes.points(east(hikes, 0, 100)) + bad + hikes.points(east(hikes, 105, 200))
    changes = []
    track = choose_track(tracks_in(hikes.file(f"<trk><trkseg>{points}</trkseg></trk>")), "", changes)
    assert track.length == pytest.approx(200, abs=1)
    assert changes[0].startswith(f"Left out {repeats} point")


@pytest.mark.parametrize("rows", [[], [(0, 0, 5)], [(0, 0, 5)] * 30, [(0, 0, 5), (10, 0, 5)]])
def test_too_little_to_walk(hikes, rows):
    with pytest.raises(UserError, match="at least 20 m"):
        choose_track(tracks_in(hikes.of(rows)), "", [])
