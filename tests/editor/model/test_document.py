from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from immersive.editor.model import point_edits, scenery_edits
from immersive.editor.model.document import Document, Selection
from immersive.errors import UserError
from immersive.trail.sketch import Circle, Message, Sketch

# So few places that points often repeat, or stand above one another.
COORDINATE = st.sampled_from([0.0, 10.0, 25.0, 3500.0, 6000.0])
POINT = st.tuples(COORDINATE, COORDINATE, st.sampled_from([0.0, 2.0]))
INDEX = st.integers(0, 5)


def on_a_point(edit):
    return lambda sketch, index, *rest: (
        edit(sketch, [index % len(sketch.points)], *rest) if sketch.points else sketch
    )


def edits(function, *arguments):
    return st.tuples(st.just(function), st.tuples(*arguments))


EDIT = st.one_of(
    edits(point_edits.inserted, INDEX, POINT),
    edits(point_edits.inserted, INDEX, st.tuples(st.integers(0, 40), st.integers(0, 40), st.just(0))),
    edits(on_a_point(point_edits.removed), INDEX),
    edits(on_a_point(point_edits.moved), INDEX, POINT, st.sampled_from([0, 30])),
    edits(point_edits.turned_round),
    edits(lambda sketch, closed: point_edits.reshaped(sketch, sketch.points, closed), st.booleans()),
    edits(lambda sketch, width: replace(sketch, width=width), st.sampled_from([1.0, 3.0, 99.0])),
    edits(scenery_edits.with_sign, INDEX, st.none() | st.builds(Message, COORDINATE, st.text(max_size=3))),
    edits(scenery_edits.with_lake, INDEX, st.none() | st.builds(Circle, COORDINATE, COORDINATE, COORDINATE)),
    edits(scenery_edits.planted, COORDINATE, COORDINATE),
    edits(scenery_edits.felled, st.builds(Circle, COORDINATE, COORDINATE, st.just(12.0))),
)


class History(RuleBasedStateMachine):
    """Against the plainest model of undo: a list of every state, and a place in it."""

    def __init__(self):
        super().__init__()
        self.document = Document(Sketch(((0.0, 0.0, 0.0), (30.0, 5.0, 1.0))))
        self.states, self.place, self.saved = [self.state()], 0, self.document.sketch

    def state(self):
        return self.document.sketch, self.document.built

    def attempt(self, edit, gesture):
        before = self.state()
        try:
            self.document.change("Edit", edit[0](before[0], *edit[1]), Selection("point", (0, 3)), gesture)
        except UserError:
            assert self.state() == before

    def record(self):
        if self.state() != self.states[self.place]:
            self.place += 1
            self.states[self.place :] = [self.state()]

    @rule(edit=EDIT)
    def edit(self, edit):
        self.attempt(edit, gesture=False)
        self.record()

    @rule(steps=st.lists(EDIT, max_size=3), cancelled=st.booleans())
    def gesture(self, steps, cancelled):
        for edit in steps:
            self.attempt(edit, gesture=True)
        if cancelled:
            self.document.cancel_gesture()
        else:
            self.document.end_gesture()
            self.record()

    @rule(built=st.booleans())
    def build_or_flatten(self, built):
        self.document.set_built(built)
        assert self.document.built == built
        self.record()

    @rule()
    def undo(self):
        self.document.undo()
        self.place = max(self.place - 1, 0)

    @rule()
    def redo(self):
        self.document.redo()
        self.place = min(self.place + 1, len(self.states) - 1)

    @precondition(lambda self: self.document.trail)
    @rule()
    def save(self):
        self.document.mark_saved(Path("trail.json"))
        self.saved = self.document.sketch

    @invariant()
    def agrees(self):
        document = self.document
        assert self.state() == self.states[self.place]
        assert bool(document.undo_label) == (self.place > 0)
        assert bool(document.redo_label) == (self.place < len(self.states) - 1)
        assert document.unsaved == (document.sketch != self.saved)
        assert all(index < len(document.sketch.points) for index in document.selection.indices)
        assert (
            document.trail.points == document.sketch.points
            if document.trail
            else len(document.sketch.points) < 2
        )


TestHistory = History.TestCase
TestHistory.settings = settings(
    max_examples=60, stateful_step_count=30, derandomize=True, deadline=None, database=None
)


def test_undo_brings_back_what_was_selected(bench):
    bench.document.select(Selection.of_points([1, 2]))
    bench.delete_selection()
    assert (len(bench.sketch.points), bench.document.selection.indices) == (2, ())
    bench.document.undo()
    assert bench.document.selection.indices == (1, 2)


@pytest.mark.parametrize(("east", "words"), [(3200, "3,000 m"), (7000, "5,000 m"), (float("nan"), "5,000 m")])
def test_a_trail_that_no_world_can_hold_is_refused(east, words):
    with pytest.raises(UserError, match=words):
        Document(Sketch(((0, 0, 0), (east, 0, 0))))
