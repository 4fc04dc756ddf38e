#!/usr/bin/python3
"""What a careful person would write in place of `knudsen fit --all`, for bench-refit.py.

Usage: refit-peer.py scipy|lmfit|fetch|scan STORE. One query reads the helium runs, each fit has an analytic Jacobian
and starts near its answer, and one transaction stores the results. It makes no diagnostics. `fetch` and `scan` only
read the rows, into Python or inside SQLite.
"""

import importlib
import math
import sqlite3
import sys
from typing import Any

ROWS = "FROM runs CROSS JOIN points ON points.reduction = runs.reduction"


def flux(p: Any, alpha: float, slope: float, q_c: float) -> Any:
    q_fm = alpha * slope * p
    return q_fm * q_c / (q_fm + q_c)


def flux_per_alpha(p: Any, alpha: float, slope: float, q_c: float) -> Any:
    return (slope * p * (q_c / (alpha * slope * p + q_c)) ** 2)[:, None]


def helium_model(t_hot: float, t_cold: float) -> tuple[float, float]:
    slope = (t_hot - t_cold) / (2 * t_cold) * math.sqrt(8 * 8.314462618 * t_cold / (math.pi * 4.002602e-3))
    power = 1.6923
    q_c = 0.156 * 300 * ((t_hot / 300) ** power - (t_cold / 300) ** power) / power / (0.9 * 4.95e-3)
    return slope, q_c


def by_scipy(library: Any, p: Any, q: Any, start: float, model: tuple[float, float]) -> tuple[float, float]:
    alpha, covariance = library.curve_fit(lambda x, a: flux(x, a, *model), p, q, [start], check_finite=False,
                                          jac=lambda x, a: flux_per_alpha(x, a, *model))
    return alpha[0], math.sqrt(covariance[0, 0])


def by_lmfit(library: Any, p: Any, q: Any, start: float, model: tuple[float, float]) -> tuple[float, float]:
    parameters = library.Parameters()
    parameters.add("alpha", start)
    result = library.minimize(lambda x: flux(p, x["alpha"].value, *model) - q, parameters,
                              Dfun=lambda x: flux_per_alpha(p, x["alpha"].value, *model))
    return result.params["alpha"].value, result.params["alpha"].stderr


def main(method: str, store: str) -> None:
    db = sqlite3.connect(store)
    if method == "scan":
        db.execute(f"SELECT sum(p + q + points.t_hot + points.t_cold) {ROWS}").fetchone()
        return
    rows = db.execute(f"SELECT runs.id, runs.reduction, p, q, points.t_hot, points.t_cold {ROWS}").fetchall()
    if method == "fetch":
        return
    numpy = importlib.import_module("numpy")
    library = importlib.import_module("scipy.optimize" if method == "scipy" else "lmfit")
    fit = by_scipy if method == "scipy" else by_lmfit
    table = numpy.array(rows)
    results = []
    for run in numpy.split(table, numpy.flatnonzero(numpy.diff(table[:, 0])) + 1):
        p, q, model = run[:, 2], run[:, 3], helium_model(run[0, 4], run[0, 5])
        alpha, u_alpha = fit(library, p, q, q[-1] / (model[0] * p[-1]), model)
        results.append((int(run[0, 0]), int(run[0, 1]), method, alpha, u_alpha, len(run)))
    with db:
        db.executemany("INSERT INTO fits (run, reduction, utc, version, model, alpha, u_alpha, points, options, "
                       "result) VALUES (?, ?, datetime(), ?, 'sherman', ?, ?, ?, '{}', '{}')", results)


if __name__ == "__main__":
    main(*sys.argv[1:])
