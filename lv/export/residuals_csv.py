"""A fit's residuals as CSV."""

from lv.experiments.fit_results import Fit
from lv.tables.writing import csv_of


def residuals_csv(fit: Fit) -> str:
    """CSV with a row for each value in the data, and its residual."""
    table: list[tuple[object, ...]] = [
        (fit.observations.time_name, "column", "species", "value", "residual")
    ]
    for i, series in fit.observations.observed:
        rows = zip(series.times, series.values, fit.residuals[i] or (), strict=True)
        table += ((t, series.name, fit.scenario.system.species[i], x, r) for t, x, r in rows)
    return csv_of(table)
