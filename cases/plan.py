"""The CFD work of a study as plain data: all that the workflow needs to build its job graph."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Run:
    """`starts` names the runs whose fields start this one. It is fixed here, never by what finishes first."""

    mesh: str
    cells: int
    label: str
    starts: tuple[str, ...] = ()
    ranks: int = 1


@dataclass
class Plan:
    """Meshes and runs are named by a hash of their inputs, so a name never stands for a stale result.

    `points` holds, for each point of the study, the runs that it reports, by role (a grid's name, say).
    `skipped` holds, by the point's index, why it has none.
    `specs` holds the inputs by folder; they are stored there and not with the plan.
    """

    runs: dict[str, Run] = field(default_factory=dict)
    points: list[dict[str, str]] = field(default_factory=list)
    skipped: dict[str, str] = field(default_factory=dict)
    specs: dict[str, Any] = field(default_factory=dict)

    @property
    def reported(self) -> list[str]:
        return list({name: None for roles in self.points for name in roles.values()})

    def as_data(self) -> dict[str, Any]:
        runs = {name: vars(run) for name, run in self.runs.items()}
        return {"runs": runs, "points": self.points, "skipped": self.skipped}

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Plan":
        runs = {name: Run(**run | {"starts": tuple(run["starts"])}) for name, run in data["runs"].items()}
        return cls(runs, data["points"], data["skipped"])
