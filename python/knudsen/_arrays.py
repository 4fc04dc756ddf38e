"""Fits and predictions from arrays, with no store."""
import os
import tempfile

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._program import InputError, Quantity, Species, call, warn
from ._results import Fit

PRESSURES_PER_CALL = 5000  # Linux takes at most 128 kB in one argument
LOWEST_LIKELY_KELVIN = 150  # the program asks about a single temperature below this, but sees no bare array


def numbers(name: str, values: ArrayLike) -> NDArray[np.float64]:
    # NumPy would silently drop a unit, a mask or an imaginary part.
    if hasattr(values, "unit") or hasattr(values, "units") and not hasattr(values, "attrs"):
        raise InputError(f"{name} carries a unit; give plain numbers in SI")
    try:
        array: NDArray[np.float64] = np.asarray(values, dtype=None if np.iscomplexobj(values) else float)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold numbers, in SI: {error}") from None
    if np.iscomplexobj(array) or np.ma.is_masked(values) or not np.isfinite(array).all():  # type: ignore
        raise InputError(f"{name} holds a value that is missing or not a finite real number; leave that point out")
    return array


def fit(p: ArrayLike, q: ArrayLike, *, gas: Species, t_cold: ArrayLike, t_hot: ArrayLike | None = None,
        u_p: ArrayLike | None = None, u_q: ArrayLike | None = None, **options: object) -> Fit:
    """Fits α to pressures in Pa and heat fluxes in W/m², as `knudsen fit FILE` does.

    `u_p`, `u_q` and the temperatures are one value, or one for each point. A `rig` file may give `t_hot`.
    """
    pressures = numbers("p", p)
    if pressures.ndim != 1:
        raise InputError(f"p must have one dimension, and has the shape {pressures.shape}")
    columns = {"p (Pa)": pressures}
    for name, unit, values in [("q", "W/m2", q), ("u_p", "Pa", u_p), ("u_q", "W/m2", u_q),
                               ("t_hot", "K", t_hot), ("t_cold", "K", t_cold)]:
        if name.startswith("t_") and np.isscalar(values):
            options[name] = values
        elif values is not None:
            column = numbers(name, values)
            if column.shape != pressures.shape and (column.ndim > 0 or name == "q"):
                raise InputError(f"{name} has the shape {column.shape}, and p has {pressures.shape}; make them alike")
            if unit == "K" and column.size > 0 and column.max() < LOWEST_LIKELY_KELVIN:
                warn(f"{name}: an array is in K, and this one is below {LOWEST_LIKELY_KELVIN} K; did you mean degC?")
            columns[f"{name} ({unit})"] = np.broadcast_to(column, pressures.shape)
    with tempfile.TemporaryDirectory() as folder:
        file = os.path.join(folder, "arrays")
        with open(file, "w", encoding="utf-8") as table:
            print(*columns, sep=",", file=table)
            for row in zip(*(column.tolist() for column in columns.values())):
                print(*row, sep=",", file=table)
        return Fit(call(["fit", file], {"gas": gas, **options}, hide=folder + os.sep))


def predict(p: ArrayLike, *, gas: Species, alpha: float | Species, t_hot: Quantity, t_cold: Quantity,
            **options: object) -> NDArray[np.float64]:
    """The heat flux in W/m² at each pressure in Pa, in the shape of `p`, as `knudsen predict` gives it."""
    pressures = numbers("p", p)
    options.update(gas=gas, alpha=alpha, t_hot=t_hot, t_cold=t_cold)
    fluxes: list[float] = []
    for start in range(0, pressures.size, PRESSURES_PER_CALL):
        listed = ",".join(map(repr, pressures.flat[start:start + PRESSURES_PER_CALL].tolist()))
        fluxes += call(["predict", "--pressures=" + listed], options).json["q"]
    return np.array(fluxes, dtype=float).reshape(pressures.shape)
