#include <sys/ptrace.h>
#include <sys/wait.h>

#include "base/subprocess.hpp"
#include "db/spool/live_folder.hpp"
#include "tests/e2e/guard_fixture.hpp"

namespace knudsen::test {
namespace {

// Each of these takes the guard's five seconds, so they happen side by side.
TEST_CASE("the guard ends a run that hangs, and no other", "[guard]") {
  AccidentBench stopped;
  AccidentBench one_thread;
  AccidentBench stuck_valve;
  AccidentBench asleep;
  asleep.plan.clear();
  AccidentBench slow_meter;
  AccidentBench slow_mixer;
  AccidentBench stopped_guard;
  for (AccidentBench* bench :
       {&asleep, &slow_meter, &slow_mixer, &stopped_guard, &stopped, &one_thread, &stuck_valve}) {
    bench->start_sim({}, bench == &asleep ? "500" : "200");
    if (bench == &slow_meter) bench->edit_rig("[instrument.meter]", "[instrument.meter]\ntimeout = \"60 s\"");
    if (bench == &slow_mixer) bench->edit_rig("[instrument.mixer]", "[instrument.mixer]\ntimeout = \"60 s\"");
    bench->launch_run();
  }
  REQUIRE(eventually([&] { return asleep.live().value("step", "").starts_with("point"); }));
  asleep.run->signal(SIGSTOP);
  const pid_t sleeping_guard = asleep.signal_guard(SIGSTOP);

  // The control loop reads the one itself, and waits for a thread that reads the other.
  for (AccidentBench* bench : {&slow_meter, &slow_mixer}) {
    bench->await_flow();
    bench->sim().operate(bench == &slow_meter ? "fault silence,on=meter" : "fault silence,on=mixer");
  }

  stopped_guard.await_flow();
  const pid_t first_guard = stopped_guard.signal_guard(SIGSTOP);

  stopped.await_flow();
  stopped.run->signal(SIGSTOP);
  Process safe(stopped.dir, {"safe"});

  one_thread.await_flow();
  REQUIRE(ptrace(PTRACE_ATTACH, one_thread.run->pid(), nullptr, nullptr) == 0);
  waitpid(one_thread.run->pid(), nullptr, 0);

  stuck_valve.await_flow();
  stuck_valve.run->signal(SIGSTOP);
  stuck_valve.sim().operate("fault stuck-valve,on=He");
  const Outcome abort = stuck_valve.command({"abort"});

  CHECK(abort.exit_code == 3);
  CHECK_THAT(abort.err, ContainsSubstring("its valve is stuck"));
  CHECK(stuck_valve.told("guard")["gas_unconfirmed"] == true);
  CHECK(stuck_valve.unconfirmed());

  CHECK(safe.wait().exit_code == 0);
  for (AccidentBench* bench : {&stopped, &one_thread}) {
    CHECK(bench->run->wait().exit_code == 128 + SIGKILL);
    const auto notification = bench->told("guard");
    CHECK(notification["gas_unconfirmed"] == false);
    CHECK(notification["status"] == "interrupted");
    CHECK(bench->helium() < 1e-3);
    CHECK_FALSE(bench->unconfirmed());
    CHECK_THAT(bench->last_run()["reason"].get<std::string>(), ContainsSubstring("hung"));
    CHECK_FALSE(std::filesystem::exists(bench->store + "-live"));
  }

  kill(sleeping_guard, SIGCONT);
  asleep.run->signal(SIGCONT);
  const int points_before = asleep.value("SELECT count(*) FROM windows WHERE kind = 'point'");
  asleep.await_points(points_before + 1);
  CHECK(asleep.run->running());
  CHECK(asleep.events("gap") > 0);
  // The hole in the samples is 2,500 s of bench time at the least.
  CHECK(asleep.value("SELECT max(stop - start) FROM windows") < 2500);

  CHECK(slow_meter.run->running());
  CHECK(slow_mixer.run->running());

  CHECK(eventually([&] { return stopped_guard.events("guard") == 1; }));
  CHECK(stopped_guard.guard() != first_guard);
}

TEST_CASE_METHOD(AccidentBench, "a guard that dies is replaced", "[guard]") {
  start_sim({}, "200");
  start_run();
  signal_guard(SIGKILL);
  REQUIRE(eventually([&] { return run->err().find("knudsen-guard died") != std::string::npos; }));
  CHECK(eventually([&] { return events("guard") == 1; }));
  run->signal(SIGKILL);
  CHECK(told("guard")["run"] > 0);
  CHECK(sim().gas_off());
  CHECK_FALSE(unconfirmed());
}

TEST_CASE_METHOD(AccidentBench, "when run and guard both die, the mark stands until that rig is safe",
                 "[guard]") {
  start_sim({}, "300");
  start_run();
  CHECK(command({"status", "--json"}).json()["gas_unconfirmed"] == false);
  kill_both();
  REQUIRE(command({"set", "--gas", "He", "--flow", "88 sccm", "--rig", sim().rig()}).exit_code == 0);
  std::filesystem::remove_all(store + "-live");

  CHECK(unconfirmed());
  CHECK_THAT(command({"show", "1"}).err, ContainsSubstring("GAS MAY STILL BE FLOWING"));
  CHECK(command({"abort"}).exit_code == 3);
  CHECK(command({"check", "--rig", sim().rig(), "--json"}).json()["verdict"] == "suspect");
  const auto status = command({"status", "--json"}).json();
  CHECK(status["gas_unconfirmed"] == true);
  CHECK(status["reading"]["gases"]["He"]["setpoint_sccm"] == 88);
  CHECK_FALSE(sim().gas_off());

  const Simulator other(dir);
  CHECK(command({"safe", "--rig", other.rig(), "--json"}).json()["gas_unconfirmed"] == true);
  CHECK(command({"safe", "--rig", dir.write("empty.toml", ""), "--json"}).json()["gas_unconfirmed"] == true);

  const Outcome safe = command({"safe"});
  CHECK(safe.exit_code == 0);
  CHECK(safe.err.empty());
  CHECK(sim().gas_off());
  CHECK_FALSE(std::filesystem::exists(store + "-gas"));
  CHECK(command({"safe", "--json"}).json()["safe"] == true);  // now from the store
}

TEST_CASE_METHOD(AccidentBench, "abort exits with 3 if the gas cannot be shut off", "[guard]") {
  start_sim({}, "300");
  start_run();
  sim().operate("fault unplug,on=mixer,for=100h");
  const Outcome abort = command({"abort"});
  CHECK(abort.exit_code == 3);
  CHECK_THAT(abort.err, ContainsSubstring("GAS MAY STILL BE FLOWING") && ContainsSubstring("mixer"));
  CHECK(told("stopped")["gas_unconfirmed"] == true);
  CHECK(told("needs_person")["gas_unconfirmed"] == true);

  sim().operate("repair");
  CHECK(eventually([&] { return command({"safe"}).exit_code == 0; }));
  CHECK_FALSE(unconfirmed());
}

TEST_CASE_METHOD(AccidentBench, "a deliberate set is no alarm, and plain safe ends it", "[guard]") {
  start_sim();
  CHECK(command({"safe"}).exit_code == 2);
  CHECK(command({"status", "--json"}).json()["rig"].is_null());
  REQUIRE(command({"set", "--gas", "He", "--flow", "20 sccm", "--rig", sim().rig()}).exit_code == 0);
  CHECK_FALSE(unconfirmed());
  CHECK_THAT(command({"status"}).out,
             ContainsSubstring("set by hand") && ContainsSubstring("set to 20.00 sccm"));
  CHECK(command({"safe"}).exit_code == 0);
  CHECK(sim().gas_off());
  CHECK_FALSE(std::filesystem::exists(store));
}

TEST_CASE_METHOD(AccidentBench, "deleting its side files does not hide a run", "[guard]") {
  start_sim({}, "300");
  start_run();
  run->signal(SIGSTOP);
  std::error_code refilled;
  for (const char* suffix : {"-live", "-gas"}) std::filesystem::remove_all(store + suffix, refilled);
  CHECK(is_live(store));
  run->signal(SIGCONT);
  CHECK(eventually([&] { return std::filesystem::exists(store + "-gas"); }));
  CHECK(command({"abort"}).exit_code == 0);
  CHECK(sim().gas_off());
  CHECK(last_run()["status"] == "aborted");
}

TEST_CASE_METHOD(AccidentBench, "the program is its own guard when it has been copied alone", "[guard]") {
  start_sim({}, "300");
  std::filesystem::copy_file(program_path(), dir / "knudsen");
  dir.write("plan.toml", "compositions = [\"He\"]\npressures = [0.2, 0.6, 1.2]\n" + plan);
  const pid_t alone = start_detached(
      {dir / "knudsen", "run", dir / "plan.toml", "--rig", sim().rig(), "--db", store}, input_file("").get());
  CHECK(eventually([&] { return helium() > 0.01; }));
  end_subprocess(alone);
  CHECK(eventually([&] { return !std::filesystem::exists(store + "-gas"); }));
  CHECK(sim().gas_off());
}

}  // namespace
}  // namespace knudsen::test
