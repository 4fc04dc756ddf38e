"""tests/e2e/migration_test.cpp says what the stored files hold."""
import io
import os
import struct
import subprocess

import numpy as np
import pandas as pd
import pytest

import knudsen


def doubt(message):
    return pytest.warns(knudsen.KnudsenWarning, match=message)


def test_a_store_gives_frames_and_the_command_lines_alpha(lab):
    store = knudsen.Store(lab.copy("format-2.db").rename("a ?#%'.db"))
    runs = store.runs()
    assert list(runs.run[~runs.simulated & ~runs.void]) == [1]
    assert runs.alpha[0] == pytest.approx(0.2838, abs=0.0005)
    points = store.points(runs.run[0])
    assert list(points.q) == list(pd.read_csv(lab.root / "examples/he100.csv")["q (W/m2)"])
    assert points.u_q.dtype == float and points.excluded.dtype == bool
    assert store.samples(1).shape == (0, 1)
    assert store.fit(1).alpha == lab.json("fit", 1, "--db", store.path)["fits"][0]["alpha"]
    with pytest.raises(knudsen.InputError, match="has no run 9"):
        store.points(9)
    with pytest.raises(knudsen.InputError, match="no store at"):
        knudsen.Store("absent.db")
    assert not os.path.exists("absent.db")


def test_samples_have_a_column_per_channel(lab):
    store = knudsen.Store(lab.copy("format-2.db"))
    with doubt("before its rig file was amended"):
        samples = store.samples(2)
    assert list(samples) == ["time", "bath_temperature", "flow_Ar", "flow_He", "heater_current", "heater_voltage",
                             "pressure"]
    long = samples.melt("time").dropna()
    assert len(long) == 1590 and samples.time.is_monotonic_increasing
    assert set(long.itertuples(index=False, name=None)) == set(lab.sql("SELECT time, channel, value FROM v_samples"))


def test_a_void_run_gives_no_number_in_silence(lab):
    store = knudsen.Store(lab.copy("format-2.db"))
    assert np.isnan(store.runs().alpha[2])
    for read in store.points, store.samples:
        with doubt(r"run 3 is void \(argon, imported as helium\)"):
            read(3)
    with pytest.raises(knudsen.InputError, match="run 3 is void"):
        store.fit(3)


def test_an_outdated_alpha_and_a_what_if_are_told(lab):
    store = knudsen.Store(lab.copy("format-2.db"))
    lab.text("exclude", 1, 3, 12, "--reason", "door opened")
    with doubt("run 1: α was fitted before"):
        store.runs()
    store.fit(1, t_hot=341)
    with doubt("run 1: α was fitted with flags"):
        assert not store.runs().outdated.any()
    with doubt("these points only, .* 341"):
        assert list(store.points(1).query("excluded").point) == [3, 12]
    lab.text("fit", 2)
    with doubt("run [12]: ") as told:
        assert store.runs().warnings[1].startswith("model bias")
    assert any("run 2: the fit gave warnings" in str(each.message) for each in told)


@pytest.mark.filterwarnings("ignore::knudsen.KnudsenWarning")
def test_the_what_ifs_and_later_exclusions_of_format_1_are_told(lab):
    runs = knudsen.Store(lab.copy("format-1-interrupted.db")).runs()
    assert list(runs.run[runs.what_if.notna()]) == [1, 2]  # --transpiration off; --r-hot and --alpha-wall
    assert list(runs.run[runs.outdated]) == [4]


def test_damage_that_sqlite_cannot_see_raises(lab):
    file = lab.copy("format-2.db")
    store = knudsen.Store(file)
    (value,), = lab.sql("SELECT max(value) FROM v_samples WHERE channel = 'pressure'")
    file.write_bytes(file.read_bytes().replace(struct.pack(">d", value), struct.pack(">d", 2 * value)))
    os.utime(file, (0, 0))
    assert lab.sql("PRAGMA integrity_check") == [("ok",)]
    for read in store.runs, lambda: store.samples(2), lambda: store.points(1), lambda: knudsen.Store(file):
        with pytest.raises(knudsen.KnudsenError, match="damaged"):
            read()


@pytest.mark.filterwarnings("ignore::knudsen.KnudsenWarning")
@pytest.mark.parametrize("read_only", [False, True])
def test_a_store_of_format_1_is_read_whole(lab, monkeypatch, read_only):
    file = lab.copy("format-1.db")
    file.chmod(0o444 if read_only else 0o644)
    if read_only and os.geteuid() == 0:  # permissions bind root only without this capability
        run, bound = subprocess.run, ["setpriv", "--bounding-set=-dac_override"]
        monkeypatch.setattr(subprocess, "run", lambda words, **options: run([*bound, *words], **options))
    alphas, points = lab.sql("SELECT alpha FROM v_fits"), lab.sql("SELECT q FROM v_points WHERE run = 2")
    with doubt("no checksums"):
        store = knudsen.Store(file)
    assert [(alpha,) for alpha in store.runs().alpha] == alphas
    assert [(q,) for q in store.points(2).q] == points
    assert store.samples(2).drop(columns="time").count().sum() == 1590
    fit = store.fit(2)
    assert fit.alpha == pytest.approx(alphas[1][0], rel=1e-9) and "SIMULATED" in repr(fit)
    assert fit.model == "sherman" and "by the 1/q model" in repr(fit)
    assert lab.sql("PRAGMA user_version") == [(1 if read_only else 2,)]


@pytest.mark.filterwarnings("ignore::knudsen.KnudsenWarning")
def test_a_comparison_is_the_command_lines_and_text_stays_text(lab):
    for name, gas, t_hot, t_cold in [("000", "Ar", 339.6, 293.1), ("050", "He=0.5,Ar=0.5", 334.2, 292.1),
                                     ("100", "He", 340, 293.1)]:
        lab.text("import", lab.root / f"examples/he{name}.csv", "--gas", gas, "--t-hot", t_hot, "--t-cold", t_cold,
                 "--surface", "<b>Pt")
    store = knudsen.Store("knudsen.db")
    assert store.runs().alpha.isna().all()
    mix = store.mix(np.array([1, 2]), 3)
    assert mix.json == lab.json("mix")
    assert list(mix.rows.x_He) == [0, 0.5, 1]
    assert list(mix.rows.alpha) == pytest.approx([0.8492, 0.3610, 0.2838], abs=0.001)
    assert "on &lt;b&gt;Pt" in store.fit(3)._repr_html_()
    with pytest.raises(knudsen.InputError, match="empty"):
        store.mix([])


def test_the_views_give_the_latest_fit_of_each_run_that_is_not_void(lab):
    lab.copy("format-2.db")
    lab.text("exclude", 1, 2, "--reason", "door opened")
    fit = lab.json("fit", 1, "--u-area=2%")["fits"][0]
    assert lab.sql("SELECT run, composition, simulated, fit FROM v_results") == [
        (1, "He", 0, fit["fit"]), (2, "He=0.5,Ar=0.5", 1, 4)]
    assert lab.sql("SELECT alpha, u_total FROM v_results WHERE run = 1") == [(fit["alpha"], fit["u_total"])]
    for view, key, columns, tolerance in [
            ("v_budgets", "budget", ["source", "u_input", "contribution"], 1e-14),
            ("v_residuals", "residuals", ["point", "p", "q", "fitted", "residual", "u"], 2e-7)]:
        assert lab.sql(f"SELECT {','.join(columns)} FROM {view} WHERE run = 1") == [
            pytest.approx(tuple(row[column] for column in columns), rel=tolerance) for row in fit[key]]
        assert lab.sql(f"SELECT DISTINCT run FROM {view}") == [(1,), (2,)]
    assert lab.sql("SELECT shared FROM v_budgets WHERE run = 1") == [(row["shared"],) for row in fit["budget"]]
    lab.json("fit", 2, "--gas=Ar")
    assert lab.sql("SELECT composition FROM v_results WHERE run = 2") == [("Ar",)]


def test_the_stored_file_of_format_2_has_the_schema_that_a_migration_gives(lab):
    lab.copy("format-2.db").rename("stored.db")
    lab.copy("format-1.db")
    lab.text("runs")
    schema = "SELECT name, sql FROM sqlite_master ORDER BY name"
    assert lab.sql(schema, "stored.db") == lab.sql(schema)


def test_every_exported_sample_has_its_gas_and_label(lab):
    lab.copy("format-2.db")
    samples = pd.read_csv(io.StringIO(lab.text("export", 2, "--table", "samples")))
    assert len(samples) > 200
    assert set(zip(samples.composition, samples.simulated)) == {("He=0.5,Ar=0.5", 1)}
