// One run has one α, by whichever route it is reached.
#include <random>

#include "app/report/content.hpp"
#include "app/serve/api.hpp"
#include "base/text.hpp"
#include "db/store.hpp"
#include "tests/e2e/lab_fixture.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/simulator.hpp"

namespace knudsen {
namespace {

TEST_CASE("One trial refit splits neither the report nor an export in silence", "[routes]") {
  const TheoryLab lab;
  const auto trial = lab.run({"fit", "--all", "--area", "320mm2"});
  CHECK_THAT(trial.out, ContainsSubstring("307.9075 mm² → 320 mm²") &&
                            ContainsSubstring("knudsen amend 1-3 --area 320mm2"));
  CHECK(lab.value("SELECT area FROM v_runs WHERE id = 2") == within(320e-6, 1e-12));
  CHECK(lab.json({"report", "--out=alike"}).at("warnings").empty());
  CHECK_THAT(test::slurp(lab.dir / "alike/report.html"),
             ContainsSubstring("consistent with the mixing theory"));
  CHECK_THAT(lab.run({"mix"}).err,
             ContainsSubstring("different choices: the latest fit of runs 1-3 was given --area"));
  CHECK_THAT(lab.run({"mix", "--area=320mm2"}).err, !ContainsSubstring("different choices"));

  const Words refit = GENERATE(Words{"--budget"}, Words{"--area=320mm2", "--model=free-molecular"});
  lab.json(Words{"fit", "1"} + refit);
  CHECK_THAT(lab.run({"report", "--out=split"}).err, ContainsSubstring("different choices:"));
  CHECK_THAT(test::slurp(lab.dir / "split/report.html"),
             ContainsSubstring("different choices:") && !ContainsSubstring("The data depart"));
  const auto exported = lab.run({"export", "--all", "--out=all.csv"});
  CHECK((exported.err.find("different choices:") != std::string::npos) == (refit.size() == 1));
  lab.json({"import", "all.csv", "--db=copy.db"});
  CHECK(lab.json({"mix", "--db=copy.db"}).at("verdict") == "consistent");
}

TEST_CASE("A budget, or a flag that changes nothing, is no different choice", "[routes]") {
  const TheoryLab lab;
  lab.json({"amend", "1", "--area=320mm2", "--reason=measured"});
  lab.json({"fit", "2-3", "--area=320mm2"});
  lab.json({"fit", "1", "--u-area=2%", "--monte-carlo=100", "--alpha-wall=1"});
  CHECK(lab.json({"report", "--out=report"}).at("warnings").empty());
}

TEST_CASE("An import gives an old value beside the rig file's only if the table stated one", "[routes]") {
  const Lab lab;
  lab.dir.write("flat.toml", "[heater]\ngeometry = 'flat'\nsize = '10x10x1 mm'\narea = '307.9075 mm2'\n");
  lab.dir.write("radius.toml", "[heater]\nradius = '3 mm'\narea = '307.9075 mm2'\n");
  CHECK_THAT(
      lab.run(Words{"import", "--rig=flat.toml"} + helium_set).err,
      ContainsSubstring("flat.toml gives geometry = flat; size = 10x10x1mm\n") && !ContainsSubstring("→"));
  lab.json(Words{"import", "--r-hot=4mm", "--again"} + helium_set);
  REQUIRE(lab.run({"export", "2", "--out=stated.csv"}).exit_code == 0);
  CHECK_THAT(lab.run({"import", "stated.csv", "--rig=radius.toml"}).err,
             ContainsSubstring("radius.toml changes heater radius: 4 mm → 3 mm"));
}

TEST_CASE("A rig file without instruments changes only the keys that it gives", "[routes]") {
  const Lab lab;
  lab.json(Words{"import"} + helium_set);
  lab.dir.write("radius.toml", "[heater]\nradius = '3 mm'\n");
  lab.dir.write("head.toml", "[channel.pressure]\nhead_temperature = '45 degC'\n");
  const double by_flag = lab.alpha({"1", "--r-hot=3mm"});
  CHECK(by_flag < 0.283);
  CHECK(lab.alpha({"1", "--rig=radius.toml"}) == within(by_flag, 1e-9));
  CHECK(lab.alpha(helium_set + Words{"--rig=radius.toml"}) == within(by_flag, 1e-9));
  CHECK_THAT(lab.run({"fit", "1", "--rig=radius.toml"}).out,
             ContainsSubstring("heater radius: 4.95 mm → 3 mm"));

  const double corrected = lab.alpha({"1", "--rig=head.toml"});
  CHECK(corrected == within(0.29380, 2e-5));
  CHECK(lab.alpha(helium_set + Words{"--rig=head.toml"}) == within(corrected, 1e-9));
  // However often it is asked for, and by whatever way round.
  lab.json({"export", "1", "--out=corrected.csv"});
  lab.json({"import", "corrected.csv", "--rig=head.toml"});
  lab.json({"amend", "2", "--transpiration=45degC", "--reason=again"});
  const auto again = lab.fit({"2", "--rig=head.toml"});
  CHECK(again.at("alpha") == within(corrected, 1e-9));
  CHECK(again.at("transpiration_corrected") == true);
  const auto undone = lab.fit({"2", "--transpiration=off"});
  CHECK(undone.at("alpha") == within(0.28404, 2e-5));
  CHECK(undone.at("transpiration_corrected") == false);
}

TEST_CASE("An acquired run keeps what a rig file does not mention, and a corrected gauge lasts", "[routes]") {
  const Lab lab;
  {
    const test::Simulator sim(lab.dir);
    std::string rig = test::slurp(sim.rig());
    const std::string right = "full_scale = \"0.1 Torr\"";
    REQUIRE(rig.find(right) != std::string::npos);
    lab.dir.write("wrong.toml", rig.replace(rig.find(right), right.size(), "full_scale = \"1 Torr\""));
    lab.dir.write("plan.toml",
                  "compositions = ['He']\npressures = [0.4, 0.8, 1.2]\n[checks]\nbase_pressure = 1\n");
    lab.json({"run", "plan.toml", "--rig=wrong.toml"});
  }
  const std::string samples = lab.sql("SELECT total(value), total(raw), count(*) FROM v_samples").dump();
  lab.dir.write("gauge.toml", "[channel.pressure]\nfull_scale = '0.1 Torr'\n");
  CHECK(lab.alpha({"--all", "--rig=gauge.toml"}) == within(0.3, 0.005));
  CHECK_THAT(lab.run({"mix"}).err,
             ContainsSubstring("different choices:") && ContainsSubstring("--rig gauge.toml"));

  lab.json({"amend", "1", "--rig=gauge.toml", "--reason=the gauge's label"});
  const auto mix = lab.json({"mix"});
  const double alpha = mix.at("rows").at(0).at("alpha");
  CHECK(alpha == within(0.3, 0.005));
  CHECK_THAT(mix.at("warnings").dump(), !ContainsSubstring("different choices"));
  CHECK(lab.sql("SELECT total(value), total(raw), count(*) FROM v_samples").dump() == samples);

  const std::string own = test::slurp(lab.dir / "wrong.toml");
  const std::size_t heater = own.find("[heater]");
  lab.dir.write("heater.toml", own.substr(heater, own.find("\n[", heater) - heater));
  CHECK(lab.alpha({"1", "--rig=heater.toml"}) == within(alpha, 1e-9));
  lab.json({"export", "1", "--table=samples", "--out=samples.csv"});
  CHECK(lab.alpha({"samples.csv"}) == within(alpha, 1e-9));
  // The flows were recorded as helium's, but a stated gas wins over them.
  CHECK(lab.fit({"1", "--gas=Ar"}).at("conditions").at("composition") == nlohmann::json{{"Ar", 1}});
}

TEST_CASE("Exported points follow a new T_C, and say which keys of a rig file they cannot follow",
          "[routes]") {
  const Lab lab;
  lab.dir.write("acquired.db", test::slurp(test::source_path("tests/data/format-1.db")));
  lab.json({"export", "2", "--out=points.csv", "--db=acquired.db"});
  lab.json({"import", "points.csv"});
  // The transpiration correction depends on T_C.
  CHECK(lab.alpha({"points.csv", "--t-cold=296"}) == within(lab.alpha({"1", "--t-cold=296"}), 1e-9));

  lab.dir.write("keys.toml",
                "gas.He.pumping_speed = '60 L/s'\nchannel.bath_temperature.constant = '295 K'\n");
  CHECK_THAT(
      lab.run({"fit", "1", "--rig=keys.toml"}).err,
      ContainsSubstring("a pumping speed changes nothing") && ContainsSubstring("constant changes nothing"));
  CHECK_THAT(lab.run({"fit", "1", "--t-hot=341"}).err, !ContainsSubstring("changes nothing"));
}

/// Simulated tables of every layout, for heaters of every shape, and changes to their Setup.
class RandomCase {
 public:
  /// The first twelve seeds give each shape three of the four layouts, and the first sixteen all of them.
  explicit RandomCase(unsigned seed)
      : random_(seed), layout_((seed + seed / 4 + 1) % 4), shape_(static_cast<Shape>(seed % 4)) {}

  [[nodiscard]] bool is_series() const { return layout_ >= 2; }

  /// q, or voltage and current; a row for each pressure, or a logger's thirty.
  std::string table() {
    const bool gives_q = layout_ % 2 == 0;
    std::string text = std::string(is_series() ? "time (s)," : "") + "p (Pa)," +
                       (gives_q ? "q (W/m2)" : "V (V),I (A)") + "\n";
    int time = 0;
    for (const double p : {0.0, 0.1, 0.2, 0.4, 0.7, 1.1}) {
      const double q = 1 / (1 / (25 * p + 1e-300) + 1.0 / 900) * between(0.99, 1.01);
      for (int row = 0; row < (is_series() ? 30 : 1) && (p > 0 || !gives_q); ++row) {
        const double noisy = q + between(-1e-3, 1e-3);
        const double current = std::sqrt((0.02 + 3e-4 * noisy) / 126.8);
        if (is_series()) text += fmt::format("{},", time++);
        text += gives_q ? fmt::format("{},{}\n", p, noisy)
                        : fmt::format("{},{},{}\n", p, 126.8 * current, current);
      }
    }
    return text;
  }

  /// No two of them give the same quantity, so their order does not matter.
  std::vector<Words> changes(const Lab& lab) {
    std::vector<Words> changes;
    std::string rig;
    const auto give = [&](const std::string& flag, const std::string& key, const std::string& value) {
      const double choice = between(0, 1);
      if (choice < 0.4) changes.push_back({flag, value});
      if (choice > 0.6 && !key.empty()) rig += fmt::format("{} = '{}'\n", key, value);
    };
    Words shape;
    const bool shape_in_rig = between(0, 1) < 0.5;
    for (const auto& [key, value] : shape_keys()) {
      if (shape_in_rig) rig += fmt::format("heater.{} = '{}'\n", key, value);
      if (!shape_in_rig) shape = shape + Words{"--" + replace_all(key, "_", "-"), value};
    }
    if (!shape.empty()) changes.push_back(shape);
    if (shape_ == Shape::sphere) give("--r-hot", "heater.radius", millimetres(3, 7));
    if (shape_ == Shape::sphere || shape_ == Shape::flat)
      give("--r-cold", "chamber.radius", millimetres(20, 80));
    if (shape_ != Shape::plates) {
      give("--area", "heater.area", fmt::format("{} mm2", between(250, 400)));
      give("--alpha-wall", "chamber.alpha_wall", fmt::format("{}", between(0.3, 1)));
    }
    give("--transpiration", "channel.pressure.head_temperature", fmt::format("{} K", between(310, 370)));
    give("--tube-diameter", "", fmt::format("{} mm", between(2, 8)));
    if (between(0, 1) < 0.5) rig += fmt::format("heater.lead_resistance = {}\n", between(0.1, 2));
    if (!rig.empty()) changes.push_back({"--rig", lab.dir.write("changes.toml", rig)});
    std::shuffle(changes.begin(), changes.end(), random_);
    return changes;
  }

  Words conditions() {
    const std::array gases{"N2", "CO2", "N2=0.3,CO2=0.7", "Ar"};
    return {"--gas", gases.at(random_() % gases.size()), fmt::format("--t-hot={}", between(330, 350)),
            fmt::format("--t-cold={}", between(285, 300))};
  }
  double between(double low, double high) { return std::uniform_real_distribution(low, high)(random_); }

 private:
  std::string millimetres(double low, double high) { return fmt::format("{}mm", between(low, high)); }

  /// The keys of [heater] that must come together with the shape. The area is near 300 mm².
  std::map<std::string, std::string> shape_keys() {
    if (shape_ == Shape::sphere) return {};
    if (shape_ == Shape::flat) return {{"geometry", "flat"}, {"size", "12x0.4x" + millimetres(9, 15)}};
    if (shape_ == Shape::wire) {
      return {{"geometry", "wire"},
              {"r_hot", millimetres(0.08, 0.12)},
              {"r_cold", millimetres(5, 20)},
              {"length", millimetres(400, 600)},
              {"wire_conductivity", fmt::format("{}", between(20, 100))}};
    }
    return {{"geometry", "plates"},
            {"gap", millimetres(0.3, 0.9)},
            {"area", fmt::format("{} mm2", between(250, 400))},
            {"alpha_wall", between(0, 1) < 0.7 ? "same" : "0.9"}};
  }

  std::mt19937 random_;
  unsigned layout_;
  Shape shape_;
};

TEST_CASE("For random tables, rigs, amendments and flags, every route gives the same α", "[routes]") {
  const unsigned seed = GENERATE(range(0U, 12U));
  RandomCase random(seed);
  const Lab lab;
  const Words file{lab.dir.write("table.csv", random.table())};
  const Words truth = random.conditions();
  Words all = truth;
  Words flags;
  lab.json(Words{"import"} + file + random.conditions());
  lab.json(Words{"amend", "1", "--reason=conditions"} + truth);
  for (const Words& change : random.changes(lab)) {
    all = all + change;
    if (random.between(0, 1) < 0.6) {
      lab.json(Words{"amend", "1", "--reason=random"} + change);
    } else {
      flags = flags + change;
    }
  }
  lab.json({"amend", "1", "--area=1mm2", "--transpiration=400K", "--reason=a slip"});
  lab.json({"amend", "1", "--undo"});
  CAPTURE(seed, all, flags);

  const double alpha = lab.alpha(file + all);
  const Approx same = within(alpha, 1e-9);
  lab.json(Words{"import", "--db=direct.db"} + file + all);
  CHECK(lab.alpha({"1", "--db=direct.db"}) == same);
  CHECK(lab.alpha(Words{"--all"} + flags) == same);
  const auto fit = lab.fit(Words{"1"} + flags);
  CHECK(fit.at("alpha") == same);
  CHECK(lab.alpha({"--repeat", fit.at("fit").dump()}) == same);
  if (fit.at("composition").size() == 1)
    CHECK(lab.json(Words{"mix"} + flags).at("rows").at(0).at("alpha") == same);
  CHECK(lab.json({"runs"}).at("runs").at(0).at("alpha") == same);
  CHECK(lab.json({"show", "1"}).at("area") == fit.at("conditions").at("area"));
  CHECK(lab.value("SELECT area FROM v_runs") == fit.at("conditions").at("area"));
  CHECK(lab.json({"show", "1"}).at("geometry") == fit.at("geometry"));
  CHECK(lab.value("SELECT geometry FROM v_runs") == fit.at("geometry"));
  CHECK(lab.value("SELECT q FROM v_points WHERE point = 1") == fit.at("residuals").at(0).at("q"));
  CHECK(api_run(lab.dir / "knudsen.db", 1).at("preview").at("alpha") == same);
  Database db = open_store(lab.dir / "knudsen.db");
  CHECK(gather_report(db, std::vector<RunId>{1}).series.at(0).fits.at(0).fit.alpha == same);

  for (const std::string table : {"points", "samples"}) {
    if (table == "samples" && !random.is_series()) continue;
    const std::string name = std::array{"out.csv", "out.json", "out.xlsx"}.at(seed % 3);
    lab.json({"export", "1", "--table", table, "--out", name});
    CHECK(lab.alpha({name}) == same);
    CHECK(lab.alpha(Words{name} + flags) == same);
    CHECK(lab.alpha({name, "--area=280mm2", "--transpiration=off"}) ==
          within(lab.alpha(Words{"1", "--db=direct.db", "--area=280mm2", "--transpiration=off"}), 1e-9));
  }
}

}  // namespace
}  // namespace knudsen
