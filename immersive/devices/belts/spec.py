"""How a user names a treadmill."""

import re
from typing import NamedTuple

from immersive.devices.virtual_belts import FASTEST
from immersive.errors import UserError, quoted

_PLAIN, _REAL = ("sim", "keyboard", "none"), ("ftms", "bertec", "woodway")
_UNITS = {"km/h": 1 / 3.6, "kmh": 1 / 3.6, "kph": 1 / 3.6, "mph": 0.44704, "m/s": 1.0}
_TYPED = re.compile(r"(\d{0,3}[.,]?\d{1,3})\s*(.*)")


class BeltSpec(NamedTuple):
    kind: str
    """As it is typed, or "typed" for a speed."""
    address: str = ""
    port: int | None = None
    speed: float = 0.0

    @property
    def is_real(self) -> bool:
        """Whether there is a device to talk to."""
        return self.kind in _REAL


def belt_spec(value: object, source: str) -> BeltSpec:
    text = str(value).strip()
    kind, colon, detail = (part.strip() for part in text.partition(":"))
    kind = kind.lower()
    if (kind in _PLAIN and not colon) or kind == "ftms" or (kind == "woodway" and detail):
        return BeltSpec(kind, detail)
    if kind == "bertec" and (
        host := re.fullmatch(r"\[(.+)\](?::(\d{1,5}))?|([^:\s]+)(?::(\d{1,5}))?", detail)
    ):
        port = host[2] or host[4]
        if port is None or 0 < int(port) < 65536:
            return BeltSpec(kind, host[1] or host[3], int(port) if port else None)
    if typed := _TYPED.fullmatch(text.lower()):
        speed = float(typed[1].replace(",", ".")) * _UNITS.get(typed[2], 0)
        if not 0 < speed <= FASTEST:
            raise UserError(
                f"{source} cannot be {quoted(value)}; give a speed in km/h, mph or m/s, as in 3.5km/h, "
                f"up to {FASTEST:g} m/s."
            )
        return BeltSpec("typed", speed=speed)
    raise UserError(
        f"{source} cannot be {quoted(value)}; choose from {', '.join(_PLAIN)}, ftms[:ADDRESS], "
        "bertec:HOST[:PORT], woodway:PORT, or a speed such as 3.5km/h."
    )
