"""Every kind of treadmill."""

import re
from typing import TYPE_CHECKING

from immersive.devices.kinds import BeltDetail, BeltOpening, Detail, Found, TreadmillKind
from immersive.devices.registry import Registry

if TYPE_CHECKING:
    from immersive.devices.belts.driver import Driver
    from immersive.devices.treadmill import Treadmill


def _open_ftms(opening: BeltOpening) -> "Driver":
    from immersive.devices.belts.ftms import FtmsDriver

    return FtmsDriver(opening.detail)


def _scan_bluetooth() -> list[Found]:
    from immersive.devices.belts.scanning import bluetooth_treadmills

    return bluetooth_treadmills()


def _scan_serial_ports() -> list[Found]:
    from immersive.devices.belts.scanning import serial_lines

    return serial_lines()


def _parse_host(detail: str) -> BeltDetail:
    host = re.fullmatch(r"\[(.+)\](?::(\d{1,5}))?|([^:\s]+)(?::(\d{1,5}))?", detail)
    port = host and (host[2] or host[4])
    if not host or (port and not 0 < int(port) < 65536):
        raise ValueError("give a host and any port from 1 to 65535, as in bertec:127.0.0.1:4000")
    return BeltDetail(host[1] or host[3], int(port) if port else None)


def _open_bertec(opening: BeltOpening) -> "Driver":
    from immersive.devices.belts.bertec import USUAL_PORT, BertecDriver

    control = opening.control
    slow = control.slow_belt if control.belt_control else "none"
    right, left = (control.slow_belt_share / 100 if slow == side else 1.0 for side in ("right", "left"))
    return BertecDriver(opening.detail, opening.port or USUAL_PORT, control.deck_unlocked, (right, left))


def _open_woodway(opening: BeltOpening) -> "Driver":
    from immersive.devices.belts.woodway import WoodwayDriver

    return WoodwayDriver(opening.detail)


def _parse_speed(detail: str) -> BeltDetail:
    from immersive.devices.virtual_belts import FASTEST
    from immersive.files.quantities import read_quantity

    speed = read_quantity(detail, "m/s", needs_unit=True)
    if speed is None or not 0 < speed <= FASTEST:
        raise ValueError(f"give a speed in km/h, mph or m/s, as in 3.5km/h, up to {FASTEST:g} m/s")
    return BeltDetail(speed=speed)


def _open_typed(opening: BeltOpening) -> "Treadmill":
    from immersive.devices.virtual_belts import BeltSettings, TypedTreadmill

    typed, incline = TypedTreadmill(opening.speed), opening.values.read(BeltSettings).belt_incline
    if incline is not None:
        typed.type_incline(incline / 100)
    return typed


def _open_simulated_driver(opening: BeltOpening) -> "Driver":
    from immersive.devices.belts.simulated import SimulatedDriver

    return SimulatedDriver()


def _open_simulated(opening: BeltOpening) -> "Treadmill":
    from immersive.devices.virtual_belts import BeltSettings, SimulatedTreadmill

    return SimulatedTreadmill(opening.values.read(BeltSettings), opening.seed)


def _open_keyboard(opening: BeltOpening) -> "Treadmill":
    from immersive.devices.virtual_belts import KeyboardTreadmill

    return KeyboardTreadmill()


def _open_floor(opening: BeltOpening) -> "Treadmill":
    from immersive.devices.treadmill import NoTreadmill

    return NoTreadmill()


_BUILT_IN = (
    TreadmillKind(
        name="ftms",
        label="Bluetooth",
        detail=Detail("ADDRESS", "Its address, to drive it"),
        open=_open_ftms,
        scan=_scan_bluetooth,
        needs_address=True,
    ),
    TreadmillKind(
        name="bertec",
        label="Bertec",
        detail=Detail("HOST[:PORT]", "Its host, such as 127.0.0.1", required=True, parse=_parse_host),
        open=_open_bertec,
        brakes_as_told=True,
    ),
    TreadmillKind(
        name="woodway",
        label="Woodway",
        detail=Detail("PORT", "Its port, such as COM3", required=True),
        open=_open_woodway,
        scan=_scan_serial_ports,
    ),
    TreadmillKind(
        name="typed",
        label="A plain treadmill, with no connection",
        detail=Detail(
            "a speed such as 3.5km/h",
            "Its speed, such as 3 km/h",
            required=True,
            parse=_parse_speed,
            example="2 km/h",
        ),
        has_keyword=False,
        claims=lambda spec: bool(re.match(r"[-+]?[.,]?\d", spec)),
        open_unsupervised=_open_typed,
        is_real=False,
        is_typed=True,
        can_be_driven=False,
    ),
    TreadmillKind(
        name="sim",
        label="Simulated",
        open=_open_simulated_driver,
        open_unsupervised=_open_simulated,
        is_real=False,
        brakes_as_told=True,
    ),
    TreadmillKind(
        name="keyboard",
        label="The arrow keys",
        open_unsupervised=_open_keyboard,
        is_real=False,
        can_be_driven=False,
        needs_window=True,
        in_form=False,
    ),
    TreadmillKind(
        name="none",
        label="The floor",
        open_unsupervised=_open_floor,
        is_real=False,
        has_belt=False,
        can_be_driven=False,
        in_form=False,
    ),
)


def _fault_of(kind: TreadmillKind) -> str:
    """Why a plug-in's kind cannot be used, or an empty string.

    A plug-in cannot get round the supervisor, or the refusals that guard a real belt.
    """
    if not kind.open or kind.open_unsupervised:
        return "it must open a Driver, and nothing else"
    if not kind.is_real or kind.is_typed or not kind.has_belt:
        return "it must declare a real belt with a connection"
    return ""


TREADMILLS = Registry("treadmills", TreadmillKind, _BUILT_IN, _fault_of)
