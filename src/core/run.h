// Shares rows among threads, and lets the user interrupt.
#ifndef AFCP_CORE_RUN_H_
#define AFCP_CORE_RUN_H_

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <exception>
#include <mutex>
#include <thread>

namespace afcp {

// Rows `first` to `first + count - 1`.
struct Block {
  std::size_t first;
  std::size_t count;
};

// One call's threads, and the way to interrupt it.
class Run {
 public:
  // `check_interrupt` throws to stop the call. Only the thread that made the
  // Run calls it.
  Run(int threads, void (*check_interrupt)())
      : threads_(std::max(threads, 1)), check_interrupt_(check_interrupt) {}

  // Long loops call this, from any thread. It throws if the call is to stop.
  void poll() {
    if (stopped_) {
      throw Stopped();
    }
    if (std::this_thread::get_id() == owner_ && Clock::now() > next_check_) {
      check_interrupt_();
      next_check_ = Clock::now() + kCheckEvery;
    }
  }

  // For a loop whose steps are too short to read the clock at each.
  void poll_at(std::size_t step) {
    if (step % 1024 == 0) {
      poll();
    }
  }

  // Each thread calls make_worker() once, and worker(block) for its blocks.
  // Blocks are the same for any number of threads, and so are the results.
  template <typename MakeWorker>
  void for_each_block(std::size_t n_rows, std::size_t block_rows,
                      MakeWorker make_worker) {
    std::atomic<std::size_t> next{0};
    const auto work = [&] {
      // An exception must not leave an OpenMP region.
      try {
        auto worker = make_worker();
        for (std::size_t first = next.fetch_add(block_rows); first < n_rows;
             first = next.fetch_add(block_rows)) {
          poll();
          worker(Block{first, std::min(block_rows, n_rows - first)});
        }
      } catch (...) {
        stop(std::current_exception());
      }
    };
    in_parallel(n_rows > block_rows, work);
    if (failure_) {
      std::rethrow_exception(failure_);
    }
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds kCheckEvery{50};
  struct Stopped : std::exception {};

  template <typename Work>
  void in_parallel(bool worthwhile, const Work& work) const {
    if (!worthwhile || threads_ == 1) {
      work();
      return;
    }
#ifdef _OPENMP
#pragma omp parallel num_threads(threads_)
#endif
    work();
  }

  void stop(const std::exception_ptr& failure) {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (!stopped_) {
      failure_ = failure;
      stopped_ = true;
    }
  }

  int threads_;
  void (*check_interrupt_)();
  std::thread::id owner_ = std::this_thread::get_id();
  Clock::time_point next_check_ = Clock::now() + kCheckEvery;
  std::atomic<bool> stopped_{false};
  std::mutex mutex_;
  std::exception_ptr failure_;
};

}  // namespace afcp

#endif  // AFCP_CORE_RUN_H_
