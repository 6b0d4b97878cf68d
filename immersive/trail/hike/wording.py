"""Numbers as they stand in the sentences that tell a therapist what an import did."""


def metres(distance: float) -> str:
    return f"{distance:,.0f} m"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
