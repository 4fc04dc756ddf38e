// A folder with a store, and the program run in it.
#pragma once

#include <fmt/format.h>

#include "tests/fitting/ramp_fixture.hpp"
#include "tests/support/program.hpp"

namespace knudsen {

using Words = std::vector<std::string>;

inline Words operator+(Words words, const Words& more) {
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

struct Lab {
  test::TempDir dir;

  test::Outcome run(const Words& words) const { return test::run_knudsen(dir, words); }
  nlohmann::json json(const Words& words) const { return run(words + Words{"--json"}).json(); }
  nlohmann::json fit(const Words& words) const { return json(Words{"fit"} + words).at("fits").at(0); }
  double alpha(const Words& words) const { return fit(words).at("alpha"); }
  nlohmann::json sql(const std::string& query) const { return test::sql(dir / "knudsen.db", query); }
  nlohmann::json value(const std::string& query) const { return sql(query).at(0).begin().value(); }
};

inline const Words argon_set{test::source_path("examples/he000.csv"), "--gas=Ar", "--t-hot=339.6",
                             "--t-cold=293.1"};
inline const Words mixed_set{test::source_path("examples/he050.csv"), "--gas=He=0.5,Ar=0.5", "--t-hot=334.2",
                             "--t-cold=292.1"};
inline const Words helium_set{test::source_path("examples/he100.csv"), "--gas=He", "--t-hot=340",
                              "--t-cold=293.1"};

/// Runs 1 to 3 are the measured Ar, 50 % He and He.
struct MeasuredStore : Lab {
  MeasuredStore() {
    for (const Words& set : {argon_set, mixed_set, helium_set}) json(Words{"import", "--surface=Pt"} + set);
  }

  std::size_t stored_fits() const { return sql("SELECT * FROM v_fits").size(); }
};

inline double number_at(const nlohmann::json& object, const char* key) {
  return object.at(key).get<double>();
}

/// Simulated runs 1 to 3: Ar, 50 % He and He, as powers on a heater of 320 mm² that obey the mixing theory.
/// They are imported with the reference rig's area.
struct TheoryLab : Lab {
  TheoryLab() {
    const double helium_share = 1 / (1 + std::sqrt(4.002602 / 39.948));
    add("Ar", 0.85);
    add("He=0.5,Ar=0.5", helium_share * 0.3 + (1 - helium_share) * 0.85);
    add("He", 0.3);
  }

  void add(const std::string& gas, double alpha, double t_hot = 340) const {
    const Conditions conditions{parse_composition(gas), t_hot, 293};
    std::string table = "p (Pa),power (W)\n0,0.02\n";
    for (int i = 1; i <= 12; ++i) {
      const double p = 0.02 * i;
      const double q =
          1 / (1 / (alpha * free_molecular_slope(conditions) * p) + 1 / continuum_flux(conditions));
      table += fmt::format("{},{}\n", p, 0.02 + 320e-6 * q * (1 + 1e-3 * std::sin(2.4 * i)));
    }
    json({"import", dir.write("table.csv", table), "--gas", gas, fmt::format("--t-hot={}", t_hot),
          "--t-cold=293", "--simulated"});
  }
};

}  // namespace knudsen
