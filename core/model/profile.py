"""A method as its profile describes it: its words, fields, checklist and report items."""

from functools import cache
from typing import Any, Literal

import msgspec
from msgspec import Struct

from core.basics.text import PROFILES, InputError, Words, shipped
from core.model.fields import Field

Phase = Literal["prepare", "measure", "finish"]
JGS_ITEMS = ("place", "date", "method", "apparatus", "head", "readings", "flow", "k", "temperature")
CLOSING_ITEMS = ("deviations", "remarks")


class Worded(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    id: str
    en: str
    ja: str
    clause: str = ""
    fields: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()

    @property
    def words(self) -> Words:
        return Words({"en": self.en, "ja": self.ja})


class Limit(Struct, frozen=True, forbid_unknown_fields=True):
    """What a clause asks of a measurement, or of its ratio to another."""

    field: str
    says: str
    over: str | None = None
    min: float | None = None
    max: float | None = None
    below: float | None = None
    advised: bool = False


class Redo(Struct, frozen=True, forbid_unknown_fields=True):
    """An answer that sends the operator back to an earlier step."""

    field: str
    value: str
    step: str
    says: str


class Step(Worded, frozen=True, kw_only=True):
    phase: Phase = "prepare"
    required: bool = True
    extra: bool = False  # not in the source at all, so never listed as lacking
    ticked_by: Literal["start", "readings", "end", "heads", "fields"] | None = None
    only_if: str | None = None  # a field that must be "yes"
    limits: tuple[Limit, ...] = ()
    redo: Redo | None = None
    until_done: str | None = None  # a warning that stands while the step is open


class Item(Worded, frozen=True, kw_only=True):
    shows: str | None = None


class Method(Struct, frozen=True, kw_only=True):
    id: str
    order: int
    kind: str
    module: str
    name: dict[str, str]
    when: dict[str, str]
    diagram: str
    arguments: tuple[str, ...]  # the fields that its equation reads
    steps: tuple[Step, ...]
    items: tuple[Item, ...]
    fields: dict[str, Field]
    ags: dict[str, str]
    jgs_1319: bool = False
    official: dict[str, str] | None = None  # the standard's name for it
    source: dict[str, str] | None = None
    water: Literal["above", "below", "either"] = "above"
    place: Literal["surface", "hole"] = "hole"
    purpose: str = "permeability"
    gives_k: bool = True
    heads: Literal["one", "optional", "several"] = "one"
    needs: tuple[str, ...] = ()  # asked at set-up
    setup: tuple[str, ...] = ()  # offered at set-up
    later: tuple[str, ...] = ()  # offered with the result
    probe: str | None = None  # a field that, when filled in, adds a water content to each prompt
    interval_s: float | None = None
    stop_after_s: float | None = None
    hold_m: float | None = None  # levels count as settled when they stay within this
    hold_s: float = 0.0  # and for at least this long
    valid_share: float = 1.0  # of a recovery, over which its equation holds

    def field(self, key: str) -> Field:
        """A field by `table.name`; a bare name is in [setup]."""
        return self.fields[_full(key)]

    @property
    def title(self) -> Words:
        return Words(self.name)

    @property
    def symbol(self) -> str:
        return "k_fs" if self.jgs_1319 else "k"

    @property
    def source_words(self) -> Words:
        return Words(self.source or {"en": "JGS 1319", "ja": "JGS 1319"})


def _full(key: str) -> str:
    return key if "." in key else f"setup.{key}"


def _field(key: str, table: dict[str, Any]) -> Field:
    table_name, name = key.split(".")
    return msgspec.convert({**table, "table": table_name, "name": name}, Field)


@cache
def common_fields() -> dict[str, Field]:
    tables = shipped("fields")
    return {
        f"{table}.{name}": _field(f"{table}.{name}", tables[table][name]) for table in tables for name in tables[table]
    }


def _step(profile: dict[str, Any], name: str) -> dict[str, Any]:
    """A step's table. `use` takes over a shared step, or with `method.step` another method's."""
    own = dict(profile.get("step", {}).get(name) or shipped("steps")[name])
    owner, _, used = own.pop("use", "").rpartition(".")
    base = _step(shipped(f"methods/{owner}") if owner else {}, used) if used else {}
    return base | own | {"id": name}


def _items(profile: dict[str, Any]) -> list[dict[str, Any]]:
    shared = shipped("items")
    if profile.get("jgs_1319"):
        general = [shared[name] | {"id": name} for name in (*JGS_ITEMS, *CLOSING_ITEMS)]
        return general + [profile["item"][name] | {"id": name} for name in profile["items"]]
    unasked = {"head", "flow"} if profile["kind"] != "flow" else set()
    if not profile.get("gives_k", True):
        unasked |= {"k", "temperature"}
    names = [name for name in (*JGS_ITEMS, "setup", *CLOSING_ITEMS) if name not in unasked]
    return [shared[name] | {"id": name, "clause": ""} for name in names]


@cache
def method_ids() -> frozenset[str]:
    return frozenset(path.stem for path in (PROFILES / "methods").glob("*.toml"))


@cache
def method(name: str) -> Method:
    if name not in method_ids():
        raise InputError("fields.unknown-method", method=name[:40], known=", ".join(sorted(method_ids())))
    profile = shipped(f"methods/{name}")
    fields = dict(common_fields())
    for key, own in profile.get("field", {}).items():
        table, field_name = _full(key).split(".")
        fields[_full(key)] = _field(_full(key), shipped("fields")[table].get(field_name, {}) | own)
    steps = [_step(profile, step) for step in profile["steps"]]
    derived = {"id": name, "fields": fields, "steps": steps, "items": _items(profile)}
    return msgspec.convert({"module": name.replace("-", "_")} | profile | derived, Method)


def all_methods() -> list[Method]:
    return sorted(map(method, method_ids()), key=lambda each: each.order)
