"""The chapters of a jet pump's report. Without CFD results, those that need them are empty."""

from collections.abc import Mapping, Sequence
from functools import partial

from jetproof.geometry.grid import Grid
from jetproof.postprocess.page import LABELS, NO_VALUE, Block, Chapter, Metric, Plot, Table, figures
from jetproof.postprocess.pump import figures as draw
from jetproof.postprocess.pump.verdict import SECOND_MODEL
from jetproof.postprocess.pump.view import MODELS_1D, PumpView, Result, pressure_metric

BEHAVIOURS = {
    "monotonic": "converges steadily",
    "oscillating": "oscillates: widened band",
    "diverging": "diverges: wide guess",
    "flat": "same on all grids",
    "two_grids": "two grids: order assumed",
    "one_grid": "one grid: band assumed",
}
LOSSES = {
    "nozzle_and_inlet": "Nozzle and inlet",
    "wall_friction": "Wall friction in the mixer",
    "incomplete_mixing": "Incomplete mixing",
    "diffuser": "Diffuser",
}


def _compare(
    caption: str, results: Mapping[str, Result], metrics: Sequence[Metric], *, brief: bool = False
) -> Table:
    cfd = results.get("cfd", {})

    def row(metric: Metric) -> list[str]:
        cells = {name: metric.show(result.get(metric.key)) for name, result in results.items()}
        if cfd.get("uncertainty", {}).get(metric.key):
            cells["cfd"] += f" ± {figures(cfd['uncertainty'][metric.key] * metric.scale, 2)}"
        return [metric.heading, *cells.values()]

    def words(key: str) -> list[str]:
        return [
            key.capitalize(),
            *(result.get(key, NO_VALUE).replace("_", " ") for result in results.values()),
        ]

    rows = [words(key) for key in ("status", "regime") if any(key in result for result in results.values())]
    rows += [
        row(metric) for metric in metrics if any(r.get(metric.key) is not None for r in results.values())
    ]
    header = [
        LABELS[name] if name != "cfd" or cfd["status"] == "converged" else "CFD (do not use)"
        for name in results
    ]
    return Table(caption, ["", *header], rows, brief=brief)


def comparison(view: PumpView) -> Chapter:
    design, pressure = view.design, view.pressure
    results = {name: design[name] for name in (*MODELS_1D, "cfd") if name in design}
    caption = f"At equal back pressure, {pressure.show(design['back_pressure'])} {pressure.unit}"
    blocks: list[Block] = [
        _compare("At equal flows" if view.by_flows else caption, results, view.metrics, brief=True)
    ]
    blocks += [
        f"{LABELS[name]}: {result['reason']}." for name, result in results.items() if result.get("reason")
    ]
    if view.converged and not view.by_flows:
        ejection = view.cfd["ejection_coefficient"]
        matched = {name: view.at_ejection(name, ejection) for name in MODELS_1D}
        matched["cfd"] = view.cfd | {"outlet_pressure": design["back_pressure"]}
        metrics = [
            pressure_metric("outlet_pressure", "Back pressure", design["back_pressure"]),
            *(
                m
                for m in view.metrics
                if m.key != "ejection_coefficient" and not m.key.startswith(("critical", "shut"))
            ),
        ]
        blocks += [
            "Where the characteristic is flat, a small loss of pressure costs much flow. At the same flow ratio "
            "the models differ only by their losses.",
            _compare(f"At equal ejection coefficient, {figures(ejection)}", matched, metrics),
        ]
    return Chapter("1-D against CFD" if view.cfd else "The 1-D models", blocks)


def curves(view: PumpView) -> list[Chapter]:
    caveat = view.caveat if view.case else ""
    pressure = Plot(
        "pressure",
        f"Static pressure along the pump, over its contour (radius stretched).{caveat}",
        partial(draw.draw_pressure, view),
        (8.5, 5.4),
    )
    characteristic = Plot(
        "characteristic",
        "Suction flow against back pressure at the design point's inlets. Only converged CFD points are shown; "
        "those run on one grid carry an assumed band.",
        partial(draw.draw_characteristic, view),
    )
    blocks: list[Block] = [characteristic]
    if system := view.summary.get("system_curve"):
        flow, unit = view.flow_metric, view.pressure
        rows = [
            [
                LABELS[model],
                flow.show(system[model]["suction_mass_flow"]),
                unit.show(system[model]["back_pressure"]),
            ]
            for model in MODELS_1D
        ]
        blocks.append(
            Table("Where the system curve crosses", ["", flow.heading, unit.heading], rows, brief=True)
        )
    if search := view.cfd.get("critical_search"):
        rows = [
            [
                view.pressure.show(p["back_pressure"]),
                p["status"].replace("_", " "),
                Metric("", "").show(p["ejection_coefficient"]),
                p["case"],
            ]
            for p in sorted(search["probes"], key=lambda p: p["back_pressure"])
            if p["grid"] == search["grid"]
        ]
        caption = (
            f"The search for the critical back pressure, where the plateau has fallen by 1 % "
            f"({search['grid']} grid)"
        )
        blocks.append(
            Table(caption, [view.pressure.heading, "Status", "Ejection coefficient", "Case folder"], rows)
        )
    return [Chapter("Pressure along the pump", [pressure]), Chapter("Characteristic", blocks)]


def uncertainty(view: PumpView) -> list[Chapter]:
    if not view.converged:
        return []
    cfd = view.cfd
    shifts = cfd.get(SECOND_MODEL, {}).get("shift")
    rows = []
    for metric in (metric for metric in view.metrics if metric.key in cfd["grid_convergence"]):
        study = cfd["grid_convergence"][metric.key]
        widths = [
            study["half_width"],
            study["iteration_error"],
            *([shifts.get(metric.key, 0.0)] if shifts else []),
        ]
        rows.append(
            [
                metric.heading,
                metric.show(cfd[metric.key]),
                BEHAVIOURS[study["behaviour"]],
                NO_VALUE if study["order"] is None else f"{study['order']:.1f}",
                metric.show(study["extrapolated"]),
                *(figures(width * metric.scale, 2) for width in widths),
            ]
        )
    header = [
        "",
        f"{cfd['grid'].capitalize()} grid",
        "With finer grids it",
        "Order",
        "Extrapolated",
        "Grid ±",
        "Iteration ±",
    ]
    scope = "The verdict must clear the sum of the grid and iteration errors"
    if shifts:
        header.append(f"Shift with {cfd[SECOND_MODEL]['turbulence']}")
        scope += ", with both turbulence models. "
    else:
        scope += (
            ". The turbulence model's own error is not in that band, and is often larger: set "
            "cfd.second_turbulence_model to gauge it. "
        )
    scope += (
        "Nor are machining tolerances, bends in the inlets, or anything else that an axisymmetric "
        "steady flow lacks."
    )
    return [Chapter("How sure the CFD is", [Table("Numerical uncertainty", header, rows), scope])]


def losses(view: PumpView) -> list[Chapter]:
    budget = view.summary.get("loss_budget")
    if not budget:
        return []
    unit = Metric("", "", "kPa", 1e-3, 3)
    models = [name for name in ("losses", "cfd") if budget.get(name)]
    rows = [["Ideal rise in total pressure", *(unit.show(budget["ideal_rise"]) for _ in models)]]
    rows += [
        [f"less {label.lower()}", *(unit.show(budget[name][key]) for name in models)]
        for key, label in LOSSES.items()
    ]
    rows.append(
        [
            "Rise that is left",
            *(unit.show(budget["ideal_rise"] - sum(budget[name].values())) for name in models),
        ]
    )
    caption = (
        f"Where the pressure rise goes (kPa), at an ejection coefficient of "
        f"{figures(budget['ejection_coefficient'])}"
    )
    note = (
        "Incomplete mixing is the pressure that the uneven profile at the mixer's end has yet to give up. "
        "The diffuser wins part of it back, so read those two lines together."
    )
    return [
        Chapter(
            "Loss budget", [Table(caption, ["", *(LABELS[name] for name in models)], rows, brief=True), note]
        )
    ]


def flow_field(view: PumpView) -> list[Chapter]:
    chapters = []
    if view.case:
        cfd = view.cfd
        caption = (
            f"Upper half of the pump on the {cfd['grid']} grid, radius stretched. The pressure scale is "
            f"the mixer's.{view.caveat}"
        )
        blocks: list[Block] = [Plot("fields", caption, partial(draw.draw_fields, view), (9.0, 4.6))]
        if "separation" in cfd:
            stretches = " and ".join(f"from {a * 1e3:.4g} to {b * 1e3:.4g} mm" for a, b in cfd["separation"])
            blocks.append(
                f"The flow runs backwards at the outer wall {stretches}."
                if stretches
                else "The flow stays attached to the outer wall."
            )
        chapters += [Chapter("Flow field", blocks), _mesh(view)]
    if "grids" in view.cfd:
        chapters.append(_convergence(view))
    return chapters


def _mesh(view: PumpView) -> Chapter:
    assert view.root
    cfd = view.cfd
    stored = {name: view.root / run["case"] / "grid.npz" for name, run in cfd["grids"].items()}
    name, file = next((name, file) for name, file in stored.items() if file.exists())
    quality = cfd["mesh"]
    text = (
        f"The {cfd['grid']} grid has {cfd['cells']:,} cells and passed checkMesh, with non-orthogonality up to "
        f"{quality['non_orthogonality']:.0f}° and skewness up to {quality['skewness']:.2f}."
    )
    if "y_plus" in cfd:
        text += (
            f" Along the mixer y+ runs from {figures(cfd['y_plus']['min'], 2)} to "
            f"{figures(cfd['y_plus']['max'], 2)}."
        )
    caption = (
        f"The {name} grid: whole (radius stretched), and true to scale at the lip. Each finer grid splits "
        f"every cell in four."
    )
    return Chapter(
        "Mesh", [Plot("mesh", caption, partial(draw.draw_mesh, view, Grid.load(file)), (9.0, 4.8)), text]
    )


def _convergence(view: PumpView) -> Chapter:
    cfd = view.cfd
    rows = [
        [
            grid,
            run["status"].replace("_", " "),
            f"{run['cells']:,}",
            f"{run['iterations']:,}",
            *(Metric(key, "").show(run.get(key)) for key in ("ejection_coefficient", "motive_mass_flow")),
            run["case"],
        ]
        for grid, run in cfd["grids"].items()
    ]
    header = [
        "Grid",
        "Status",
        "Cells",
        "Iterations",
        "Ejection coefficient",
        "Motive flow (kg/s)",
        "Case folder",
    ]
    blocks: list[Block] = [
        Table("The runs at the design point", header, rows),
        Plot(
            "convergence",
            "Each grid starts from the one before it.",
            partial(draw.draw_convergence, view),
            (8.5, 3.2),
        ),
    ]
    balances = [
        f"{name} balance closes within {100 * cfd[key]:.2g} %"
        for name in ("mass", "energy")
        if (key := f"{name}_imbalance") in cfd
    ]
    if balances:
        blocks.append(f"On the {cfd['grid']} grid the {', and the '.join(balances)}.")
    if "log" in cfd:
        blocks.append(f"The solver's log is {cfd['log']}.")
    return Chapter("Convergence", blocks)
