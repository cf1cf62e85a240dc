"""The files in a case's system folder, and the turbulence model."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from foamlib import FoamFile

SAMPLE_EVERY = 10


def write_dictionary(path: Path, entries: Mapping[str, Any]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    content: Any = {"FoamFile": _header(path.name), **entries}
    path.write_bytes(FoamFile.dumps(content))


def _header(name: str) -> dict[str, Any]:
    return {"version": 2.0, "format": "ascii", "class": "dictionary", "object": name}


def words(text: str) -> Any:
    """`Gauss linear` as the tuple that foamlib writes without brackets."""
    parts = tuple(float(part) if part[0].isdigit() else part for part in text.split())
    return parts if len(parts) > 1 else parts[0]


@dataclass(frozen=True)
class Stage:
    """Under-relaxation for a number of iterations, a multiple of SAMPLE_EVERY.

    A `provisional` stage only prepares the next: a run never ends in it.
    """

    iterations: int
    momentum: float
    turbulence: float
    energy: float
    pressure: float = 1.0
    provisional: bool = False


def write_control(case: Path, solver: str, end: int, write_every: int = SAMPLE_EVERY) -> None:
    write_dictionary(
        case / "system" / "controlDict",
        {
            "application": solver,
            "startFrom": "latestTime",
            "startTime": 0,
            "stopAt": "endTime",
            "endTime": end,
            "deltaT": 1,
            "writeControl": "timeStep",
            "writeInterval": write_every,
            # Binary, so that a restart loses no digit; twelve digits keep the wedge's sides plane.
            "writeFormat": "binary",
            "writePrecision": 12,
            "runTimeModifiable": False,
        },
    )


def write_schemes(case: Path, convection: Mapping[str, str], time: Mapping[str, str] | None = None) -> None:
    """`convection` holds the solver's own divergence terms."""
    turbulence = {f"div(phi,{name})": "bounded Gauss limitedLinear 1" for name in ("k", "omega", "epsilon")}
    divergence = {
        "default": "none",
        "div(phi,U)": "bounded Gauss linearUpwind grad(U)",
        **turbulence,
        **convection,
    }
    write_dictionary(
        case / "system" / "fvSchemes",
        {
            "ddtSchemes": dict(time or {"default": "steadyState"}),
            "gradSchemes": {"default": words("Gauss linear"), "limited": words("cellLimited Gauss linear 1")},
            "divSchemes": {term: words(scheme) for term, scheme in divergence.items()},
            "laplacianSchemes": {"default": words("Gauss linear corrected")},
            "interpolationSchemes": {"default": "linear"},
            "snGradSchemes": {"default": "corrected"},
            "wallDist": {"method": "meshWave"},
        },
    )


def write_solution(
    case: Path,
    stage: Stage,
    pressure_solver: Mapping[str, Any],
    algorithm: Mapping[str, Any],
    loop: str = "SIMPLE",
) -> None:
    """The patterns also match the names ending in Final, which a PIMPLE loop looks up."""
    transport = {"solver": "PBiCGStab", "preconditioner": "DILU", "tolerance": 1e-12, "relTol": 0.1}
    write_dictionary(
        case / "system" / "fvSolution",
        {
            "solvers": {
                '"p(Final)?"': dict(pressure_solver),
                '"(U|h|Yi|k|omega|epsilon)(Final)?"': transport,
                '"rho(Final)?"': {"solver": "diagonal"},
            },
            loop: {"consistent": True, "nNonOrthogonalCorrectors": 0, **algorithm},
            "relaxationFactors": {
                "fields": {'"p(Final)?"': stage.pressure},
                "equations": {
                    '"p(Final)?"': 1.0,
                    '"U(Final)?"': stage.momentum,
                    '"(h|motiveGas)(Final)?"': stage.energy,
                    '"(k|omega|epsilon)(Final)?"': stage.turbulence,
                },
            },
        },
    )


def write_turbulence(case: Path, model: str) -> None:
    write_dictionary(
        case / "constant" / "turbulenceProperties",
        {"simulationType": "RAS", "RAS": {"RASModel": model, "turbulence": True}},
    )
