// Terminals, pipes and programs that are told of a run, and must never hold it up.
#include <fcntl.h>
#include <pty.h>
#include <sys/wait.h>
#include <termios.h>

#include <thread>

#include "app/cli/command.hpp"
#include "base/descriptor.hpp"
#include "tests/e2e/guard_fixture.hpp"

namespace knudsen::test {
namespace {

TEST_CASE_METHOD(AccidentBench, "after Ctrl-S the keys work, and a failed shut-off is stored", "[guard]") {
  start_sim({}, "300");
  std::array<int, 2> ends{};
  REQUIRE(openpty(ends.data(), &ends[1], nullptr, nullptr, nullptr) == 0);
  const Descriptor keyboard(ends[0]);
  const Descriptor terminal(ends[1]);
  REQUIRE(write(keyboard.get(), "\x13", 1) == 1);
  start_run([&] {
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) dup2(terminal.get(), stream);
  });
  sim().operate("fault stuck-valve,on=He");
  REQUIRE(write(keyboard.get(), "a\n", 2) == 2);

  CHECK(told("stopped")["status"] == "aborted");
  CHECK(events("unsafe") == 1);
  CHECK(command({"read", "--rig", sim().rig()}).exit_code == 0);
  CHECK(run->running());

  REQUIRE(write(keyboard.get(), "\x11", 1) == 1);
  fcntl(keyboard.get(), F_SETFL, O_NONBLOCK);
  std::string shown;
  CHECK(eventually([&] {
    for (char byte = 0; read(keyboard.get(), &byte, 1) == 1;) shown += byte;
    return shown.find("GAS MAY STILL BE FLOWING") != std::string::npos;
  }));
}

TEST_CASE_METHOD(AccidentBench, "a full pipe keeps neither a run nor monitor from obeying SIGTERM",
                 "[guard]") {
  std::array<int, 2> ends{};
  REQUIRE(pipe2(ends.data(), O_CLOEXEC) == 0);
  const Descriptor unread(ends[0]);
  const Descriptor full(ends[1]);
  const std::string filler(static_cast<std::size_t>(fcntl(full.get(), F_GETPIPE_SZ)), 'x');
  REQUIRE(write(full.get(), filler.data(), filler.size()) == std::ssize(filler));
  const auto into_pipe = [&] {
    for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) dup2(full.get(), stream);
  };
  AccidentBench watched;
  watched.start_sim({}, "300");
  Process monitor(watched.dir, {"monitor", "--record", "--rig", watched.sim().rig()}, into_pipe);
  start_sim({}, "300");
  start_run(into_pipe);
  REQUIRE(eventually([&] { return std::filesystem::exists(watched.store + "-live"); }));

  run->signal(SIGTERM);
  monitor.signal(SIGTERM);
  CHECK(run->wait(60).exit_code == 130);
  CHECK(monitor.wait(60).exit_code == 130);
  CHECK(sim().gas_off());
  CHECK(last_run()["reason"] == "stopped by SIGTERM");
}

TEST_CASE_METHOD(AccidentBench, "the guard gives no all-clear where a hand valve lets the gas in",
                 "[guard]") {
  start_sim({"--control", "manual"});
  const std::string notify = script("notify", "cat >> told");
  Process manual(dir, endless_words(), [&] { setenv("KNUDSEN_NOTIFY", notify.c_str(), 1); });
  CHECK_THAT(told("needs_person")["reason"].get<std::string>(), ContainsSubstring("leak valve"));
  manual.signal(SIGKILL);
  CHECK_THAT(told("guard")["reason"].get<std::string>(),
             ContainsSubstring("close the leak valve") && !ContainsSubstring("confirmed off"));
}

TEST_CASE_METHOD(AccidentBench, "a pause, a prompt and the end are notified, however slow the program",
                 "[guard]") {
  start_sim({"--control", "manual"});
  // It outlasts the run, and so would a run that waited for it.
  const std::string slow =
      script("slow; $(true)", "cat >> told\nwhile kill -0 $PPID; do sleep 0.2; done 2>&-");
  Process manual(dir, endless_words(), [&] { setenv("KNUDSEN_NOTIFY", slow.c_str(), 1); });
  CHECK_THAT(told("needs_person")["reason"].get<std::string>(), ContainsSubstring("leak valve"));
  CHECK(command({"pause"}).exit_code == 0);
  CHECK(told("paused")["gas_unconfirmed"] == false);
  manual.signal(SIGTERM);
  CHECK(manual.wait(60).exit_code == 130);
  CHECK(told("stopped")["status"] == "interrupted");

  start_sim();
  auto words = run_words();
  words.insert(words.end(), {"--notify", script("failing", "cat >> told; exit 1")});
  CHECK(command(words).json()["gas_unconfirmed"] == false);
  CHECK(told("ended")["status"] == "complete");

  edit_rig("port = \"", "port = \"" + dir / "absent");
  CHECK(command(words).exit_code == 3);
  CHECK_THAT(told("failed")["reason"].get<std::string>(), ContainsSubstring("absent"));
  words.back() = "no-such-program";
  CHECK_THAT(command(words).err, ContainsSubstring("nobody will be notified"));
}

TEST_CASE_METHOD(AccidentBench, "a run keeps the machine awake for as long as it lives", "[guard]") {
  start_sim({}, "300");
  const std::filesystem::path stand_in =
      script("systemd-inhibit", "echo \"$@\" > awake; /bin/cat; /bin/rm awake");
  start_run([&] {
    setenv("PATH", stand_in.parent_path().c_str(), 1);
    setenv("DBUS_SYSTEM_BUS_ADDRESS", "disabled:", 1);
  });
  CHECK(eventually([&] { return slurp(dir / "awake").starts_with("--what=sleep"); }));
  run->signal(SIGKILL);
  CHECK(eventually([&] { return !std::filesystem::exists(dir / "awake"); }));
}

TEST_CASE("the simulator stops cleanly though a library has started a thread", "[sim]") {
  const TempDir dir;
  const int number = GENERATE(SIGINT, SIGTERM);
  std::fflush(nullptr);
  const pid_t child = fork();
  if (child == 0) {
    for (const int stream : {STDIN_FILENO, STDERR_FILENO}) dup2(open("/dev/null", O_RDWR), stream);
    std::signal(number, SIG_DFL);
    std::thread([] {
      while (true) pause();
    }).detach();
    _exit(run_command_line({"sim", "--rig-out", dir / "sim.toml"}));
  }
  REQUIRE(child > 0);
  CHECK(eventually([&] { return std::filesystem::exists(dir / "sim.toml"); }));
  kill(child, number);
  int status = -1;
  waitpid(child, &status, 0);
  CHECK(status == 0);
}

}  // namespace
}  // namespace knudsen::test
