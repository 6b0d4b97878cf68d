"""Any emulator, by the name of its driver."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from .bertec import Bertec
from .ftms import Ftms
from .radio import plugged_in
from .woodway import Woodway

KINDS = ("ftms", "bertec", "woodway")


@contextmanager
def emulated(kind: str) -> Iterator[Ftms | Bertec | Woodway]:
    if kind == "ftms":
        with plugged_in(treadmill := Ftms()):
            yield treadmill
    else:
        wired: Bertec | Woodway = Bertec() if kind == "bertec" else Woodway()
        with closing(wired):
            yield wired
