"""Notes for the therapist about rules of `reach` that do not apply when an old record is replayed."""

NO_HELP = "There is no help, since it could bend an elbow past a limit of {degrees}° or less."
NO_FAVOURED_DIRECTION = "Fruit moves into the neglected side, so no direction is favoured."
