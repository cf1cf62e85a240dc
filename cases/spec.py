"""The inputs of a mesh or a case, as they are hashed and stored beside it."""

from dataclasses import asdict, dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from jetproof.cases.physics import Physics
from jetproof.cases.storage import digest, read_json
from jetproof.geometry.spacing import MeshSpec

# Raise this with any change to meshing or numerics that moves a result: stored runs are then not reused.
METHOD = 1


@dataclass(frozen=True)
class CaseSpec:
    mesh: MeshSpec
    physics: Physics
    turbulence: str = "kOmegaSST"


def describe(spec: MeshSpec | CaseSpec) -> dict[str, Any]:
    if isinstance(spec, MeshSpec):
        return {"method": METHOD, "mesh": asdict(spec)}
    kind = type(spec.physics)
    return {"method": METHOD, "flow": f"{kind.__module__.rpartition('.')[2]}.{kind.__name__}", **asdict(spec)}


def folder_name(description: dict[str, Any]) -> str:
    return f"{description['mesh']['grid']}-{digest(description)[:12]}"


_MESH = TypeAdapter(MeshSpec)


def read_mesh_spec(folder: Path) -> MeshSpec:
    return _MESH.validate_python(read_json(folder / "inputs.json")["mesh"])


def read_case_spec(folder: Path) -> CaseSpec:
    stored = read_json(folder / "inputs.json")
    module, _, name = stored["flow"].partition(".")
    physics = TypeAdapter(getattr(import_module(f"jetproof.cases.{module}"), name)).validate_python(
        stored["physics"]
    )
    return CaseSpec(_MESH.validate_python(stored["mesh"]), physics, stored["turbulence"])
