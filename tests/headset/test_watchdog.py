"""The thread that acts while the main one is stuck in a runtime."""

import signal
import threading
import time
from contextlib import closing

import pytest

from immersive.render.displays.headset import watchdog as module
from immersive.render.displays.headset.watchdog import Watchdog


@pytest.fixture
def watchdog(monkeypatch):
    monkeypatch.setattr(module, "_LOOK_EVERY", 0.005)
    monkeypatch.setattr(module, "_LAST_CHANCE", 0.02)
    with closing(Watchdog()) as watchdog:
        yield watchdog


def test_it_barks_once_for_each_call_that_is_stuck(watchdog):
    barks = threading.Semaphore(0)
    watchdog.on_freeze = barks.release
    for _ in range(2):
        with watchdog.watching(0.01):
            assert barks.acquire(timeout=30)
            assert not barks.acquire(timeout=0.05)


def test_it_is_quiet_within_its_patience_and_between_calls(watchdog):
    barked = threading.Event()
    watchdog.on_freeze = barked.set
    with watchdog.watching(60):
        time.sleep(0.05)
    with watchdog.watching(0.3):
        pass
    assert not barked.wait(0.4)


def test_it_abandons_a_stuck_call_only_after_a_signal(watchdog):
    abandoned = threading.Event()
    watchdog.on_abandon = abandoned.set
    earlier = signal.signal(signal.SIGINT, lambda *_: None)
    try:
        with watchdog.watching(0.01):
            assert not abandoned.wait(0.1)
            signal.raise_signal(signal.SIGINT)
            assert abandoned.wait(30)
    finally:
        signal.signal(signal.SIGINT, earlier)
