"""A view draws state, and knows nothing of the display."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from immersive.render.sight import Sight, Viewpoint


class View(ABC):
    @abstractmethod
    def viewpoint(self, ahead: float) -> Viewpoint:
        """Where the patient is, `ahead` seconds after the exercise's last step."""

    @abstractmethod
    def update(self, viewpoint: Viewpoint, sights: Sequence[Sight]) -> None:
        """Brings the scene up to date, once the display's cameras are in place."""
