"""The report's chapter on all points of a study: table, maps, parity plots and scores."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from jetproof.postprocess.page import COLOURS, LABELS, NO_VALUE, Block, Chapter, Metric, Plot, Table
from jetproof.postprocess.summary import Entry, Summary
from jetproof.study.numbers import split_number
from jetproof.study.units import in_unit_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SOUND = ("solved", "converged")
MAPPED_METRICS = 3
MAPPED_KEYS = 6
MARKERS = {"ideal": "^", "losses": "s", "cfd": "o", "measured": "x", "results": "o"}


def sound_value(entry: Entry, model: str, key: str) -> float | None:
    """A result, unless its model failed or did not converge there."""
    result = entry.get(model, {})
    return result.get(key) if result.get("status", "solved") in SOUND else None


@dataclass(frozen=True)
class _Axis:
    """A varied key with its value at each point that sets it: numbers where all are, else text."""

    key: str
    label: str
    values: dict[int, Any]


def _axes(entries: Sequence[Entry], design: dict[str, str]) -> list[_Axis]:
    axes = []
    for key in {key: None for entry in entries for key in entry["changes"]}:
        written = ((i, entry["changes"].get(key, design.get(key))) for i, entry in enumerate(entries))
        texts = {i: str(text) for i, text in written if text is not None}
        first = next(iter(texts.values()))
        try:
            unit = split_number(first)[1]
            numbers = {i: in_unit_of(text, first) for i, text in texts.items()}
            axes.append(_Axis(key, f"{key} ({unit})" if unit else key, numbers))
        except ValueError:
            axes.append(_Axis(key, key, texts))
    return axes


def campaign_chapter(summary: Summary, models: Sequence[str], metrics: Sequence[Metric]) -> list[Chapter]:
    """Empty for a study of one point. The first metric is the main one."""
    entries = summary["points"]
    if len(entries) == 1:
        return []
    axes = _axes(entries, summary["design_values"])
    blocks: list[Block] = [_table(entries, axes, models, metrics)]
    varied = [axis for axis in axes if len(set(axis.values.values())) > 1][:MAPPED_KEYS]
    if varied:
        shown = metrics[:MAPPED_METRICS]
        blocks.append(
            Plot(
                "campaign",
                "Results against each varied value. Points without a converged result are left out.",
                partial(_draw_trends, entries, varied, models, shown),
                (min(11.0, 4.0 + 2.2 * len(varied)), 0.8 + 2.1 * len(shown)),
            )
        )
    if len(varied) > 1:
        caption = (
            f"{metrics[0].label} over the first two varied values. A cross marks a point without a result."
        )
        blocks.append(
            Plot("campaign_map", caption, partial(_draw_map, entries, varied, models[-1], metrics[0]))
        )
    if "cfd" in models:
        draw = partial(_draw_parity, entries, "cfd", models[:-1], metrics[:2])
        blocks.append(Plot("parity", "The 1-D models against CFD; on the line they agree.", draw))
    measured = [metric for metric in metrics if any(metric.key in e.get("measured", {}) for e in entries)]
    if measured:
        draw = partial(_draw_parity, entries, "measured", models, measured[:3])
        blocks += [
            _score_table(scores(entries, models, measured), measured),
            Plot("measured", "The models against the measurements; on the line they agree.", draw),
        ]
    return [Chapter("All points", blocks)]


def scores(entries: Sequence[Entry], models: Sequence[str], metrics: Sequence[Metric]) -> dict[str, Any]:
    """Relative errors against the measured values, by result key and model. A measured zero has none."""
    table: dict[str, Any] = {}
    for metric in metrics:
        rows = [entry for entry in entries if entry.get("measured", {}).get(metric.key)]
        for model in models if rows else ():
            pairs = [(sound_value(entry, model, metric.key), entry["measured"][metric.key]) for entry in rows]
            errors = [(value - truth) / abs(truth) for value, truth in pairs if value is not None]
            table.setdefault(metric.key, {})[model] = {
                "points": len(errors),
                "without_result": len(rows) - len(errors),
                "mean_error": sum(map(abs, errors)) / len(errors) if errors else None,
                "bias": sum(errors) / len(errors) if errors else None,
                "largest_error": max(errors, key=abs, default=None),
            }
    return table


def _score_table(table: dict[str, Any], metrics: Sequence[Metric]) -> Table:
    def percent(value: float | None) -> str:
        return NO_VALUE if value is None else f"{100 * value:.1f}"

    rows = [
        [
            metric.label,
            LABELS.get(model, "Model"),
            str(score["points"]),
            str(score["without_result"]),
            *(percent(score[key]) for key in ("mean_error", "bias", "largest_error")),
        ]
        for metric in metrics
        for model, score in table.get(metric.key, {}).items()
    ]
    header = [
        "Result",
        "Model",
        "Points scored",
        "Without a result",
        "Mean error (%)",
        "Bias (%)",
        "Largest (%)",
    ]
    return Table("Scores against the measurements", header, rows, brief=True)


def _table(
    entries: Sequence[Entry], axes: Sequence[_Axis], models: Sequence[str], metrics: Sequence[Metric]
) -> Table:
    # The main result from every model, and the next few from the best one.
    columns = [(model, metrics[0]) for model in models] + [(models[-1], metric) for metric in metrics[1:4]]
    header = [f"{m.heading}, {LABELS[model]}" if model in LABELS else m.heading for model, m in columns]

    def shown(value: Any) -> str:
        return f"{value:.6g}" if isinstance(value, float) else value

    rows = [
        [
            entry["name"],
            *(shown(axis.values.get(i, "default")) for axis in axes),
            *(metric.show(sound_value(entry, model, metric.key)) for model, metric in columns),
            entry.get(models[-1], {}).get("status", NO_VALUE).replace("_", " "),
            entry.get("verdict") or NO_VALUE,
            str(len(entry.get("warnings", ())) or NO_VALUE),
        ]
        for i, entry in enumerate(entries)
    ]
    header = ["Point", *(axis.label for axis in axes), *header, "Status", "Verdict", "Warnings"]
    return Table("Every point", header, rows, brief=True, sortable=True)


def _scaled(entries: Sequence[Entry], indices: Any, model: str, metric: Metric) -> list[float]:
    values = (sound_value(entries[i], model, metric.key) for i in indices)
    return [math.nan if value is None else value * metric.scale for value in values]


def _style(model: str, count: int) -> dict[str, Any]:
    return {
        "linestyle": "",
        "marker": MARKERS[model],
        "markersize": 5 if count < 100 else 2.5,
        "color": COLOURS.get(model, COLOURS["cfd"]),
        "label": LABELS.get(model),
    }


def _draw_trends(
    entries: Sequence[Entry],
    axes: Sequence[_Axis],
    models: Sequence[str],
    metrics: Sequence[Metric],
    figure: "Figure",
) -> None:
    grid = figure.subplots(len(metrics), len(axes), sharex="col", sharey="row", squeeze=False)
    models = [*models, "measured"] if any("measured" in entry for entry in entries) else models
    for row, metric in zip(grid, metrics, strict=True):
        row[0].set_ylabel(metric.heading.replace(" (", "\n("))
        for ax, axis in zip(row, axes, strict=True):
            for model in models:
                values = _scaled(entries, axis.values, model, metric)
                ax.plot(list(axis.values.values()), values, **_style(model, len(entries)))
    for ax, axis in zip(grid[-1], axes, strict=True):
        ax.set_xlabel(axis.label.replace(" (", "\n(") if len(axes) > 2 else axis.label)
    if len(models) > 1:
        figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=len(models))


def _draw_map(
    entries: Sequence[Entry], axes: Sequence[_Axis], model: str, metric: Metric, figure: "Figure"
) -> None:
    ax = figure.subplots()
    both = [i for i in axes[0].values if i in axes[1].values]
    values = dict(zip(both, _scaled(entries, both, model, metric), strict=True))
    good, bad = ([i for i in both if math.isnan(values[i]) == missing] for missing in (False, True))
    dots = ax.scatter(
        [axes[0].values[i] for i in good],
        [axes[1].values[i] for i in good],
        c=[values[i] for i in good],
        s=160 if len(both) < 100 else 25,
    )
    ax.scatter(*([axis.values[i] for i in bad] for axis in axes[:2]), marker="x", color=COLOURS["duty"])
    ax.set(xlabel=axes[0].label, ylabel=axes[1].label)
    figure.colorbar(dots, label=metric.heading + (f", {LABELS[model]}" if model in LABELS else ""))


def _draw_parity(
    entries: Sequence[Entry], truth: str, models: Sequence[str], metrics: Sequence[Metric], figure: "Figure"
) -> None:
    every = range(len(entries))
    for ax, metric in zip(figure.subplots(1, len(metrics), squeeze=False)[0], metrics, strict=True):
        reference = _scaled(entries, every, truth, metric)
        for model in models:
            ax.plot(reference, _scaled(entries, every, model, metric), **_style(model, len(entries)))
        ends = min(ax.get_xlim()[0], ax.get_ylim()[0]), max(ax.get_xlim()[1], ax.get_ylim()[1])
        ax.plot(ends, ends, color=COLOURS["neutral"], linewidth=0.8, zorder=0)
        ax.set(
            title=metric.heading, xlabel=LABELS[truth], ylabel="Model", xlim=ends, ylim=ends, aspect="equal"
        )
        if len(models) > 1:
            ax.legend()
