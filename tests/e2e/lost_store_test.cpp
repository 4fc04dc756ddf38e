#include "tests/e2e/campaign_fixture.hpp"

namespace knudsen::test {
namespace {

TEST_CASE_METHOD(CampaignBench, "a store that is lost during a run is saved, with every sample",
                 "[campaign]") {
  const std::string accident = GENERATE("copied over", "moved", "deleted");
  CAPTURE(accident);
  const std::string other = dir.write("other.db", slurp(source_path("tests/data/format-1.db")));
  REQUIRE(run_knudsen(dir, {"runs", "--db", other}).exit_code == 0);
  start_sim({}, "300");
  Process run(dir, endless_words());
  await_points(1);
  const std::string all_samples =
      "SELECT * FROM v_samples WHERE run = 1 AND channel = 'pressure' ORDER BY time";
  const auto before = sql(store, all_samples);

  if (accident == "copied over") dir.write("knudsen.db", slurp(other));
  if (accident == "moved") std::filesystem::rename(store, dir / "moved.db");
  if (accident == "deleted") std::filesystem::remove(store);
  const Outcome outcome = run.wait();
  CHECK(outcome.exit_code == 1);
  CHECK(sim().gas_off());
  CHECK_THAT(outcome.err, ContainsSubstring(accident == "copied over" ? "overwritten" : accident) &&
                              !ContainsSubstring("locked or full"));
  CHECK(std::filesystem::exists(store) == (accident == "copied over"));
  if (accident == "copied over") CHECK(slurp(store) == slurp(other));

  const std::size_t name = outcome.err.rfind("knudsen-saved-");
  REQUIRE(name != std::string::npos);
  store = dir / outcome.err.substr(name, outcome.err.find(';', name) - name);
  CHECK(sql(store, all_samples + " LIMIT " + std::to_string(before.size())) == before);
  CHECK(last_run()["status"] == "failed");
  CHECK(run_knudsen(dir, {"verify", "--db", store}).exit_code == 0);
}

}  // namespace
}  // namespace knudsen::test
