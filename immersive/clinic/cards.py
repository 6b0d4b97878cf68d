"""A patient's card: their limits on a belt, and their timed walks. JSON, format 1."""

from datetime import datetime
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from immersive.errors import UserError, quoted
from immersive.files.records import read_record, save_record
from immersive.files.shelf import Shelf
from immersive.session.safety.settings import BeltLimitSettings

FORMAT = 1
MOST_MEGABYTES = 5
PATIENTS = Shelf("patient")
_REMEDY = "mend it or restore a copy, since it holds the patient's limits"


class Walk(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    at: datetime
    test: str
    surface: Literal["overground", "treadmill"]
    measured_by: str
    distance_m: float = Field(ge=0)
    seconds: float = Field(gt=0)
    speed_mps: float = Field(ge=0)
    complete: bool
    own_pace: bool = True
    """False if Immersive set the belt's speed."""


class Card(BaseModel):
    model_config = ConfigDict(extra="forbid")

    format: int = FORMAT
    name: str
    simulated: bool | None = None
    """None until the first session."""
    limits: BeltLimitSettings = BeltLimitSettings()
    walks: list[Walk] = []

    @property
    def own_limits(self) -> dict[str, float]:
        """Those that were set for this patient."""
        return self.limits.model_dump(exclude_unset=True, exclude_none=True)

    @property
    def comfortable_speed(self) -> float | None:
        """The latest ten-metre walk's, which asks for just that, or else the latest longer one's."""
        whole = [walk for walk in self.walks if walk.complete and walk.own_pace and walk.speed_mps > 0]
        usual = [walk for walk in whole if walk.test == "ten-metre"] or whole
        return usual[-1].speed_mps if usual else None

    def require_kind(self, simulated: bool) -> None:
        if self.simulated is None:
            self.simulated = simulated
        elif self.simulated != simulated:
            kinds = (
                "is simulated, and this session is not"
                if self.simulated
                else "is real, and this session is simulated"
            )
            raise UserError(
                f"The patient {quoted(self.name)} {kinds}; use another name, or another tracker and belt."
            )


def card_path(name: str) -> Path:
    return PATIENTS.path_for(name.strip(), replace=True, built_in=())


def read_card(name: str) -> Card:
    """A new one, if there is none."""
    if not (path := card_path(name)).exists():
        return Card(name=name.strip())
    return read_record(path, Card, FORMAT, MOST_MEGABYTES, "a patient's card", _REMEDY)


def save_card(card: Card, name: str) -> None:
    save_record(card.model_dump(mode="json") | {"limits": card.own_limits}, card_path(name), private=True)
