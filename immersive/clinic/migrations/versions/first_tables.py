"""The first tables."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision, down_revision = "1", None

_KINDS: dict[str, Any] = {
    "text": sa.Text,
    "int": sa.Integer,
    "real": sa.Double,
    "flag": sa.Boolean,
    "time": sa.DateTime,
    "json": sa.JSON,
    "bytes": sa.LargeBinary,
}
# Each table's key, and its columns by kind. A name that ends in ? may be null, and one in _id is a link.
_TABLES = {
    "patients": (
        "id",
        {
            "text": "id key name affected_side profile",
            "flag": "simulated?",
            "int": "born?",
            "json": "settings",
        },
    ),
    "erasures": ("id", {"text": "id"}),
    "levels": (
        "patient_id exercise variant",
        {"text": "patient_id exercise variant", "json": "tracks", "time": "at"},
    ),
    "plans": ("id", {"text": "id patient_id? name", "json": "steps", "time": "at"}),
    "sessions": ("id", {"text": "id patient_id station plan who", "time": "at", "flag": "simulated"}),
    "runs": (
        "id",
        {
            "text": "id session_id exercise variant title ending",
            "time": "at",
            "real": "seconds distance_m",
            "int": "repetitions",
            "json": "first_levels levels overrides figures",
        },
    ),
    "run_details": ("run_id", {"text": "run_id", "json": "setup commands results"}),
    "segments": (
        "run_id number",
        {"text": "run_id track", "int": "number level", "real": "score?", "json": "parameters measures"},
    ),
    "decisions": (
        "run_id number",
        {"text": "run_id track? by who action reason", "int": "number segment level?", "real": "seconds"},
    ),
    "samples": ("run_id number", {"text": "run_id", "int": "number", "bytes": "data"}),
    "walks": (
        "id",
        {
            "text": "id patient_id session_id? test surface measured_by",
            "time": "at",
            "real": "distance_m seconds speed_mps",
            "flag": "complete own_pace baseline",
        },
    ),
    "notes": ("id", {"text": "id patient_id who text", "time": "at"}),
}


def upgrade() -> None:
    for table, (key, kinds) in _TABLES.items():
        columns = [
            sa.Column(name.rstrip("?"), _KINDS[kind], nullable=name.endswith("?"), autoincrement=False)
            for kind, names in kinds.items()
            for name in names.split()
        ]
        links = [column.name for column in columns if column.name.endswith("_id")]
        op.create_table(
            table,
            *columns,
            sa.PrimaryKeyConstraint(*key.split(), name=f"{table}_key"),
            *(
                sa.ForeignKeyConstraint(
                    [link], [f"{link[:-3]}s.id"], name=f"{table}_{link}_link", ondelete="CASCADE"
                )
                for link in links
            ),
            *([sa.UniqueConstraint("key", name="patients_key_unique")] if table == "patients" else []),
        )
        for link in set(links) - set(key.split()):
            op.create_index(f"{table}_{link}_index", table, [link])
