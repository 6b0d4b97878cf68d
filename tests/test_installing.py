"""An installed Immersive runs with no checkout in reach."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from PIL import Image

ROOT = Path(__file__).parents[1]


@pytest.fixture
def repository(need, tmp_path):
    need("git")
    copy = tmp_path / "source"
    for folder in ("immersive", "models", "shaders"):
        shutil.copytree(ROOT / folder, copy / folder)
    for name in ("setup.cfg", "pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    for command in ("init", "add .", "-c user.name=Test -c user.email=test@example.org commit -m Test"):
        subprocess.run(["git", *command.split()], cwd=copy, check=True, capture_output=True)
    return copy


def python(*arguments, **options):
    done = subprocess.run(
        [sys.executable, *arguments], capture_output=True, text=True, check=False, **options
    )
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("source", ["wheel", pytest.param("git URL", marks=pytest.mark.thorough)])
def test_it_walks_in_a_dome(opengl, repository, tmp_path, source):
    package = f"git+{repository.as_uri()}"
    if source == "wheel":
        python("-m", "build", "--outdir", tmp_path, repository)
        (package,) = tmp_path.glob("*.whl")
    site = tmp_path / "site"
    python("-m", "pip", "install", "--no-deps", "--target", site, package)
    shutil.rmtree(repository)

    # -S keeps the dependencies and drops the hook that leads back to the checkout.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(site), sysconfig.get_path("purelib")])}
    arguments = ["--display", "dome", "--size", "200x200", "--seconds", "2", "--screenshot", "dome.png"]
    for command in ([*arguments, "--patient", "Ann"], ["report"]):
        python("-S", site / "bin" / "immersive", *command, cwd=tmp_path, env=environment)
    assert all(
        (site / "immersive" / "console" / name).exists() for name in ("sign_in.html", "pages/style.css")
    )
    red, green, blue = (
        Image.open(tmp_path / "dome.png").crop((20, 105, 60, 130)).resize((1, 1)).getpixel((0, 0))
    )
    assert green > max(red, blue)
