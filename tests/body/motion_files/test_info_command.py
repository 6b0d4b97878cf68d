import json
import subprocess
import sys

import pytest

from tests.body.motion_files.made import changed, csv_text, person


def info(*arguments):
    command = [sys.executable, "-c", "from immersive.cli.main import main; main()", "motion", "info"]
    return subprocess.run([*command, *map(str, arguments)], capture_output=True, text=True, check=False)


def test_json_with_a_mapping(tmp_path):
    (tmp_path / "arm.csv").write_text(csv_text(changed(person(61), scale=14)))
    (tmp_path / "map.toml").write_text("height = 1.6")
    result = json.loads(info(tmp_path / "arm.csv", "--map", tmp_path / "map.toml", "--json").stdout)
    assert set(result.pop("joints")) == set(person())
    assert "Up was taken to be +Z" in result.pop("notes")[0]
    assert result == pytest.approx({"frames": 61, "rate_hz": 30, "duration_s": 2, "height_m": 1.6})


def test_plain_words(tmp_path):
    (tmp_path / "arm.csv").write_text(csv_text(person(61)))
    printed = info(tmp_path / "arm.csv").stdout
    assert "61 at 30 a second" in printed and "left wrist" in printed and "nothing for: spine" in printed


def test_a_missing_file_is_the_users_mistake(tmp_path):
    done = info(tmp_path / "none.c3d", "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert "does not exist" in done.stderr
