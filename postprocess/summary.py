"""The summary document, and its JSON and CSV forms."""

import csv
import dataclasses
import io
import json
import math
from collections.abc import Sequence
from typing import Any

from pydantic import TypeAdapter

from jetproof.postprocess.page import Metric
from jetproof.solvers1d.errors import ModelError
from jetproof.study.errors import suggest
from jetproof.study.measured import measured_value
from jetproof.study.reader import Point, Study

FORMAT = 1
Summary = dict[str, Any]
Entry = dict[str, Any]

_ANY: TypeAdapter[Any] = TypeAdapter(Any)


def point_entry(point: Point[Any], metrics: Sequence[Metric]) -> Entry:
    """The start of a point's entry: its name, what it changes (as written and in SI) and what was measured."""
    entry: Entry = {
        "name": point.name,
        "changes": point.changes,
        "inputs": {key: _resolved(point.model, key) for key in point.changes},
    }
    units = {metric.key: metric.unit for metric in metrics}
    for key, text in point.measured.items():
        try:
            if key not in units:
                raise ValueError(f"is not a result that can be scored; {suggest(key, units)}")
            entry.setdefault("measured", {})[key] = measured_value(key, text, units[key])
        except ValueError as error:
            raise point.error(ModelError(str(error), key=f"measured.{key}")) from None
    return entry


def _resolved(model: Any, key: str) -> Any:
    return _ANY.dump_python(_item(model, key), mode="json", fallback=str)


def _item(value: Any, key: str) -> Any:
    for part in key.split("."):
        if isinstance(value, dict):
            value = value.get(part)
        else:
            value = value[int(part) - 1] if part.isdecimal() and value else getattr(value, part, None)
    return value


def new_summary(study: Study[Any], entries: list[Entry]) -> Summary:
    return {
        "format": FORMAT,
        "kind": study.kind,
        "name": study.name,
        "verdict": entries[0].get("verdict"),
        "warnings": collect_warnings(entries),
        "design_values": {
            key: text
            for key in {key: None for point in study.points for key in point.changes}
            if isinstance(text := _item(study.written, key), str)
        },
        "points": entries,
    }


def collect_warnings(entries: Sequence[Entry]) -> list[str]:
    """Each warning once. Those that do not hold at the design point name their points."""
    holders: dict[str, list[str]] = {}
    for entry in entries:
        for warning in entry.get("warnings", ()):
            holders.setdefault(warning, []).append(entry["name"])

    def named(names: list[str]) -> str:
        return ", ".join(names[:4]) + (f" and {len(names) - 4} more" if len(names) > 4 else "")

    design = entries[0].get("warnings", ())
    return [text if text in design else f"{named(names)}: {text}" for text, names in holders.items()]


def plain(value: Any) -> Any:
    """JSON data from numpy values and dataclasses. What is not finite becomes null."""
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        value = vars(value)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def as_json(summary: Summary) -> str:
    return json.dumps(plain(summary), indent=1, allow_nan=False) + "\n"


def as_csv(summary: Summary) -> str:
    """A row for each point, with dotted keys for headings. Series stay in the JSON form."""
    rows = [
        {
            "study": _inert(summary["name"]),
            **_flat({key: item for key, item in entry.items() if key != "changes"}),
        }
        for entry in plain(summary["points"])
    ]
    text = io.StringIO()
    writer = csv.DictWriter(text, list({key: None for row in rows for key in row}))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def _flat(values: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    row: dict[str, Any] = {}
    for key, value in values.items():
        if key == "warnings":
            value = " | ".join(value)
        if isinstance(value, dict):
            row |= _flat(value, f"{prefix}{key}.")
        elif not isinstance(value, list):
            row[prefix + key] = _inert(value)
    return row


def _inert(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text."""
    return (
        f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value
    )
