"""A clinic with a console in a browser and two stations, for tests of whole sessions."""

from contextlib import closing

from playwright.sync_api import expect

from immersive.clinic.database import Database
from immersive.clinic.patients import Patient, save_patient
from immersive.clinic.plans import Plan, save_plan
from immersive.console.access import Access
from immersive.session.plan import Step
from tests.console.bench import look, open_console, start_immersive

WALK = Step(exercise="trail", file="hills", on_treadmill=True, rest_seconds=0)
PAGES = ("/", "/library", "/set-up", "/live", "/no/such/page")


class Room:
    """A console with its own station, and a second one called Gym."""

    def __init__(self, stack, home, gym_home, url):
        self.stack, self.homes = stack, {"This computer": home, "Gym": gym_home}
        self.database = stack.enter_context(closing(Database(url)))
        access = Access()
        access.add_station("This computer")
        self._key = access.add_station("Gym")[1]
        self.console, self.page, self.faults = open_console(stack, home, "--no-station")

    def station(self, name, set_up=None):
        home, options = self.homes[name], []
        if set_up:
            (home / "station.toml").write_text(
                f"display = none\ncountdown = 3\nstall_seconds = 3\n{set_up}\n"
            )
        if name == "Gym":
            options = ["--join", self.console.joining_code(name, self._key)]
        process = start_immersive(self.stack, home, "station", *options)
        # It would wait for ever for a belt whose emulator has gone.
        self.stack.callback(process.kill)
        return process

    def patient(self, name, steps, simulated=False, **settings):
        save_patient(self.database, patient := Patient(name, simulated=simulated, settings=settings))
        save_plan(self.database, Plan("Plan", steps, patient.id))
        return patient

    def open(self, path):
        return self.console.visit(self.page, path)

    def start(self, patient, station):
        self.open("/live")
        expect(
            self.page.locator(".live > *", has_text=station).get_by_text("Free", exact=True)
        ).to_be_visible()
        self.console.start_session(self.page, patient, station)

    def alert(self, words):
        return self.page.locator(".alarms [role=alert]", has_text=words)

    def expect_on_every_page(self, words):
        for path in PAGES:
            assert self.open(path).status == (404 if "such" in path else 200)
            expect(self.alert(words)).to_be_visible()

    def look(self, name):
        look(self.page, name, full_page=False)
