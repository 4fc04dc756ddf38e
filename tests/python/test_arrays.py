import os
import runpy
import subprocess
import warnings

import numpy as np
import pandas as pd
import pytest

import knudsen
from conftest import ROOT

HELIUM = dict(gas="He", t_hot=340, t_cold=293.1)
HEATER = ROOT / "examples/heater.toml"
P, Q = np.loadtxt(ROOT / "examples/he100.csv", delimiter=",", skiprows=1, unpack=True)


def test_the_package_has_the_programs_version(lab):
    assert lab.text("--version") == f"knudsen {knudsen.__version__}\n"
    assert f"\nversion: {knudsen.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_a_fit_is_the_command_lines_and_the_papers(lab):
    fit = knudsen.fit(pd.Series(P), list(Q), gas={"He": np.float64(1)}, t_hot=np.int64(340), t_cold="293.1 K",
                      rig=HEATER, u_area="2%", robust=False, p_max=None)
    assert fit.json == lab.json("fit", ROOT / "examples/he100.csv", "--gas=He", "--t-hot=340", "--t-cold=293.1",
                                "--rig", HEATER, "--u-area=2%")["fits"][0]
    assert fit.alpha == pytest.approx(0.2838, abs=0.0005)
    assert fit.u_total == pytest.approx(0.02 * 0.2838, rel=0.05)
    assert list(fit.residuals.q) == list(Q)
    assert fit.budget.source[0] == "area"
    for shown in repr(fit), fit._repr_html_():
        assert "α = 0.2840 ± 0.0058 (total" in shown and "Not assessed" in shown and "SIMULATED" not in shown


@pytest.mark.filterwarnings("ignore:.*model bias")
def test_each_point_may_have_its_own_temperature_and_uncertainty():
    p, t_hot = np.linspace(0.1, 1.2, 6), np.array([340.0, 341.0] * 3)
    cool, warm = (knudsen.predict(p, gas="He", alpha=0.3, t_hot=t, t_cold=293) for t in t_hot[:2])
    fit = knudsen.fit(p, np.where(t_hot == 340, cool, warm), gas="He", t_hot=t_hot, t_cold=293, u_q=0.01, u_p=p / 1e4)
    assert fit.alpha == pytest.approx(0.3, rel=1e-8)
    assert fit.json["weights"] == "measured"


@pytest.mark.parametrize("t_cold", [20, np.full(P.shape, 20.0)])
def test_a_temperature_that_looks_like_celsius_is_asked_about(t_cold):
    with pytest.warns(knudsen.KnudsenWarning) as caught:
        knudsen.fit(P, Q, gas="He", t_hot=340, t_cold=t_cold, model="1/q")
    assert sum("degC?" in str(warning.message) for warning in caught) == 1


def test_a_warning_comes_at_the_callers_line_every_time():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        fits = [knudsen.fit(P, 4 * Q, **HELIUM) for _ in range(2)]
    assert [str(warning.message) for warning in caught] == fits[0].warnings * 2
    assert {(warning.category, warning.filename) for warning in caught} == {(knudsen.KnudsenWarning, __file__)}
    assert "alpha above 1" in fits[0]._repr_html_()


@pytest.mark.parametrize("p, q, options, message", [
    (P, Q, dict(gas="Hx"), '"Hx"'),
    (P, Q, dict(modle="kinetic"), "did you mean --model"),
    (P, Q[:-1], {}, "shape"),
    (P, 1.0, {}, "shape"),
    ([P], [Q], {}, "one dimension"),
    (P, np.where(Q > 20, np.nan, Q), {}, "q holds a value that is missing"),
    (np.ma.masked_greater(P, 1), Q, {}, "p holds a value that is missing"),
    (P + 1j, Q, {}, "real number"),
    (["1 Torr"], [1], {}, "must hold numbers"),
    ([], [], {}, "^arrays")])
def test_bad_input_raises(p, q, options, message):
    with pytest.raises(knudsen.InputError, match=message):
        knudsen.fit(p, q, **HELIUM | options)


def test_a_missing_program_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("KNUDSEN", str(tmp_path / "absent"))
    with pytest.raises(knudsen.KnudsenError, match=r"absent; install it, or give its path in \$KNUDSEN"):
        knudsen.predict(1, alpha=0.3, **HELIUM)


def test_a_thousand_pressures_take_one_process(lab, monkeypatch):
    single = lab.json("predict", "--gas=He", "--alpha=0.28", "--t-hot=340", "--t-cold=293.1", "--pressure=1.2")
    started, run = [], subprocess.run
    monkeypatch.setattr(subprocess, "run", lambda *words, **options: started.append(words) or run(*words, **options))
    q = knudsen.predict(np.linspace(0, 1.2, 1000), alpha={"He": 0.28}, **HELIUM)
    assert len(started) == 1
    assert (q.shape, q[0], q[-1]) == ((1000,), 0, single["q"])


def test_a_prediction_keeps_the_shape_and_meets_the_free_molecular_limit():
    p = np.geomspace(1e-9, 1e-7, 6000).reshape(3, 2000).T
    speed = np.sqrt(8 * 8.314462618 * 293.1 / (np.pi * 4.002602e-3))
    assert knudsen.predict(p, alpha=0.28, **HELIUM) == pytest.approx(0.28 * p * speed * 46.9 / (2 * 293.1), rel=1e-5)
    assert knudsen.predict(1, alpha=0.28, **HELIUM).shape == ()
    with pytest.raises(knudsen.InputError, match="below zero"):
        knudsen.predict([-1, 1], alpha=0.28, **HELIUM)
    with pytest.warns(knudsen.KnudsenWarning, match="convection") as caught:
        knudsen.predict([1e5, 2e5, 1], gas="Ar", alpha=0.8, t_hot=340, t_cold=293)
    assert len(caught) == 1


@pytest.mark.filterwarnings("ignore::knudsen.KnudsenWarning")
def test_the_example_redraws_the_papers_figure(lab, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    monkeypatch.setattr("sys.argv", ["example"])
    example = runpy.run_path(str(ROOT / "examples/alpha_against_composition.py"))
    theory, published, refitted = (dict(line.get_xydata()) for line in example["axes"].lines)
    assert (len(published), published[0], published[0.5], published[1]) == (11, 0.8492, 0.3610, 0.2838)
    assert refitted == pytest.approx({x: published[x] for x in (0, 0.5, 1)}, abs=0.001)
    helium_share = 1 / (1 + np.sqrt(4.0026 / 39.948))
    assert theory[0.5] == pytest.approx(helium_share * 0.2838 + (1 - helium_share) * 0.8492, rel=1e-4)
    assert os.path.getsize("alpha.png") > 10_000
