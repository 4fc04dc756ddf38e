"""The program's results as objects, which show themselves in a terminal and in a notebook."""
import html
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping

import pandas as pd

from ._program import InputError, Json, Reply


def plus_minus(value: float, u: float) -> str:
    """With two digits of the uncertainty."""
    decimals = max(0, 1 - int(f"{u:.1e}".partition("e")[2])) if 0 < u < math.inf else 6
    return f"{value:.{decimals}f} ± {u:.{decimals}f}"


def gas_text(composition: Mapping[str, float]) -> str:
    return ",".join(name if len(composition) == 1 else f"{name}={x:g}" for name, x in composition.items())


def table(rows: list[Json], numeric: list[str], others: tuple[str, ...] = ()) -> pd.DataFrame:
    """A number that the program leaves out is NaN."""
    return pd.DataFrame(rows, columns=[*others, *numeric]).astype(dict.fromkeys(numeric, float))


class Result(ABC):
    """`json` is all that the program said of it. `notes` tell how it was made, and `warnings` why to doubt it."""

    def __init__(self, json: Json, reply: Reply) -> None:
        self.json = json
        self.simulated: bool = json["simulated"]
        self.warnings = reply.warnings
        self.notes = reply.notes

    @abstractmethod
    def _summary(self) -> tuple[list[str], pd.DataFrame]:
        """Lines of text, the answer first, and a table that may be empty."""

    def _shown(self) -> tuple[list[str], pd.DataFrame]:
        lines, rows = self._summary()
        lines += ["SIMULATED data, not a measurement."] if self.simulated else []
        return [*lines, *self.notes, *(f"Warning: {text}" for text in self.warnings)], rows

    def __repr__(self) -> str:
        lines, rows = self._shown()
        return "\n".join(lines if rows.empty else [*lines, rows.to_string(index=False, na_rep="")])

    def _repr_html_(self) -> str:
        lines, rows = self._shown()
        # A notebook would typeset what lies between two dollar signs.
        answer, *rest = (html.escape(line).replace("$", "<span>$</span>") for line in lines)
        return (f"<p><strong>{answer}</strong><br>{'<br>'.join(rest)}</p>"
                + ("" if rows.empty else str(rows.to_html(index=False, na_rep="", border=0))))


class Fit(Result):
    """One run's α. `u_alpha` is the fit's scatter alone, and `u_total` is None unless a budget was asked for.

    `residuals` has a row for each point used, and `budget` one for each source; NaN is a source not assessed.
    """

    def __init__(self, reply: Reply) -> None:
        if len(reply.json["fits"]) != 1:
            raise InputError(f"these options give {len(reply.json['fits'])} fits; make one at a time")
        json = reply.json["fits"][0]
        super().__init__(json, reply)
        self.alpha: float = json["alpha"]
        self.u_alpha: float = json["u_alpha"]
        self.u_total: float | None = json.get("u_total")
        self.model: str = json["model"]
        self.composition: dict[str, float] = json["composition"]
        self.residuals = table(json["residuals"], ["p", "q", "fitted", "residual", "u"], ("point",))
        self.budget = table(json.get("budget", []), ["u_input", "contribution"], ("source", "shared"))

    def _summary(self) -> tuple[list[str], pd.DataFrame]:
        json, conditions = self.json, self.json["conditions"]
        u = (f"{plus_minus(self.alpha, self.u_alpha)} (fit scatter only; budget=True adds the calibrations)"
             if self.u_total is None else f"{plus_minus(self.alpha, self.u_total)} (total standard uncertainty)")
        surface = f" on {json['surface']}" if json["surface"] else ""
        size = ", with the reference rig's sizes, as none were given" if json["reference_geometry"] else ""
        model = "1/q" if self.model == "sherman" else self.model
        lines = [f"α = {u}",
                 f"{gas_text(self.composition)}{surface}: {json['points']} points by the {model} model, "
                 f"between {conditions['t_hot']:.1f} and {conditions['t_cold']:.1f} K.",
                 f"Geometry: {json['geometry']}{size}."]
        assessed = self.budget.contribution.notna()
        if not assessed.all():
            lines.append(f"Not assessed, and left out of the total: {', '.join(self.budget.source[~assessed])}.")
        return lines, self.budget.loc[assessed, ["source", "contribution"]]


class Mix(Result):
    """α against composition beside the mixing theory. `rows` has a row for each gas, with `x_He` and so on."""

    def __init__(self, reply: Reply) -> None:
        super().__init__(reply.json, reply)
        self.verdict: str = self.json["verdict"]
        rows = self.json["rows"]
        fractions = pd.DataFrame([row["composition"] for row in rows], dtype=float).fillna(0).add_prefix("x_")
        self.rows = fractions.join(table(
            rows, ["alpha", "u_total", "u_alpha", "alpha_theory", "u_alpha_theory", "ratio", "u_ratio"],
            ("runs", "repeats")))

    def _summary(self) -> tuple[list[str], pd.DataFrame]:
        return [self.json["verdict_text"]], self.rows.drop(columns="runs").dropna(axis="columns", how="all")
