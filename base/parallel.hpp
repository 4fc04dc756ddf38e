#pragma once

#include <algorithm>
#include <atomic>
#include <future>
#include <thread>
#include <vector>

namespace knudsen {

/// Calls `work` for each index from 0 up to `count`, on all cores, and passes on what it throws.
template <typename Work>
void in_parallel(std::size_t count, const Work& work) {
  std::atomic<std::size_t> next = 0;
  const auto take_turns = [&] {
    for (std::size_t index = next++; index < count; index = next++) work(index);
  };
  std::vector<std::future<void>> threads;
  while (threads.size() + 1 < std::min<std::size_t>(count, std::thread::hardware_concurrency())) {
    threads.push_back(std::async(std::launch::async, take_turns));
  }
  take_turns();
  for (auto& thread : threads) thread.get();
}

}  // namespace knudsen
