"""How a user names a live tracker."""

from dataclasses import dataclass

from immersive.errors import UserError, quoted

_USUAL_VMC_PORT = 39539


@dataclass(frozen=True)
class VmcSpec:
    port: int

    def __str__(self) -> str:
        return f"vmc:{self.port}"


@dataclass(frozen=True)
class LslSpec:
    name: str
    """Empty for any motion capture stream."""

    def __str__(self) -> str:
        return f"lsl:{self.name}" if self.name else "lsl"


def is_live(spec: str) -> bool:
    return spec.partition(":")[0].strip().lower() in ("vmc", "lsl")


def parse_spec(spec: str) -> VmcSpec | LslSpec:
    if not is_live(spec):
        raise UserError(f"{quoted(spec)} is not a live tracker; use vmc, vmc:PORT, lsl or lsl:NAME.")
    kind, colon, detail = (part.strip() for part in spec.partition(":"))
    if kind.lower() == "lsl":
        if colon and not detail:
            raise UserError(f"{quoted(spec)} lacks the stream's name; write lsl:NAME, or just lsl.")
        return LslSpec(detail)
    if not colon:
        return VmcSpec(_USUAL_VMC_PORT)
    if not (detail.isdecimal() and len(detail) <= 5 and 0 < int(detail) < 65536):
        raise UserError(f"{quoted(spec)} needs a port from 1 to 65535, as in vmc:{_USUAL_VMC_PORT}.")
    return VmcSpec(int(detail))
