"""The journey's landmarks and map, and the companion, as they are drawn."""

import numpy as np
import pytest

from immersive.devices.virtual_belts import SimulatedTreadmill
from immersive.exercises.trail_walk import TrailWalk
from immersive.render.engine.comfort_settings import ComfortSettings
from immersive.render.presenting.presenter import Presenter
from immersive.render.views.trail_view import trail_view
from immersive.render.world.landmark_models import landmark_model
from immersive.session.commands import Command
from immersive.session.loop import Session
from immersive.station.running import open_display
from immersive.station.setup import load_station
from immersive.trail.journey import ROUTE
from immersive.trail.model import Trail
from tests.pictures import picture_path

STRAIGHT = Trail(((0, 0, 0), (90, 0, 0), (180, 0, 0)))


@pytest.fixture(params=["monitor", pytest.param("dome", marks=pytest.mark.thorough)])
def display(opengl, request):
    with open_display(load_station(display=request.param, size="640x360", quality="low"), True) as opened:
        yield opened


def presented(display, walked, **comfort):
    display.stage.comfort = ComfortSettings(**comfort)
    session = Session(walk := TrailWalk(STRAIGHT, journey_walked=walked), SimulatedTreadmill())
    return session, Presenter(session, trail_view(display.stage, walk, display.quality), display)


def place_of(name, presenter, display):
    """The middle of the pixels that the node changes, in shares of the picture, or None if there are none."""
    before, node = presenter.picture(), display.stage.scene.find(f"**/{name}")
    if node.is_empty():
        return None
    node.stash()
    changed = np.abs(np.asarray(display.stage.draw_picture(), int) - np.asarray(before, int)).max(axis=2) > 20
    node.unstash()
    if path := picture_path(f"{type(display).__name__} {name}"):
        before.save(path)
    return (np.argwhere(changed).mean(axis=0) / changed.shape)[::-1] if changed.sum() > 20 else None


def test_a_walk_shows_its_landmark_the_dog_beside_its_feedback_and_the_map_once_the_belt_stands(display):
    session, presenter = presented(display, 880)
    with session:
        assert (
            place_of("windmill", presenter, display)[0] > 0.5 > place_of("companion", presenter, display)[0]
        )
        assert place_of("portrait", presenter, display) is None, "the greeting is no feedback"
        while not session.exercise.between_segments:
            session.step()
        assert place_of("portrait", presenter, display)[0] < 0.5
        assert place_of("windmill", presenter, display) is None
        session.obey(Command("pause"))
        presenter._notices.update(False)
        assert place_of("journey map", presenter, display) is None, "the belt still moves"
        session.advance(10)
        presenter._notices.update(False)
        assert place_of("journey map", presenter, display)[0] == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize(
    "comfort", [{"calm": True}, pytest.param({"companion": False}, marks=pytest.mark.thorough)]
)
def test_the_dog_can_be_left_at_home(display, comfort):
    assert place_of("companion", presented(display, 0, **comfort)[1], display) is None


@pytest.mark.parametrize("landmark", ROUTE, ids=lambda each: each.kind)
def test_a_landmark_fits_the_ground_that_is_kept_for_it(landmark):
    corners = landmark_model(landmark.kind).corners().reshape(-1, 3)
    assert np.hypot(*corners[corners[:, 2] < 2, :2].T).max() < landmark.radius + 0.5
