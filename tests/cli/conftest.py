import json

import pytest

from immersive.cli.main import run


@pytest.fixture
def immersive(capfd, tmp_path, monkeypatch):
    """Runs a command that must succeed, in an empty folder, and returns what it printed."""
    monkeypatch.chdir(tmp_path)

    def succeeded(*arguments):
        status = run([str(argument) for argument in arguments])
        printed, complaints = capfd.readouterr()
        assert (status, complaints) == (0, "")
        return json.loads(printed) if "--json" in arguments else printed

    return succeeded


@pytest.fixture
def refusal(capfd, tmp_path, monkeypatch):
    """Runs a command that must be refused in one line, and returns that."""
    monkeypatch.chdir(tmp_path)

    def refused(*arguments):
        status = run([str(argument) for argument in arguments])
        printed, complaints = capfd.readouterr()
        assert (status, printed, complaints.count("\n")) == (2, "", 1)
        return complaints

    return refused
