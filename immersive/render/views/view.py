"""A view draws state, and knows nothing of the display."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

from panda3d.core import NodePath

from immersive.body.skeleton import Posture, Skeleton
from immersive.body.stepping import Stance
from immersive.render.engine.sight import Sight, Viewpoint


class PatientSpot(NamedTuple):
    """Where a view puts the patient's avatar."""

    stance: Stance
    follows_walker: bool
    """Whether that is where the tracked patient is. Otherwise it is the middle of their belt."""


class Double(NamedTuple):
    """A second figure of the patient, such as a mirror image: its parent node, skeleton and posture."""

    parent: NodePath
    skeleton: Skeleton
    posture: Posture


class Target(NamedTuple):
    """Something that the patient must see, in order to know what to do."""

    node: NodePath
    is_long: bool = False
    """Whether it may run out of the picture, as a path does."""


class View(ABC):
    """The base of every view. It draws an exercise's state, and says from where that should be seen."""

    lit_root: NodePath
    """What is attached to this is lit like the rest. Only a view with a `patient_spot` needs one."""
    has_first_person = False
    first_person = False
    """Whether the avatar is seen from inside. It is set before the first frame."""
    patient_opacity = 1.0
    """The avatar's opacity when it is seen from outside. From inside it is solid."""
    patient_ahead = False
    """Whether the game shows the patient from behind, even in a headset."""
    solid_limbs = False
    """Whether the forearms of a translucent avatar are solid, and show through its trunk."""
    sounds_like = "garden"
    """The place or landscape whose air and ground are heard."""

    def targets(self) -> Sequence[Target]:
        """What the patient must see, as of the last `update`.

        A test checks that each is in the picture, uncovered and large enough.
        """
        return ()

    def patient_body(self) -> tuple[Skeleton, Posture] | None:
        """The avatar's skeleton and posture, if the exercise decides them. It replaces `patient_spot`."""
        return None

    def patient_double(self) -> Double | None:
        """A second figure of the patient, which they see from outside on every display."""
        return None

    def patient_spot(self, ahead: float, first_person: bool) -> PatientSpot | None:
        """Where the patient's avatar belongs just now, if anywhere."""
        return None

    @abstractmethod
    def viewpoint(self, ahead: float) -> Viewpoint:
        """Where the patient is, `ahead` seconds after the exercise's last step."""

    @abstractmethod
    def update(self, viewpoint: Viewpoint, sights: Sequence[Sight]) -> None:
        """Brings the scene up to date, once the display's cameras are in place."""
