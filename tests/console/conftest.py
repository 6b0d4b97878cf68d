"""The fixtures that the tests in a browser share."""

from contextlib import ExitStack

import pytest


@pytest.fixture
def stack(need):
    """Ends the consoles, stations and browsers of one test. It skips the test if there is no Chromium.

    Ask for it after any fixture that those programs use, so that they end first.
    """
    need("chromium")
    with ExitStack() as opened:
        yield opened


@pytest.fixture
def room(postgres, data_folder, tmp_path, monkeypatch, stack):
    """A console on PostgreSQL, which knows of two stations."""
    from tests.console.room import Room

    monkeypatch.setenv("IMMERSIVE_DATABASE", url := postgres.new_database())
    yield (room := Room(stack, data_folder, tmp_path, url))
    assert not room.faults
