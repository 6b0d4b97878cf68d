"""In every exercise and on every display, the patient can see what to aim for."""

import pytest

from immersive.render.engine.assets import shader
from immersive.render.engine.geometry import attach, upright_card
from immersive.render.views.doorways_view import DoorwaysView
from immersive.render.views.view import Target
from immersive.station import preparing
from tools.check_targets import Case, cases, sightings

pytestmark = pytest.mark.usefixtures("opengl")


@pytest.mark.sweep
@pytest.mark.parametrize("case", [each for each in cases() if each.display != "headset"], ids=str)
def test_each_target_is_in_the_picture_uncovered_and_large(case):
    found = sightings(case)
    assert len({each.seconds for each in found}) >= 2
    assert not [fault for each in found for fault in each.faults(case.display)]


@pytest.mark.parametrize(("display", "screen_at"), [("monitor", "end"), ("floor", "floor")])
def test_a_room_game_is_checked_with_the_screen_where_its_display_puts_it(monkeypatch, display, screen_at):
    games, create = [], preparing.Prepared.create
    monkeypatch.setattr(preparing.Prepared, "create", lambda self: games.append(create(self)) or games[-1])
    sightings(Case("slalom", False, display), moments=0)
    assert games[-1].screen_at == screen_at


def test_the_check_finds_a_target_that_is_small_covered_or_cut_off(monkeypatch):
    # Left, right, bottom and top, one metre ahead of the eyes. The picture is under 2 m wide there.
    frames = {
        "small": (0, 0.01, -0.2, -0.19),
        "wide": (0.4, 3, -0.2, 0),
        "behind": (-0.4, -0.2, -0.2, 0),
        "beyond": (2, 3, -0.2, 0),
        "good": (0.1, 0.3, -0.2, 0),
        "screen": (-0.4, -0.19, -0.21, -0.05),
    }

    def cards(view):
        head = view.lit_root.get_top().find("head")
        for name, frame in frames.items() if not head.find("small") else ():
            card, is_screen = attach(head, upright_card(*frame)), name == "screen"
            card.set_name(name)
            card.set_y(0.99 if is_screen else 1)
            card.set_shader(shader("flat", "panel"))
            card.set_shader_inputs(size=(1, 0.01), backing=(0, 0, 1, 1) if is_screen else (1, 0, 1, 1))
        return [Target(head.find(name)) for name in frames if name != "screen"]

    monkeypatch.setattr(DoorwaysView, "targets", cards)
    found = sightings(Case("doorways", False, "monitor"), moments=1)
    faults = {each.name: [words.partition(" is ")[2] for words in each.faults("monitor")] for each in found}
    assert faults["good"] == [] and faults["wide"] == ["cut off"] and faults["beyond"] == ["out of sight"]
    assert faults["small"][0].startswith("too small") and faults["behind"][0].endswith("covered")
