#include "db/store.hpp"

#include "base/error.hpp"
#include "base/files.hpp"
#include "db/fits.hpp"
#include "db/history.hpp"
#include "db/notebook.hpp"
#include "db/samples.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/paths.hpp"

namespace knudsen {
namespace {

struct FreshStore {
  test::TempDir dir;
  std::string file = dir / "lab.db";
  Database db = open_store(file, IfMissing::create);
  RunId run =
      insert_run(db, {.gas = parse_composition("He=0.1,Ar=0.9"), .surface = "Pt'); DROP TABLE runs; --"});

  std::int64_t number(std::string_view sql) {
    auto row = db.query(sql);
    REQUIRE(row.next());
    return row.integer(0);
  }
};

TEST_CASE_METHOD(FreshStore, "a run and its points read back as they were written", "[store]") {
  CHECK(load_run(db, run).surface == "Pt'); DROP TABLE runs; --");
  CHECK(format_composition(load_run(db, run).gas) == "He=0.1,Ar=0.9");
  const std::vector<Point> points{{1, 0.1, 2.5, 1e-4, 1e-2, 340, 293, parse_composition("He=0.11,Ar=0.89"),
                                   0.01, 1.2, 0.01, 0.02, 1e-6, 1e-5, 0.97, -1, false},
                                  {.index = 2, .p = 0.2, .q = 5}};
  CHECK(load_points(db, run, add_reduction(db, run, points)) == points);
  CHECK_THROWS_AS(load_run(db, 2), InputError);
}

TEST_CASE_METHOD(FreshStore, "a store in use passes SQLite's own check", "[store]") {
  add_instrument(db, run, {"meter", "scpi", "MAKER,MODEL"});
  add_window(db, run, {});
  append_samples(db, run, std::vector<Sample>{{"pressure", 1, 2, 3}});
  add_reduction(db, run, std::vector<Point>{{.index = 1}});
  exclude_point(db, run, 1, "why");
  CHECK(load_instruments(db, run).at(0).driver == "scpi");
  CHECK(number("SELECT integrity_check = 'ok' FROM pragma_integrity_check") == 1);
}

TEST_CASE_METHOD(FreshStore, "a thinned history keeps its spikes", "[store]") {
  std::vector<Sample> samples(7200);
  for (std::size_t i = 0; i < samples.size(); ++i) samples[i] = {"pressure", static_cast<double>(i), 1, 1};
  samples[100].value = 9;
  samples[110].value = -9;
  append_samples(db, run, std::span(samples).first(105));  // the two share a minute, but not a batch
  append_samples(db, run, std::span(samples).subspan(105));
  const int stretches = GENERATE(10, 1000);  // from the minutes' extremes, and from the samples
  const Series thinned = thinned_samples(db, run, "pressure", {0, 7199}, stretches);
  CHECK(std::ssize(thinned.time) <= 2L * stretches);
  const auto [low, high] = std::minmax_element(thinned.value.begin(), thinned.value.end());
  CHECK(*low == -9);
  CHECK(*high == 9);
  CHECK(thinned.time.at(static_cast<std::size_t>(low - thinned.value.begin())) == 110);
}

TEST_CASE_METHOD(FreshStore, "samples merged twice are stored once", "[store]") {
  std::vector<Sample> samples(150);
  for (std::size_t i = 0; i < samples.size(); ++i)
    samples[i] = {"pressure", static_cast<double>(i), 1.5, 0.1};
  append_samples(db, run, std::span(samples).first(100));
  append_samples(db, run, samples);
  CHECK(load_run(db, run).samples == 150);
  CHECK(number("SELECT count(*) FROM v_samples WHERE channel = 'pressure' AND value = 1.5 AND raw = 0.1") ==
        150);
  CHECK(last_sample_time(db, run) == 149);
}

TEST_CASE_METHOD(FreshStore, "v_points shows the latest reduction, and a fit keeps its own", "[store]") {
  const auto one_point = [](double q) { return std::vector<Point>{{.index = 1, .p = 1, .q = q}}; };
  const ReductionId fitted = add_reduction(db, run, one_point(10), true);
  add_fit(db, {.run = run, .reduction = fitted});
  const ReductionId passing = add_reduction(db, run, one_point(20), true);
  add_reduction(db, run, one_point(30));
  CHECK(number("SELECT sum(q) FROM v_points") == 30);
  CHECK(load_points(db, run, fitted).at(0).q == 10);
  CHECK(load_points(db, run, passing).empty());

  exclude_point(db, run, 1, "door opened");
  CHECK(number("SELECT excluded FROM v_points") == 1);
  include_point(db, run, 1);
  CHECK(number("SELECT excluded FROM v_points") == 0);
  CHECK(load_events(db, run).size() == 2);
  CHECK_THROWS_AS(exclude_point(db, run, 2, "no such point"), InputError);
}

TEST_CASE_METHOD(FreshStore, "migrations keep the data, and apply all or not at all", "[store]") {
  std::vector<std::string_view> steps(schema_steps().begin(), schema_steps().end());
  const auto released = std::ssize(steps);
  steps.emplace_back("ALTER TABLE runs ADD COLUMN colour TEXT DEFAULT 'grey'");
  steps.emplace_back("this is no SQL");
  CHECK_THROWS_AS(migrate(db, steps), StoreError);
  CHECK(number("PRAGMA user_version") == released);

  steps.pop_back();
  migrate(db, steps);
  CHECK(number("PRAGMA user_version") == released + 1);
  CHECK(number("SELECT count(*) FROM runs WHERE colour = 'grey'") == 1);
  CHECK_THROWS_WITH(open_store(file), ContainsSubstring("newer knudsen"));
}

TEST_CASE("a file that is not a store is refused and left as it was", "[store]") {
  const test::TempDir dir;
  Database(dir / "other.db", Database::Access::create).execute("CREATE TABLE birds (name)");
  const std::string bytes =
      GENERATE_REF(std::string("x"), std::string(5000, 'p'), test::slurp(dir / "other.db"));
  const std::string file = dir.write("file.db", bytes);
  CHECK_THROWS_AS(open_store(file, IfMissing::create), InputError);
  CHECK(test::slurp(file) == bytes);
}

TEST_CASE("reading makes no store", "[store]") {
  const test::TempDir dir;
  CHECK_THROWS_AS(open_store(dir / "typo.db"), InputError);
  CHECK(std::filesystem::is_empty(dir.path()));
}

TEST_CASE_METHOD(FreshStore, "a held lock is told from other failures", "[store]") {
  Database other = open_store(file);
  const Transaction held(other);
  db.set_busy_timeout({});
  CHECK_THROWS_AS(add_note(db, run, "blocked"), StoreBusy);
}

TEST_CASE("file errors give the system's reason", "[files]") {
  const test::TempDir dir;
  CHECK_THROWS_WITH(read_file(dir / "absent"), ContainsSubstring("No such file"));
  CHECK_THROWS_WITH(read_file(dir.path()), ContainsSubstring("Is a directory"));
  CHECK_THROWS_WITH(read_file(dir.write("long", "12345"), 4), ContainsSubstring("limit"));
}

}  // namespace
}  // namespace knudsen
