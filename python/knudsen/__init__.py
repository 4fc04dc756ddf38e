"""Thermal accommodation coefficients, by way of the `knudsen` program, which computes every number.

A keyword is the program's flag of that name: `t_hot=340` is `--t-hot 340`, and `budget=True` is `--budget`.
Numbers are SI, and text may carry a unit, as in `t_cold="20 degC"`.
"""
from ._arrays import fit, predict
from ._program import InputError, KnudsenError, KnudsenWarning
from ._results import Fit, Mix
from ._store import Store, mix_table

__all__ = ["Fit", "InputError", "KnudsenError", "KnudsenWarning", "Mix", "Store", "fit", "mix_table", "predict"]
__version__ = "1.1.0"
