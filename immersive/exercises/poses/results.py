"""Rounds as the therapist and the patient read them."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from immersive.arrays import Floats
from immersive.exercises.exercise import Reading, Segment
from immersive.exercises.poses.level import Game, amount, label
from immersive.exercises.poses.tally import Tally
from immersive.exercises.poses.transitions import SHIFT, TURNS, named
from immersive.exercises.poses.watching import MOVEMENTS


def segment(tally: Tally) -> Segment:
    parameters = {f"{track}_pct": share for track, share in tally.shares.items()}
    score = round(tally.matched / len(tally.outcomes), 4)
    return Segment("main", tally.levels["rotation"], parameters, tally.measures(), score)


def praise(tally: Tally) -> str:
    count, verb = len(tally.outcomes), "matched" if tally.level.game == "poses" else "touched"
    if tally.matched == count:
        return f"You {verb} all {count}."
    return f"You {verb} {tally.matched} of {count}." if 2 * tally.matched >= count else "Every try counts."


def summary(tallies: Sequence[Tally], game: Game) -> list[Reading]:
    count = sum(len(tally.outcomes) for tally in tallies)
    matched = f"{sum(tally.matched for tally in tallies)} of {count}"
    rows = [Reading("Poses matched" if game == "poses" else "Lights touched", matched)]
    if not count:
        return rows
    doses = _totals(tallies)
    seen = ~np.isnan(doses["performed"])

    def row(title: str, columns: list[int]) -> Reading:
        name = MOVEMENTS[columns[0]]
        done, asked, prescribed = (
            doses[kind][columns].sum() for kind in ("performed", "asked", "prescribed")
        )
        aim = (
            f"{amount(name, asked)} asked"
            if np.isnan(prescribed)
            else f"{amount(name, prescribed)} prescribed"
        )
        return Reading(title, f"{amount(name, done)} of {aim}")

    joints = np.flatnonzero(seen[TURNS]).tolist()
    rows += [row("Rotation", joints)] if joints else []
    stand_ins = [end for end, joint in enumerate(range(3), SHIFT + 1) if not seen[joint]]
    rows += [row(label(MOVEMENTS[n]), [n]) for n in (SHIFT, *stand_ins, *joints) if seen[n]]
    return rows


def details(tallies: Sequence[Tally]) -> dict[str, Any]:
    played = [tally for tally in tallies if tally.outcomes]
    rounds = [
        {
            "seated": tally.level.seated,
            "poses": tally.level.names,
            "matched": [outcome.matched for outcome in tally.outcomes],
            "targets": named(tally.level.targets),
            "achieved": named(tally.level.achieved),
            "unmet": tally.level.unmet,
        }
        for tally in played
    ]
    dose = {
        kind: {name: round(float(v), 4) for name, v in zip(MOVEMENTS, values, strict=True) if not np.isnan(v)}
        for kind, values in _totals(played).items()
    }
    return {"dose": dose, "rounds": rounds}


def _totals(tallies: Sequence[Tally]) -> dict[str, Floats]:
    doses, totals = [tally.doses() for tally in tallies if tally.outcomes], {}
    for kind in ("prescribed", "asked", "performed"):
        rows = np.reshape([each[kind] for each in doses], (-1, len(MOVEMENTS)))
        totals[kind] = np.where(np.isnan(rows).all(axis=0), np.nan, np.nansum(rows, axis=0))
    return totals
