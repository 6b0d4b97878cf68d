"""A piece of the avatar, and what it is made of."""

from dataclasses import dataclass, replace

from figures.surfaces import Surface

from immersive.arrays import Floats

MATERIALS = {
    "top": "#2f86b8",
    "trousers": "#444e63",
    "skin": "#dba583",
    "hair": "#6e5a4c",
    "plain": "#ffffff",
}
"""The colour of each, until the avatar is dressed."""


@dataclass(frozen=True)
class Part:
    surface: Surface
    material: str
    tone: Floats | tuple[float, float, float] | float = 1.0
    """Multiplies the material's colour in linear light: all over, or at each vertex."""

    def mirrored(self) -> "Part":
        return replace(self, surface=self.surface.mirrored())


def paired(left: list[Part]) -> list[Part]:
    return left + [part.mirrored() for part in left]
