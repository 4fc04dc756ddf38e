// Flat heaters, wires and plates, as a user states them.
#include "tests/e2e/lab_fixture.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/simulator.hpp"

namespace knudsen {
namespace {

const Words thin_wire{"--geometry=wire", "--r-hot=25um", "--r-cold=5mm", "--length=220mm"};
const Words argon_at_323{"--gas=Ar", "--t-hot=323", "--t-cold=293"};
const Words argon_prediction{"predict",     "--gas=Ar",     "--alpha=0.8",
                             "--t-hot=340", "--t-cold=293", "--pressure=1"};

/// Worked out for platinum (71.6 W/(m·K)) and argon with α = 0.85.
std::string wire_table(const Lab& lab) {
  return lab.dir.write("wire.csv", "p (Pa),power (mW)\n0,0.6359\n0.1,0.7045\n1,1.3086\n10,6.7954\n");
}

TEST_CASE("A wire's end losses are taken off, or else warned of", "[geometry]") {
  const Lab lab;
  const Words table = Words{wire_table(lab)} + argon_at_323 + thin_wire;
  const auto plain = lab.fit(table);
  CHECK(plain.at("alpha") == within(0.85 * 1.087, 0.005));
  CHECK_THAT(plain.at("warnings").dump(), ContainsSubstring("end losses:"));

  const auto corrected = lab.fit(table + Words{"--wire-conductivity=71.6 W/(m K)"});
  CHECK(corrected.at("alpha") == within(0.85, 0.002));
  CHECK_THAT(corrected.at("warnings").dump(), !ContainsSubstring("end losses:"));

  lab.dir.write("no-base.csv", "p (Pa),power (mW)\n0.1,0.7045\n1,1.3086\n10,6.7954\n");
  const auto unknown = lab.fit(Words{"no-base.csv", "--wire-conductivity=71.6"} + argon_at_323 + thin_wire);
  CHECK(unknown.at("alpha") == within(0.85, 0.002));
  CHECK(unknown.at("baseline") == within(0.6359e-3, 0.002));

  lab.dir.write("q.csv", "p (Pa),q (W/m2)\n0.1,1.71\n1,17.08\n10,164.5\n");
  const Words of_q = Words{"q.csv"} + argon_at_323 + thin_wire;
  const auto given = lab.fit(of_q + Words{"--wire-conductivity=71.6"});
  CHECK(given.at("alpha") == lab.alpha(of_q));
  CHECK_THAT(given.at("warnings").dump(), ContainsSubstring("the table gave q"));
  CHECK_THAT(lab.run(Words{"fit", "--wire-conductivity=716"} + table).err,
             ContainsSubstring("alone conduct"));
}

TEST_CASE("A flat heater's new area does not rescale a table of q, and the fit says so", "[geometry]") {
  const Lab lab;
  lab.json({"import", test::source_path("examples/he100.csv"), "--rig",
            test::source_path("examples/heater.toml"), "--gas=He", "--t-hot=340", "--t-cold=293.1"});
  CHECK_THAT(lab.run({"fit", "1"}).err, !ContainsSubstring("--area"));
  CHECK_THAT(lab.run({"fit", "1", "--area=320mm2"}).err, ContainsSubstring("--area does not rescale q"));
  CHECK_THAT(lab.run({"show", "1"}).out, ContainsSubstring("area=0.00032\n"));
}

TEST_CASE("The budget's rows for a shape's sizes are what a refit with the other size gives", "[geometry]") {
  const Lab lab;
  lab.json(Words{"import", wire_table(lab), "--wire-conductivity=71.6"} + argon_at_323 + thin_wire);
  lab.dir.write("plates.csv", "p (Pa),q (W/m2)\n0.5,6.98\n1,12.38\n2,20.19\n");
  lab.json(Words{"import", "plates.csv", "--geometry=plates", "--gap=10mm", "--alpha-wall=same"} +
           argon_at_323);
  const auto [run, source, flag, value, absent] =
      GENERATE(table<std::string, std::string, std::string, double, std::string>(
          {{"1", "r_hot", "r-hot", 25e-6, "gap"},
           {"1", "length", "length", 0.22, "gap"},
           {"1", "wire_conductivity", "wire-conductivity", 71.6, "gap"},
           {"1", "t_hot", "t-hot", 323, "gap"},
           {"2", "gap", "gap", 0.01, "alpha_wall"}}));
  const double high = lab.alpha({run, fmt::format("--{}={}", flag, value * 1.002)});
  const double low = lab.alpha({run, fmt::format("--{}={}", flag, value * 0.998)});
  const auto fit = lab.fit({run, "--u-" + flag, source == "t_hot" ? "0.646" : "0.2%"});
  const auto& rows = fit.at("budget");
  const auto row = std::find_if(rows.begin(), rows.end(),
                                [key = source](const auto& entry) { return entry.at("source") == key; });
  REQUIRE(row != rows.end());
  CHECK(row->at("contribution") == within(std::abs(high - low) / 2, 0.02));
  CHECK_THAT(rows.dump(), !ContainsSubstring(absent));
}

TEST_CASE("Like plates share one α", "[geometry]") {
  const Lab lab;
  const Words plates{"--geometry=plates", "--gap=10mm"};
  const auto like = lab.json(argon_prediction + plates + Words{"--alpha-wall=same"});
  CHECK(like.at("q") ==
        within(lab.json(argon_prediction + plates + Words{"--alpha-wall=0.8"}).at("q"), 1e-12));
  CHECK(like.at("power").is_null());

  lab.dir.write("plates.csv", "p (Pa),q (W/m2)\n0.5,6.98\n1,12.38\n2,20.19\n");
  lab.json(Words{"import", "plates.csv"} + argon_at_323 + plates);
  const double seen = lab.alpha({"1"});
  lab.json({"amend", "1", "--alpha-wall=same", "--reason=both are gold"});
  CHECK(lab.alpha({"1"}) == within(2 * seen / (1 + seen), 1e-7));
  CHECK(lab.alpha({"1", "--alpha-wall=1"}) == within(seen, 1e-9));
  const auto row = lab.sql("SELECT geometry, gap, r_hot, area FROM v_runs").at(0);
  CHECK(row == nlohmann::json{{"geometry", "plates"}, {"gap", 0.01}, {"r_hot", nullptr}, {"area", nullptr}});
}

TEST_CASE("A mixture between plates obeys the mixing theory if its species do", "[geometry]") {
  const Lab lab;
  const std::string wall = GENERATE("same", "0.5");
  const Words plates{"--geometry=plates", "--gap=1mm", "--alpha-wall=" + wall, "--t-hot=340", "--t-cold=293"};
  const auto seen = [&](double alpha) { return 1 / (1 / alpha + (wall == "same" ? 1 / alpha : 2) - 1); };
  const double helium = 1 / (1 + std::sqrt(4.002602 / 39.948));
  const std::vector<std::pair<std::string, double>> gases{
      {"He=0.5,Ar=0.5", helium * seen(0.3) + (1 - helium) * seen(0.9)}, {"He", seen(0.3)}, {"Ar", seen(0.9)}};
  for (const auto& [gas, alpha_seen] : gases) {
    const Conditions conditions{
        parse_composition(gas), 340, 293, {.r_hot = 0, .r_cold = 1e-3, .shape = Shape::plates}};
    std::string table = "p (Pa),q (W/m2)\n";
    for (const double p : {0.1, 0.2, 0.4}) {
      const double q_fm = alpha_seen * free_molecular_slope(conditions) * p;
      table += fmt::format("{},{}\n", p, 1 / (1 / q_fm + 1 / continuum_flux(conditions)));
    }
    lab.json(Words{"import", lab.dir.write("table.csv", table), "--gas", gas} + plates);
  }
  const Approx theory = within(helium * 0.3 + (1 - helium) * 0.9, 1e-5);
  CHECK(lab.json({"mix"}).at("rows").at(1).at("alpha") == theory);
  CHECK(lab.alpha({"--all"}) == theory);
  CHECK(lab.json({"fit", "--all", "--global"}).at("global").at("warnings").empty());
  CHECK_THAT(lab.fit({"1"}).at("warnings").dump(), ContainsSubstring("equal alphas assumed: a cold wall"));

  const Words given{"1", "--alpha=He=0.3,Ar=0.9"};
  const auto fit = lab.fit(given + Words{"--u-pressure=0.1%"});
  CHECK(fit.at("alpha") == theory);
  // A span error acts like one of ΔT in this thin gas, which a refit can try.
  const double shift = lab.alpha(given + Words{"--t-hot=339.953"}) - fit.at("alpha").get<double>();
  CHECK(fit.at("u_total") == within(shift, 0.02));

  lab.json({"report", "--out=report"});
  CHECK_THAT(test::slurp(lab.dir / "report/scaled-radius.gp"), ContainsSubstring("δ = d p"));
}

TEST_CASE("Runs on heaters of different shapes are no repeats", "[geometry]") {
  const Lab lab;
  const Words import =
      Words{"import", lab.dir.write("q.csv", "p (Pa),q (W/m2)\n0.1,1.7\n0.2,3.39\n")} + argon_at_323;
  lab.json(import + thin_wire);
  lab.json(import + Words{"--geometry=flat", "--size=12x12x1mm"});
  lab.json(Words{"import", lab.dir.write("r.csv", "p (Pa),q (W/m2)\n0.1,1.7\n0.2,3.38\n")} + argon_at_323);
  CHECK(lab.json({"fit", "--all"}).at("repeats").empty());
  const auto refused = lab.run({"mix"});
  CHECK(refused.exit_code == 2);
  CHECK_THAT(refused.err, ContainsSubstring("different shapes (flat, sphere, wire)"));
  CHECK_THAT(lab.json({"mix", "--pool"}).at("warnings").dump(), ContainsSubstring("pooled: "));
  CHECK_THAT(lab.json({"mix", "2-3"}).at("warnings").dump(), ContainsSubstring("different shapes"));
}

TEST_CASE("The plate of the examples still takes --r-hot, as its sphere did", "[geometry]") {
  const Lab lab;
  const Approx released = within(0.8507, 1e-4);
  const Words rig{"--transpiration=off", "--rig",
                  test::source_path(GENERATE("examples/rig.toml", "examples/heater.toml"))};
  CHECK(lab.alpha(argon_set + rig + Words{"--r-hot=5mm"}) == released);
  lab.json(Words{"import"} + argon_set + rig);
  CHECK(lab.alpha({"1", "--r-hot=5mm"}) == released);
  CHECK_THAT(lab.run({"fit", "1", "--r-hot=5mm"}).out, ContainsSubstring("flat → sphere"));

  lab.json(Words{"import", "--db=own.db", "--geometry=flat", "--size=11.8x12x0.4mm"} + argon_set);
  CHECK_THAT(lab.run({"fit", "1", "--db=own.db", "--r-hot=5mm"}).err,
             ContainsSubstring("--r-hot belongs to"));
}

TEST_CASE("A shape that is only assumed is said to be so", "[geometry]") {
  const Lab lab;
  const auto warnings = [&](const Words& more) { return lab.fit(argon_set + more).at("warnings").dump(); };
  CHECK_THAT(warnings({"--model=kinetic"}), ContainsSubstring("heater shape:"));
  CHECK_THAT(warnings({"--model=kinetic", "--geometry=sphere"}), !ContainsSubstring("heater shape:"));
  CHECK_THAT(warnings({}), ContainsSubstring("true sphere only"));
  CHECK_THAT(warnings({"--geometry=sphere"}),
             ContainsSubstring("model bias:") && !ContainsSubstring("true sphere"));

  // The 1/q model takes the sphere of equal area: 302.24 mm² for the bare plate.
  CHECK(lab.alpha(argon_set + Words{"--geometry=flat", "--size=11.8x12x0.4mm"}) ==
        within(lab.alpha(argon_set + Words{"--r-hot=4.904232mm"}), 1e-6));
  CHECK(lab.alpha(argon_set + Words{"--rig", test::source_path("examples/heater.toml")}) ==
        within(lab.alpha(argon_set), 1e-6));
}

TEST_CASE("Impossible sizes, and those of another shape, are refused with the cause", "[geometry]") {
  const Lab lab;
  const auto [flags, cause] = GENERATE(table<Words, std::string>({
      {{"--geometry=cube"}, "choose sphere, flat, wire or plates"},
      {{"--size=11.8x12x0.4mm"}, "--size belongs to --geometry flat"},
      {{"--geometry=flat"}, "needs the plate's edges"},
      {{"--geometry=flat", "--size=12x12mm"}, "three edges"},
      {{"--geometry=flat", "--size=12x12x0mm"}, "above zero"},
      {{"--geometry=flat", "--size=11.8x12x0.4"}, "does not fit in the chamber"},
      {{"--geometry=flat", "--size=12x12x1mm", "--area=300"}, "(--area) is 300 m²"},
      {{"--geometry=flat", "--size=12x12x1mm", "--r-hot=5mm"}, "--r-hot belongs to"},
      {{"--geometry=wire", "--r-hot=25um"}, "--r-cold"},
      {{"--geometry=wire", "--r-hot=25um", "--r-cold=5mm", "--wire-conductivity=70"},
       "needs the wire's --length"},
      {{"--geometry=wire", "--r-hot=25um", "--r-cold=5mm", "--gap=1mm"}, "--gap belongs to"},
      {{"--geometry=plates"}, "needs the gap"},
      {{"--geometry=plates", "--gap=10"}, "write 10mm"},
      {{"--geometry=plates", "--gap=0.5", "--area=100cm2"}, "wider than plates"},
      {{"--alpha-wall=same"}, "belongs to --geometry plates"},
  }));
  const auto outcome = lab.run(argon_prediction + flags);
  CHECK(outcome.exit_code == 2);
  CHECK_THAT(outcome.err, ContainsSubstring(cause));
}

TEST_CASE("A power is refused without an area, and a rig file's fault gets its line", "[geometry]") {
  const Lab lab;
  const Words import = Words{"import", wire_table(lab)} + argon_at_323;
  CHECK_THAT(lab.run(import + Words{"--geometry=plates", "--gap=1mm"}).err, ContainsSubstring("--area"));
  lab.json(import + Words{"--r-hot=25um", "--r-cold=5mm"});
  CHECK_THAT(lab.run({"amend", "1", "--geometry=wire", "--reason=a wire"}).err,
             ContainsSubstring("--length"));
  lab.dir.write("rig.toml", "[heater]\ngeometry = 'flat'\nsize = '12x12x1 mm'\nradius = '5 mm'\n");
  CHECK_THAT(lab.run({"fit", "1", "--rig=rig.toml"}).err, ContainsSubstring("line 4, heater.radius"));
}

TEST_CASE("A simulated wire obeys its geometry, ends and all", "[geometry]") {
  const Lab lab;
  const test::Simulator sim(lab.dir, thin_wire + Words{"--wire-conductivity=71.6"});
  lab.dir.write("plan.toml", "compositions = ['Ar']\npressures = [0.4, 0.8, 1.2]\n");
  lab.json({"run", "plan.toml", "--rig", sim.rig()});
  CHECK(lab.json({"show", "1"}).at("wire_conductivity") == 71.6);
  CHECK(lab.alpha({"1"}) == within(0.85, 0.005));
  CHECK(lab.alpha({"1", "--wire-conductivity=1e-6"}) > 0.85 * 1.1);
}

}  // namespace
}  // namespace knudsen
