from contextlib import ExitStack, closing

import pytest

from immersive.devices.live.settings import LiveSettings
from immersive.devices.live.tracker import open_live_tracker


@pytest.fixture
def opened():
    """Opens trackers that do not smooth, and that bear with a busy machine, unless told otherwise."""
    with ExitStack() as stack:

        def open_tracker(spec, **settings):
            given = LiveSettings(**{"tracker_smoothing": 0, "tracker_lost_after": 1, **settings})
            return stack.enter_context(closing(open_live_tracker(spec, given)))

        yield open_tracker
