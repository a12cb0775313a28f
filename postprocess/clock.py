"""The units of a life: cycles, blocks of a spectrum, and the flights or hours that a block stands for."""

from typing import Any, NamedTuple

CALENDAR = ("hours", "flights")  # a life is shown in the first of these that is known


class Clock(NamedTuple):
    """What one block holds. At constant amplitude there is no block."""

    cycles: float | None = None
    flights: float | None = None
    hours: float | None = None

    @property
    def unit(self) -> str:
        return next((unit for unit in CALENDAR if getattr(self, unit)), "cycles")

    @property
    def per_cycle(self) -> float:
        """How much of `unit` a cycle takes."""
        return getattr(self, self.unit) / self.cycles if self.cycles else 1.0

    def counted(self, cycles: Any, start: str = "") -> dict[str, Any]:
        """A count of cycles in each unit, under keys with this `start`."""
        shares = {"blocks": 1, "flights": self.flights, "hours": self.hours}
        return {f"{start}cycles": cycles} | {
            start + unit: cycles / self.cycles * share
            if cycles is not None and self.cycles and share
            else None
            for unit, share in shares.items()
        }

    def columns(self, cycles: Any) -> dict[str, Any]:
        """The flights and hours, as far as they are known."""
        counted = self.counted(cycles)
        return {unit: counted[unit] for unit in CALENDAR if counted[unit] is not None}
