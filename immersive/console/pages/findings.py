"""What was found in a file, in rows for a therapist."""

from collections.abc import Mapping
from typing import Any

from immersive.exercises.poses.level import amount

Found = Mapping[str, Any]


def of_trail(found: Found) -> list[tuple[str, str]]:
    turn = found["min_turn_radius_m"]
    return [
        ("Length", f"{found['length_m']:,.0f} m, {'a loop' if found['closed'] else 'one way'}"),
        ("Ascent", f"{found['ascent_m']:,.1f} m"),
        ("Steepest grade", f"{found['max_grade_pct']:.1f}%"),
        ("Tightest turn", f"A radius of {turn:,.1f} m" if turn else "None"),
    ]


def of_demonstration(found: Found) -> list[tuple[str, str]]:
    movement = f"{found['angle'].capitalize()} from {found['start_deg']:.0f}° to {found['apex_deg']:.0f}°"
    return [
        ("Arm", f"{found['side'].capitalize()}. {found['reason']}"),
        ("Repetitions", f"{len(found['repetitions'])}, of which number {found['repetition']} is used"),
        ("Movement", movement),
        *(("Constraint", each["words"]) for each in found["constraints"]),
    ]


def of_level(found: Found) -> list[tuple[str, str]]:
    rows = [
        (found["game"].capitalize(), f"{len(found['poses'])}, {'seated' if found['seated'] else 'standing'}")
    ]
    for label, names in (
        ("Joints turn", [name for name in found["targets"] if name.endswith("_deg")]),
        ("Weight shifts", ["weight_shift_m"]),
    ):
        got, wanted = (
            amount(names[0], sum(found[kind][name] for name in names)) for kind in ("achieved", "targets")
        )
        rows.append((label, f"{got} in a round, of the {wanted} prescribed"))
    return rows
