#!/usr/bin/python3
"""Redraws α against composition for He–Ar on platinum, as measured by Yamaguchi, Hosoi, Matsuda and Niimi.

Usage: alpha_against_composition.py [FIGURE]   (default: alpha.png)
"""
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

import knudsen

HERE = Path(__file__).parent

# The paper's α, with the mixing theory through its two pure gases.
mix = knudsen.mix_table(HERE / "published.csv")
print(mix)

# Its points at three compositions, fitted anew by its 1/q law. The warnings show where that law falls short,
# and docs/physics/kinetic.md has the fits by model="kinetic".
published = pd.read_csv(HERE / "published.csv", index_col="x_He")
refitted = {}
for x, name in [(0, "he000.csv"), (0.5, "he050.csv"), (1, "he100.csv")]:
    points = pd.read_csv(HERE / name)
    fit = knudsen.fit(points["p (Pa)"], points["q (W/m2)"], gas={"He": x, "Ar": 1 - x}, rig=HERE / "heater.toml",
                      t_hot=published.at[x, "T_hot (K)"], t_cold=published.at[x, "T_cold (K)"])
    print(fit)
    refitted[x] = fit.alpha

figure, axes = plt.subplots(figsize=(4.5, 3.4), layout="constrained")
axes.plot(mix.rows.x_He, mix.rows.alpha_theory, color="gray", label="mixing theory")
axes.plot(mix.rows.x_He, mix.rows.alpha, "o", markersize=4, label="Yamaguchi et al.")
axes.plot(list(refitted), list(refitted.values()), "s", markersize=9, fillstyle="none", label="their points, refitted")
axes.set(xlabel="mole fraction of He in Ar", ylabel="accommodation coefficient α", ylim=(0, 1))
axes.legend(frameon=False)
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "alpha.png", dpi=150)
