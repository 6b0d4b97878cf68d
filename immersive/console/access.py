"""Who may use the console: accounts and roles, one-time links, browsers and their lock, stations' keys."""

import hashlib
import secrets
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError
from pydantic import BaseModel, Field

from immersive.clinic.patients import checked_name
from immersive.console.passphrases import LONGEST_PASSPHRASE as LONGEST_PASSPHRASE
from immersive.console.passphrases import SHORTEST_PASSPHRASE as SHORTEST_PASSPHRASE
from immersive.console.passphrases import check_passphrase
from immersive.console.rights import Role
from immersive.errors import UserError, quoted
from immersive.files.folders import private_folder
from immersive.files.records import read_record, save_record
from immersive.files.shelf import key
from immersive.files.typed_json import read_json, typed_number

FORMAT = 2
AT_THIS_COMPUTER, RECOVERING, UNKNOWN_NAME = "Therapist", "Recovery link", "Unknown name"
USUAL_LOCK_MINUTES, MOST_LOCK_MINUTES = 10, 240
LINK_SECONDS, SIGNED_IN_SECONDS = 600, 12 * 3600
MOST_ATTEMPTS, ATTEMPTS_SECONDS = 5, 300
_RECOVERS = "recover."


class Account(BaseModel):
    """One person's name and role, with the hash of their passphrase."""

    name: str
    hash: str
    role: Role = "administrator"
    """In format 1, every account could do everything."""


class _Stored(BaseModel):
    accounts: dict[str, Account] = {}
    stations: dict[str, str] = {}
    """Each station's key, by the station's name."""
    lock_minutes: int = Field(default=0, ge=0, le=MOST_LOCK_MINUTES)


@dataclass(eq=False)
class Visitor:
    """A browser that is signed in. Whoever unlocks it takes it over."""

    name: str
    account: str | None
    until: float
    """When its passphrase runs out, or 0 once it is signed out."""
    active_at: float = 0.0
    locked: bool = False
    by_link: bool = False
    guarded: set[str] = field(default_factory=set)
    """The stations whose present sessions it started or watched."""


def new_link(recovers: bool = False) -> str:
    """A token that signs in once. It is a file, so that another process of the same user can make one.

    Where the lock is in use, it opens a locked console, unless it `recovers` from a forgotten passphrase.
    """
    token = (_RECOVERS if recovers else "") + secrets.token_urlsafe(32)
    (private_folder("console") / f"{_digest(token)}.link").touch(0o600)
    return token


def is_recovery(token: str) -> bool:
    return token.startswith(_RECOVERS)


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


class Access:
    """The accounts, the signed-in browsers with their locks, and the stations' keys.

    They are kept apart from the database, so that a belt can be stopped while that is unreachable.
    """

    def __init__(self, clock: Callable[[], float] = time.time) -> None:
        self._path, self._clock = private_folder("console") / "access.json", clock
        self._stored = _Stored()
        if self._path.exists():
            remedy = "remove it, and add the accounts and stations again"
            content = read_json(self._path, 1)
            is_first = isinstance(content, dict) and typed_number(content.get("format")) == 1
            version = 1 if is_first else FORMAT
            self._stored = read_record(self._path, _Stored, version, 1, "a list of accounts", remedy)
        self._visitors: dict[str, Visitor] = {}
        self.on_recovery: Callable[[], None] = lambda: None
        """Called when a link gets past the lock."""
        self.on_sign_in: Callable[[str, str], None] = lambda who, what: None
        """Called, on any thread, for each sign-in, unlocking, wrong passphrase and sign-out."""
        self._busy_since: float | None = None
        self._attempts: list[tuple[float, str, str]] = []
        self._hasher, self._lock = PasswordHasher(), threading.RLock()

    @property
    def accounts(self) -> list[str]:
        return [account.name for account in self._stored.accounts.values()]

    @property
    def roles(self) -> dict[str, Role]:
        """Each account's role, by the account's name."""
        return {account.name: account.role for account in self._stored.accounts.values()}

    @property
    def lock_minutes(self) -> int:
        """The idle time after which a browser is locked, or 0 if the lock is not in use."""
        return self._stored.lock_minutes if self._stored.accounts else 0

    @property
    def stations(self) -> dict[str, str]:
        return self._stored.stations

    def visitor(self, cookie: str) -> Visitor | None:
        found = self._visitors.get(_digest(cookie))
        return found if found and self._is_signed_in(found) else None

    def role_of(self, visitor: Visitor) -> Role | None:
        """The browser's role, or None once it is signed out.

        A browser that came by this computer's link has every right, as far as the lock allows.
        """
        if not self._is_signed_in(visitor):
            return None
        if visitor.account is None:
            return "administrator"
        account = self._stored.accounts.get(visitor.account)
        return account.role if account else None

    def is_locked(self, visitor: Visitor) -> bool:
        now = self._clock()
        if not self.lock_minutes:
            visitor.locked = visitor.locked and visitor.account is not None
        elif abs(now - visitor.active_at) >= 60 * self.lock_minutes or now >= visitor.until:
            visitor.locked = True
        return visitor.locked

    def touch(self, visitor: Visitor) -> None:
        """Notes that someone has used the browser, which puts off the lock. It never unlocks."""
        if not self.is_locked(visitor):
            visitor.active_at = self._clock()

    def lock(self, visitor: Visitor) -> None:
        visitor.locked, visitor.guarded = True, set()

    def unlock(self, visitor: Visitor, name: str, passphrase: str, address: str) -> None:
        """Unlocks the browser with any account's passphrase. It is slow on purpose: call it on a thread."""
        account = self.verified(name, passphrase, address)
        if not self._is_signed_in(visitor):
            raise UserError("This browser has been signed out; reload the page.")
        if visitor.account != key(account.name):
            visitor.name, visitor.account, visitor.guarded = account.name, key(account.name), set()
        visitor.active_at, visitor.until = self._clock(), self._clock() + SIGNED_IN_SECONDS
        visitor.locked = False
        self.on_sign_in(account.name, f"Unlocked, from {address}")

    def note_sessions(self, any_under_way: bool) -> None:
        """Takes whether any station is in a session, during which no sign-in runs out."""
        if not any_under_way:
            self._busy_since = None
        elif self._busy_since is None:
            self._busy_since = self._clock()

    def end_guarding(self, station: str) -> None:
        for visitor in list(self._visitors.values()):
            visitor.guarded.discard(station)

    def set_lock(self, minutes: int) -> None:
        """Sets the idle time after which a browser is locked. With 0, none is locked."""
        if not 0 <= minutes <= MOST_LOCK_MINUTES:
            raise UserError(f"The lock takes 1 to {MOST_LOCK_MINUTES} minutes.")
        with self._lock:
            if minutes and "administrator" not in self.roles.values():
                raise UserError("No one could open the lock; add an administrator's account first.")
            self._change(lock_minutes=minutes)

    def use_link(self, token: str) -> str:
        """Signs a browser in with a one-time link's token, and returns its cookie."""
        path = self._path.with_name(f"{_digest(token)}.link")
        with suppress(OSError):
            made = path.stat().st_mtime
            path.unlink()
            if self._clock() - made < LINK_SECONDS:
                if is_recovery(token):
                    self.on_recovery()
                    return self._admit(RECOVERING, None)
                if not self.lock_minutes:
                    self.on_sign_in(AT_THIS_COMPUTER, "Signed in by opening Immersive on its computer")
                return self._admit(AT_THIS_COMPUTER, None, locked=bool(self.lock_minutes))
        raise UserError("That link has been used, or is too old; open Immersive again for a new one.")

    def sign_in(self, name: str, passphrase: str, address: str) -> str:
        """Signs a browser in, and returns its cookie. It is slow on purpose, so call it on a thread."""
        account = self.verified(name, passphrase, address)
        self.on_sign_in(account.name, f"Signed in, from {address}")
        return self._admit(account.name, key(account.name))

    def verified(self, name: str, passphrase: str, address: str) -> Account:
        """The account, if that is its passphrase. Wrong guesses are counted by name and by address."""
        attempt = self._clock(), key(name[:200]), address
        with self._lock:
            # Counted first, so that many guesses at once cannot all get in under the limit.
            self._attempts = [each for each in self._attempts if each[0] > attempt[0] - ATTEMPTS_SECONDS]
            if any(sum(each[n] == attempt[n] for each in self._attempts) >= MOST_ATTEMPTS for n in (1, 2)):
                raise UserError(f"There were too many attempts; wait {ATTEMPTS_SECONDS // 60} minutes.")
            self._attempts.append(attempt)
        account = self._stored.accounts.get(attempt[1])
        with suppress(VerificationError, InvalidHashError):
            self._hasher.verify(account.hash if account else self._decoy, passphrase.encode(errors="replace"))
            if account:
                with self._lock:
                    self._attempts = [each for each in self._attempts if each[1:] != attempt[1:]]
                return account
        # Never the name as it was typed, since that may be a passphrase in the wrong field.
        self.on_sign_in(account.name if account else UNKNOWN_NAME, f"Failed attempt, from {address}")
        raise UserError("The name or the passphrase is wrong.")

    def sign_out(self, cookie: str) -> None:
        if visitor := self._visitors.pop(_digest(cookie), None):
            visitor.until = 0.0
            self.on_sign_in(visitor.name, "Signed out")

    def add_account(self, name: str, passphrase: str, role: Role) -> None:
        name = checked_name(name, "person")
        self._require_free(name)
        account = Account(name=name, hash=self._hashed(passphrase, name), role=role)
        with self._lock:
            self._require_free(name)
            if role != "administrator" and "administrator" not in self.roles.values():
                raise UserError("The first account must be an administrator's.")
            self._keep(account)

    def change_passphrase(self, name: str, passphrase: str, stays: Visitor | None = None) -> None:
        """Sets a new passphrase, and signs out all the account's browsers but the one that `stays`."""
        hashed = self._hashed(passphrase, name)
        with self._lock:
            self._keep(self._account(name).model_copy(update={"hash": hashed}))
        self._sign_out_account(name, stays)

    def set_account(self, name: str, passphrase: str) -> None:
        """Adds an administrator, or gives an account a new passphrase and signs its browsers out."""
        name = checked_name(name, "therapist")
        account = Account(name=name, hash=self._hashed(passphrase, name))
        with self._lock:
            account.role = self._stored.accounts.get(key(name), account).role
            self._keep(account)
        self._sign_out_account(name)

    def set_role(self, name: str, role: Role) -> None:
        with self._lock:
            account = self._account(name)
            if role != "administrator":
                self._require_another_administrator(account)
            self._keep(Account(name=account.name, hash=account.hash, role=role))

    def remove_account(self, name: str) -> None:
        """Removes an account. The last administrator can go only as the last account, with the lock off."""
        with self._lock:
            rest = {k: each for k, each in self._stored.accounts.items() if k != key(name)}
            if (account := self._stored.accounts.get(key(name))) and (rest or self.lock_minutes):
                self._require_another_administrator(account)
            self._change(accounts=rest)
        self._sign_out_account(name)

    def add_station(self, name: str) -> tuple[str, str]:
        """Makes a key for a station. Returns the station's name as it is stored, and the key."""
        name = checked_name(name, "station")
        if key(name) in map(key, self.stations):
            raise UserError(f"There is a station called {quoted(name)}; choose another name.")
        self._change(stations=self.stations | {name: secrets.token_urlsafe(32)})
        return name, self.stations[name]

    def remove_station(self, name: str) -> None:
        self._change(stations={each: secret for each, secret in self.stations.items() if each != name})

    @cached_property
    def _decoy(self) -> str:
        """A hash to check an unknown name against, so that it takes as long as a known one."""
        return self._hasher.hash(secrets.token_hex())

    def _is_signed_in(self, visitor: Visitor) -> bool:
        """Whether the browser is still signed in.

        The sign-in page has no Stop. So a sign-in that runs out is locked instead, or lasts until no
        session is under way. A station that drops out in a session stays busy, so that wait has a limit.
        """
        since, latest = self._busy_since, visitor.until + SIGNED_IN_SECONDS
        ran_out_in_a_session = since is not None and since < visitor.until and self._clock() < latest
        is_kept = visitor.until and (self.lock_minutes or visitor.guarded or ran_out_in_a_session)
        return bool(is_kept) or self._clock() < visitor.until

    def _hashed(self, passphrase: str, name: str) -> str:
        check_passphrase(passphrase, name)
        return self._hasher.hash(passphrase.encode(errors="replace"))

    def _account(self, name: str) -> Account:
        if not (account := self._stored.accounts.get(key(name))):
            raise UserError(f"There is no account {quoted(name)}; it may have been removed.")
        return account

    def _keep(self, account: Account) -> None:
        self._change(accounts=self._stored.accounts | {key(account.name): account})

    def _require_free(self, name: str) -> None:
        if taken := self._stored.accounts.get(key(name)):
            raise UserError(
                f"There is already an account {quoted(taken.name)}; add an initial, or change its passphrase."
            )
        if key(name) in (key(AT_THIS_COMPUTER), key(RECOVERING)):
            raise UserError(
                f"The records use {quoted(name)} for this computer's link; give the person's name."
            )

    def _require_another_administrator(self, account: Account) -> None:
        if [name for name, role in self.roles.items() if role == "administrator"] == [account.name]:
            raise UserError(f"{account.name} is the only administrator; make someone else one first.")

    def _admit(self, name: str, account: str | None, locked: bool = False) -> str:
        cookie, at = secrets.token_urlsafe(32), self._clock()
        visitor = Visitor(name, account, at + SIGNED_IN_SECONDS, at, locked, by_link=account is None)
        self._visitors[_digest(cookie)] = visitor
        return cookie

    def _sign_out_account(self, name: str, stays: Visitor | None = None) -> None:
        for digest, visitor in list(self._visitors.items()):
            if visitor.account == key(name) and visitor is not stays:
                visitor.until = 0.0
                self._visitors.pop(digest, None)

    def _change(self, **parts: object) -> None:
        changed = self._stored.model_copy(update=parts)
        save_record({"format": FORMAT, **changed.model_dump()}, self._path, private=True)
        self._stored = changed
