"""What every suite shares: a private data folder, public test data, and no unnoticed warnings or skips."""

import logging
import os
import random
import shutil
import time
from collections import defaultdict
from contextlib import closing
from pathlib import Path

import pytest

# Or each test with a window and a loudspeaker would download a voice. Tests of speech undo it.
os.environ["IMMERSIVE_VOICE"] = "none"


@pytest.fixture(autouse=True)
def data_folder(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("IMMERSIVE_HOME", str(folder))
    monkeypatch.delenv("IMMERSIVE_DATABASE", raising=False)
    return folder


@pytest.fixture(scope="session")
def postgres():
    from tests.postgres import Postgres, programs

    if not programs():
        pytest.skip("needs the program pg_ctl, of a PostgreSQL server")
    with closing(Postgres()) as server:
        yield server


@pytest.fixture(params=["SQLite", "PostgreSQL"])
def database(request, data_folder, monkeypatch):
    """Commands use it too."""
    from immersive.station.records import station_database

    if request.param == "PostgreSQL":
        monkeypatch.setenv("IMMERSIVE_DATABASE", request.getfixturevalue("postgres").new_database())
    with closing(station_database()) as opened:
        yield opened


@pytest.fixture(scope="session")
def shared_data():
    folder = os.environ.get("IMMERSIVE_TEST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs the public test data; set IMMERSIVE_TEST_DATA to its folder")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def models_folder(request, tmp_path_factory):
    """Gives the folder for one kind of download: IMMERSIVE_MODELS if set, or else one in pytest's cache."""
    cache = getattr(request.config, "cache", None)
    make = cache.mkdir if cache else tmp_path_factory.mktemp
    return lambda kind: Path(os.environ.get("IMMERSIVE_MODELS") or make(kind))


@pytest.fixture(scope="session")
def pose_models(models_folder):
    """The folder of the pose models, which commands use too. They are downloaded once."""
    from immersive.devices.camera.models import model_paths
    from immersive.errors import UserError

    folder = models_folder("pose-models")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IMMERSIVE_MODELS", str(folder))
        try:
            model_paths()
        except UserError as error:
            pytest.skip(str(error))
        yield folder


@pytest.fixture(autouse=True)
def no_logged_warnings(request):
    """A test that expects a warning asks for `caplog`."""
    warnings = []
    handler = logging.Handler(logging.WARNING)
    handler.emit = lambda record: warnings.append(record.getMessage())
    # On a new and busy machine, Matplotlib says that it is building its font cache.
    handler.addFilter(lambda record: record.name != "matplotlib.font_manager")
    # The emulated Bluetooth radio complains of a packet that was under way as its link closed.
    handler.addFilter(lambda record: not record.getMessage().startswith("!!! no connection for"))
    logging.getLogger().addHandler(handler)
    yield
    logging.getLogger().removeHandler(handler)
    assert "caplog" in request.fixturenames or not warnings


def pytest_addoption(parser):
    parser.addoption(
        "--thorough", action="store_true", help="run the slowest tests, and every case of each sweep"
    )
    parser.addoption("--failures-to", metavar="FILE", help="write the name of each test that failed")


def pytest_terminal_summary(terminalreporter, config):
    if path := config.getoption("failures_to"):
        reports = [each for kind in ("failed", "error") for each in terminalreporter.stats.get(kind, ())]
        Path(path).write_text("\n".join(dict.fromkeys(each.nodeid for each in reports)), "utf-8")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    if not config.getoption("thorough"):
        sweeps = defaultdict(list)
        for item in items:
            if item.get_closest_marker("sweep"):
                sweeps[item.nodeid.partition("[")[0]].append(item)
        left_out = []
        for name, cases in sweeps.items():
            one_in = 6 if len(cases) >= 24 else 3
            left_out += random.Random(name).sample(cases, (one_in - 1) * len(cases) // one_in)
        left_out += [item for item in items if item.get_closest_marker("thorough")]
        config.hook.pytest_deselected(items=left_out)
        items[:] = [item for item in items if item not in left_out]
    for item in items:
        if {"need", "sending", "wait_until"} & set(item.fixturenames) or item.path.parent.name == "live":
            item.add_marker("real_time")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("IMMERSIVE_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"Skipping is not allowed here. {report.longrepr[2]}"
    return report


@pytest.fixture(autouse=True)
def no_screen(monkeypatch):
    """No test opens a window on the developer's own screen."""
    monkeypatch.delenv("DISPLAY", raising=False)


@pytest.fixture(scope="session")
def opengl():
    from immersive.errors import UserError
    from immersive.render.engine.stage import Stage, WindowOptions

    try:
        Stage(WindowOptions((64, 64), offscreen=True)).close()
    except UserError as error:
        pytest.skip(str(error))


@pytest.fixture(scope="session")
def need():
    def programs(*names):
        for name in names:
            if not shutil.which(name):
                pytest.skip(f"needs the program {name}")

    return programs


@pytest.fixture
def font_files(monkeypatch):
    """Three real fonts by their files' names. Immersive then looks only in their folders."""
    found = {}
    for name in ("DejaVuSans.ttf", "wqy-microhei.ttc", "NotoColorEmoji.ttf"):
        if not (paths := sorted(Path("/usr/share/fonts").rglob(name))):
            pytest.skip(f"needs the font {name}")
        found[name] = paths[0]
    monkeypatch.setenv("IMMERSIVE_FONTS", os.pathsep.join(str(each.parent) for each in found.values()))
    return found


@pytest.fixture(scope="session")
def wait_until():
    def waited(condition):
        give_up = time.monotonic() + 60
        while not (found := condition()):
            assert time.monotonic() < give_up, "it never happened"
            time.sleep(0.1)
        return found

    return waited
