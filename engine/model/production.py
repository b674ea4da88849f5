"""What really happened on the shop floor."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Cut:
    """A run that has been cut."""

    coil: str
