import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.headset.rig import Rig
from tools.monado.folder import Unavailable


@pytest.fixture
def make_rig(need):
    need("Xvfb", "xdotool", "unshare", "setpriv")
    with ExitStack() as stack:

        def made(switched_on=True, **options):
            # Not tmp_path, which is too long for a socket's name.
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            try:
                rig = Rig(stack, folder, **options)
                if switched_on:
                    rig.switch_on()
            except Unavailable as error:
                pytest.skip(str(error))
            return rig

        yield made
