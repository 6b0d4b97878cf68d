"""Scripted people, who move exactly as they are told, and the games and rooms to try them in."""

import math
import random

from immersive.adaptation.progression import SCHEMES
from immersive.adaptation.steering import Rules, Steering
from immersive.errors import UserError
from immersive.exercises.exercise import Sample, Walker
from immersive.exercises.gait.memory import Memory
from immersive.exercises.gait.obstacles import Obstacles
from immersive.exercises.gait.planning import JOBS, Planning
from immersive.exercises.gait.recall import ANIMALS
from immersive.exercises.gait.room import Room, RoomSettings
from immersive.exercises.gait.sideways import Sideways
from immersive.exercises.gait.slalom import Slalom
from immersive.exercises.gait.speed import Speed
from immersive.exercises.gait.stop import Stop
from immersive.exercises.gait.turning import Turning

STEP = 0.02
GAMES = {game.name: game for game in (Slalom, Obstacles, Speed, Stop, Turning, Sideways, Memory, Planning)}
ON_FLOOR = [*GAMES, "obstacles integrated", "stop integrated", "memory integrated"]
ON_BELT = ["slalom belt", "obstacles belt", "obstacles integrated belt", "speed belt", "memory belt"]
CORNERS = [(6, 1.3), (6, 2.4), (11, 1.3), (11, 2.4)]
BELTS = [(1.3, 0.45), (1.6, 0.6), (4, 1.5)]


def game_of(variant, level=None, seed=0, scheme="sequence", mode="hold", **settings):
    name, *extras = variant.split()
    room = Room(RoomSettings(**settings), on_belt="belt" in extras)
    return GAMES[name](room, Rules(scheme, mode, level, seed=seed), integrated="integrated" in extras)


def sizes(variant, chance):
    if "belt" in variant:
        return [{"belt_length": length, "belt_width": width} for length, width in BELTS]
    rooms = [*CORNERS, (8, 2), (round(chance.uniform(6, 11), 2), round(chance.uniform(1.3, 2.4), 2))]
    return [{"room_length": length, "room_width": width} for length, width in rooms]


def every_level(variant, repeats=1):
    """A game for each level of each scheme that fits each room, every one with a seed of its own."""
    chance, difficulty = random.Random(variant), GAMES[variant.split()[0]].difficulty
    for scheme in SCHEMES * repeats:
        for size in sizes(variant, chance):
            for level in range(1, len(Steering(difficulty, Rules(scheme)).tiers) + 1):
                try:
                    yield game_of(variant, level, chance.getrandbits(32), scheme, **size)
                except UserError:
                    continue


def parameters_of(game):
    return game.steering.parameters(game.steering.level(game.track))


def about(game):
    """Enough to repeat a failure."""
    return f"{parameters_of(game)} {game.steering.rules} {game.room.settings} {game.body.x} {game.body.y}"


def anywhere(game):
    """A person at a place that the game's seed picks, half of the time in a rest zone."""
    chance, room = random.Random(game.steering.rules.seed), game.room
    y = chance.uniform(-1, 1) * room.width / 2
    if room.on_belt:
        return Person(game, 0, y)
    from_end = chance.uniform(0, chance.choice((room.rest, room.length)))
    x = chance.choice((-1, 1)) * (room.length / 2 - from_end)
    return Person(game, x, y, chance.uniform(-math.pi, math.pi))


def at_the_start(game):
    """The person from `anywhere`, once they have followed any guidance."""
    person = anywhere(game)
    if not game.round:
        person.follow_guidance()
    assert game.round, about(game)
    return person


class Person:
    """x and y are as the scene shows them. On a belt, x is from the belt's middle."""

    def __init__(self, game, x=None, y=0.0, facing=0.0, belt=1.0):
        self.game, self.room = game, game.room
        usual = 0.0 if self.room.on_belt else (self.room.rest - self.room.length) / 2
        self.x, self.y, self.facing = usual if x is None else x, y, facing
        self.belt, self.time = belt * self.room.on_belt, 0.0
        self.move()

    def move(self, vx=0.0, vy=0.0, turning=0.0, seen=True, paused=False):
        self.x, self.y = self.x + vx * STEP, self.y + vy * STEP
        self.facing, self.time = math.remainder(self.facing + turning * STEP, math.tau), self.time + STEP
        walker = Walker(self.x / self.room.gain_ahead, self.y / self.room.gain, self.facing)
        self.game.step(Sample(self.time, self.belt, None, walker if seen else None, paused), STEP)

    def keep(self, seconds, *motion, **how):
        for _ in range(round(seconds / STEP)):
            self.move(*motion, **how)

    def until(self, condition, *motion, most=300):
        """`motion` is velocities, or a function that gives them."""
        for _ in range(round(most / STEP)):
            if condition():
                return
            self.move(*(motion[0]() if motion and callable(motion[0]) else motion))
        raise AssertionError(f"stuck at '{self.game.scene.title}': {about(self.game)}")

    def finish(self, *motion, most=300):
        """Returns the next segment that is scored."""
        before = len(self.game.segments())
        self.until(lambda: len(self.game.segments()) > before, *motion, most=most)
        return self.game.segments()[-1]

    def towards(self, x, y, speed):
        away = math.hypot(x - self.x, y - self.y)
        share = min(speed / away, 1 / STEP) if away > 1e-9 else 0.0
        return share * (x - self.x), share * (y - self.y)

    def walk_to(self, x, y, speed=1.0):
        self.until(lambda: math.hypot(x - self.x, y - self.y) < 1e-6, lambda: self.towards(x, y, speed))

    def follow_guidance(self):
        goal = self.game.scene.marks[0]
        self.walk_to(goal.x, goal.y, 2.0)
        self.until(lambda: self.game.round, most=1)

    def visit(self, place, speed=1.0):
        self.walk_to(place.x, place.y, speed)
        self.keep(1.5)


class Flawless:
    """Gives the velocities of someone who meets every aim of the first level, but with no speed to spare."""

    def __init__(self, person):
        self.person, self.game, self.seen = person, person.game, set()

    def __call__(self):
        scene, person = self.game.scene, self.person
        if scene.task == "go":
            return person.towards(scene.marks[0].x, scene.marks[0].y, 0.8)
        if scene.task == "turn":
            return *person.towards(scene.marks[0].x, scene.marks[0].y, 0.5), scene.marks[1].way * 0.85
        if scene.task == "sidestep":
            return 0.75 * scene.path.direction, 0.0, 8 * math.remainder(math.pi / 2 - person.facing, math.tau)
        if scene.task in ("walk", "keep up"):
            return self._along(scene)
        if scene.task in ("pair", "order"):
            return self._visit(scene)
        if scene.task == "watch":
            self.seen |= {thing.kind for thing in scene.things}
        if scene.task == "choose":
            known = [thing.y for thing in scene.things if thing.kind in self.seen]
            return person.towards(0, math.copysign(0.4, known[0]), 0.5)
        return person.towards(0, 0, 0.5) if person.belt else (0.0, 0.0)

    def _along(self, scene):
        person, path, x = self.person, scene.path, self.game.body.x
        y = path.y_at(x + path.direction * 0.2)
        ahead = [each for each in scene.things if each.in_the_way and (each.x - x) * path.direction > -0.3]
        if ahead:
            offset = ahead[0].y - path.y_at(ahead[0].x)
            y = path.y_at(x + path.direction * 0.1) + offset - math.copysign(0.42, offset)
        if scene.task == "keep up":
            zone = scene.marks[-1]
            waiting = not 0 < (zone.x - path.lane.start) * path.direction < path.lane.length
            vx = 0.3 * path.direction if waiting and not person.belt else 6 * (zone.x - x)
            return min(max(vx, -1.6), 1.6), -person.y
        if person.belt:
            return -person.x, min(max(5 * (y - person.y), -1), 1)
        if ahead:
            return 0.75 * path.direction, min(max(8 * (y - person.y), -1.5), 1.5)
        return person.towards(x + path.direction * 0.2, y, 0.76)

    def _visit(self, scene):
        spots = {(mark.x, mark.y): mark for mark in scene.marks}
        if scene.task == "order":
            order = list(JOBS[scene.title].values())
            left = [thing for thing in scene.things if thing.label.lstrip("12345. ") in order]
            wanted = min(left, key=lambda thing: order.index(thing.label.lstrip("12345. ")))
        else:
            left = [each for each in scene.things if each.kind in ANIMALS and spots[each.x, each.y].shown]
            out = [each.kind for each in left if each.shown]
            if len(out) == 2:
                return 0.0, 0.0
            hidden = [each for each in left if not each.shown and (not out or each.kind == out[0])]
            wanted = hidden[0]
        there = math.hypot(wanted.x - self.person.x, wanted.y - self.person.y) < 0.01
        if there and spots[wanted.x, wanted.y].progress >= 1:
            return self._step_out(wanted)
        turning = 2.0 * (there and spots[wanted.x, wanted.y].kind == "turn")
        return *self.person.towards(wanted.x, wanted.y, 0.7), turning

    def _step_out(self, spot):
        self.person.walk_to(spot.x, spot.y - math.copysign(0.5, spot.y))
        return 0.0, 0.0
