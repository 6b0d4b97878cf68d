"""One-click fixes. A turn is mended in plan; then the heights are fitted, which mends grades and crossings."""

from immersive.trail.model import Trail
from immersive.trail.problems import Problem, find_problems, tight_turns
from immersive.trail.repairs.allowance import Allowance
from immersive.trail.repairs.heights import fit_heights
from immersive.trail.repairs.turns import widen_turn
from immersive.trail.sketch import Prescription


def repair(trail: Trail, problem: Problem, prescription: Prescription) -> Trail:
    """Without that problem and with no new one. Others stay, unless they are in the way of the fix."""
    others = [other for other in find_problems(trail, prescription) if other != problem]
    allowance = Allowance(trail.spline, prescription, others)
    origins = trail.spline.control_distances
    if problem.kind == "turn":
        trail, origins = widen_turn(trail, problem, allowance)
    return fit_heights(trail, origins, allowance)


def repair_all(trail: Trail, prescription: Prescription) -> Trail:
    while turns := tight_turns(trail.spline, prescription.min_turn_radius):
        trail, _ = widen_turn(trail, turns[0], Allowance(trail.spline, prescription, turns[1:]))
    return fit_heights(trail, trail.spline.control_distances, Allowance(trail.spline, prescription, []))
