#include "machine.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <bit>
#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <random>

#include "memory.hpp"
#include "races.hpp"
#include "settings.hpp"
#include "traffic.hpp"

extern "C" void sim_switch(void** save, void* resume);
asm(R"(.text
.globl sim_switch
.hidden sim_switch
sim_switch:
  push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15
  mov %rsp, (%rdi); mov %rsi, %rsp
  pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp
  ret)");

namespace sim {
namespace {

/// What the lanes of a warp meet for.
enum class Meeting { barrier, shuffle, exchange };

struct Fiber : Thread {
  void* stack;
  u32 mask, from_lane;
  Meeting meeting;
  u64 offered;
  Exchange result;
};

struct Warp {
  u32 live = 0, waiting = 0;
  WarpTraffic traffic;
};

class Grid {
 public:
  Grid(Launch& launch, Counts& counts)
      : launch_(launch),
        counts_(counts),
        fibers_(launch.block.x * launch.block.y * launch.block.z),
        shared_(launch.kernel->shared_bytes + launch.dynamic_shared),
        local_(fibers_.size() * launch.kernel->local_bytes),
        races_(shared_.size(), fibers_.size()) {
    regions_[region_index(SHARED_WINDOW)] = {shared_.data(), shared_.size()};
    regions_[region_index(LOCAL_WINDOW)] = {local_.data(), launch.kernel->local_bytes};
    regions_[region_index(PARAM_WINDOW)] = {launch.parameters.data(), launch.parameters.size()};
  }

  static inline Grid* current = nullptr;

  cudaError_t run() {
    const dim3 size = launch_.grid;
    std::vector<u64> order(u64{size.x} * size.y * size.z);
    std::iota(order.begin(), order.end(), 0);
    if (launch_.kernel->waits_for_blocks == 0) std::shuffle(order.begin(), order.end(), random());
    for (auto block = order.begin(); block != order.end() && error_ == cudaSuccess; ++block) {
      start_block(dim3(*block % size.x, *block / size.x % size.y, *block / size.x / size.y));
      switch_from(&host_stack_);
      if (live_ > 0 && error_ == cudaSuccess) {
        std::fprintf(stderr, "cudasim: threads wait for each other for ever in %s\n",
                     launch_.name.c_str());
        error_ = cudaErrorLaunchFailure;
      }
      for (size_t first = 0; first < fibers_.size(); first += 32) {
        u64 most = 0;
        for (size_t i = first; i < std::min(first + 32, fibers_.size()); ++i) {
          counts_.executed += fibers_[i].executed;
          most = std::max(most, fibers_[i].executed);
        }
        counts_.in_step += 32 * most;
        warps_[first / 32].traffic.add_to(counts_);
      }
    }
    return error_;
  }

  /// Most of a kernel's time is spent here, so all but the checks of a plain access is out of line.
  void* memory(Fiber& me, u64 address, u32 size, Access access, const void* site) {
    if ((address & (size - 1)) != 0)
      fail(me, cudaErrorMisalignedAddress, "misaligned access", address);
    if (!is_device_address(address)) return host_memory(me, address, size);
    const size_t index = region_index(address);
    const size_t offset = region_offset(address);
    if (index >= regions_.size() || offset + size > regions_[index].size)
      fail(me, cudaErrorIllegalAddress, "access out of bounds", address);
    if (address - offset == SHARED_WINDOW) return shared_memory(me, offset, size, access);
    const Region& region = regions_[index];
    if (region.device != kAnyDevice && region.device != launch_.device)
      fail(me, cudaErrorIllegalAddress, "access to another device's memory", address);
    u8* const place = region.start + offset;
    if (address - offset == LOCAL_WINDOW) return place + (me.warp * 32 + me.lane) * region.size;
    if (!is_traced_ || index <= region_index(PARAM_WINDOW) || access == SIM_CONSTANT) return place;
    return traced(me, address, access, site, place);
  }

  u32 barrier(Fiber& me, u32 vote) {
    at_barrier_.push_back(&me);
    votes_ += vote;
    open_barrier_if_full();
    switch_from(&me.stack);
    return static_cast<u32>(me.offered);
  }

  void meet(Fiber& me, Meeting meeting, u32 mask, u64 value) {
    if ((mask >> me.lane & 1) == 0)
      fail(me, cudaErrorIllegalInstruction, "lane missing from its own mask", mask);
    me.meeting = meeting;
    me.mask = mask;
    me.offered = value;
    warps_[me.warp].waiting |= 1U << me.lane;
    end_meeting_if_full(me);
    switch_from(&me.stack);
  }

  void yield(Fiber& me) {
    ready_.insert(ready_.begin(), &me);
    switch_from(&me.stack);
  }

  void exit(Fiber& me) {
    --live_;
    Warp& warp = warps_[me.warp];
    warp.live &= ~(1U << me.lane);
    for (u32 lane = 0; lane < 32 && warp.waiting != 0; ++lane) {
      if ((warp.waiting >> lane & 1) != 0) end_meeting_if_full(fibers_[me.warp * 32 + lane]);
    }
    open_barrier_if_full();
    switch_from(&me.stack);
  }

  [[noreturn, gnu::noinline]] void fail(Fiber& me, cudaError_t error, const char* what,
                                        u64 detail) {
    std::fprintf(stderr, "cudasim: %s (0x%" PRIx64 ") in block %u, thread %u of %s\n", what, detail,
                 me.ctaid[0], me.tid[0], launch_.name.c_str());
    error_ = error;
    sim_switch(&me.stack, host_stack_);
    std::abort();  // The host never switches back to a thread that has failed.
  }

 private:
  [[gnu::noinline]] void* host_memory(Fiber& me, u64 address, u32 size) {
    if (!is_shared_host_memory(address, size))
      fail(me, cudaErrorIllegalAddress, "access to host memory", address);
    return std::bit_cast<void*>(address);
  }

  [[gnu::noinline]] void* shared_memory(Fiber& me, size_t offset, u32 size, Access access) {
    if (!races_.touch(me.warp * 32 + me.lane, offset, size, access))
      fail(me, cudaErrorLaunchFailure, "race on shared memory", offset);
    return &shared_[offset];
  }

  [[gnu::noinline]] void* traced(const Fiber& me, u64 address, Access access, const void* site,
                                 void* place) {
    warps_[me.warp].traffic.note(me.lane, site, address);
    if (access == SIM_ATOMIC) ++counts_.atomics;
    return place;
  }

  static std::mt19937_64& random() {
    static std::mt19937_64 engine(settings().seed);
    return engine;
  }

  static void fiber_main() {
    Fiber& me = *current->running_;
    current->launch_.kernel->entry(&me);
    current->exit(me);
  }

  void start_block(dim3 at) {
    constexpr size_t kStackBytes = 1 << 20;
    static auto* const stacks =
        static_cast<u8*>(mmap(nullptr, 1024 * kStackBytes, PROT_READ | PROT_WRITE,
                              MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0));
    const dim3 n = launch_.block;
    const dim3 g = launch_.grid;
    std::fill(shared_.begin(), shared_.end(), kGarbage);
    std::fill(local_.begin(), local_.end(), kGarbage);
    races_.block_barrier();
    warps_ = {};
    live_ = fibers_.size();
    for (u32 i = 0; i < live_; ++i) {
      Fiber& fiber = fibers_[i];
      static_cast<Thread&>(fiber) = {{i % n.x, i / n.x % n.y, i / n.x / n.y},
                                     {n.x, n.y, n.z},
                                     {at.x, at.y, at.z},
                                     {g.x, g.y, g.z},
                                     i % 32,
                                     i / 32,
                                     static_cast<u32>(launch_.dynamic_shared),
                                     static_cast<u32>(settings().envreg),
                                     0};
      // As sim_switch() would have left it, and staggered so that the stacks share no cache set.
      auto** const top =
          reinterpret_cast<void**>(stacks + (i + 1) * kStackBytes - i * 1088 % 65536);
      top[-2] = reinterpret_cast<void*>(fiber_main);
      fiber.stack = top - 8;
      warps_[fiber.warp].live |= 1U << fiber.lane;
      ready_.push_back(&fiber);
    }
    std::shuffle(ready_.begin(), ready_.end(), random());
  }

  /// To one of the threads that became ready last, which keeps the cache warm; to the host if none.
  void switch_from(void** stack) {
    if (ready_.empty()) return sim_switch(stack, host_stack_);
    dice_ = dice_ * 6364136223846793005 + 1442695040888963407;
    std::swap(ready_.back(),
              ready_[ready_.size() - 1 - ((dice_ >> 32) * std::min<u64>(ready_.size(), 32) >> 32)]);
    running_ = ready_.back();
    ready_.pop_back();
    if (&running_->stack != stack) sim_switch(stack, running_->stack);
  }

  void open_barrier_if_full() {
    if (at_barrier_.size() < live_) return;
    races_.block_barrier();
    for (Warp& warp : warps_) warp.traffic.add_to(counts_);
    std::shuffle(at_barrier_.begin(), at_barrier_.end(), random());
    for (Fiber* fiber : at_barrier_) fiber->offered = votes_;
    ready_.insert(ready_.end(), at_barrier_.begin(), at_barrier_.end());
    at_barrier_.clear();
    votes_ = 0;
  }

  void end_meeting_if_full(const Fiber& one) {
    Warp& warp = warps_[one.warp];
    const u32 lanes = one.mask & warp.live;
    if ((lanes & ~warp.waiting) != 0) return;
    Fiber* const first = &fibers_[one.warp * 32];
    Exchange all{lanes, {}};
    for (u32 left = lanes; left != 0; left &= left - 1) {
      const Fiber& fiber = first[std::countr_zero(left)];
      if (fiber.mask != one.mask || fiber.meeting != one.meeting) return;
      all.value[fiber.lane] = fiber.offered;
    }
    if (one.meeting == Meeting::barrier) races_.warp_barrier(one.warp, lanes, lanes == warp.live);
    if (is_traced_ && lanes == warp.live) warp.traffic.add_to(counts_);
    warp.waiting &= ~lanes;
    for (u32 left = lanes; left != 0; left &= left - 1) {
      Fiber& fiber = first[std::countr_zero(left)];
      if (one.meeting == Meeting::shuffle) fiber.offered = all.value[fiber.from_lane];
      if (one.meeting == Meeting::exchange) fiber.result = all;
      ready_.push_back(&fiber);
    }
  }

  Launch& launch_;
  Counts& counts_;
  const bool is_traced_ = settings().trace == 1;
  std::vector<Region>& regions_ = regions();
  std::vector<Fiber> fibers_;
  std::vector<u8> shared_, local_;
  SharedRaces races_;
  std::array<Warp, 32> warps_;
  std::vector<Fiber*> ready_, at_barrier_;
  Fiber* running_ = nullptr;
  void* host_stack_ = nullptr;
  size_t live_ = 0;
  u32 votes_ = 0;
  u64 dice_ = random()();
  cudaError_t error_ = cudaSuccess;
};

Fiber& fiber_of(Thread* thread) { return *static_cast<Fiber*>(thread); }

}  // namespace

cudaError_t run(Launch& launch, Counts& counts) {
  Grid grid(launch, counts);
  Grid::current = &grid;
  const cudaError_t error = grid.run();
  Grid::current = nullptr;
  return error;
}

extern "C" {

void* sim_memory(Thread* thread, u64 address, u32 size, Access access) {
  return Grid::current->memory(fiber_of(thread), address, size, access,
                               __builtin_return_address(0));
}

u32 sim_barrier(Thread* thread, u32 vote) { return Grid::current->barrier(fiber_of(thread), vote); }

void sim_warp_barrier(Thread* thread, u32 mask) {
  Grid::current->meet(fiber_of(thread), Meeting::barrier, mask, 0);
}

u32 sim_shuffle(Thread* thread, u32 mask, u32 value, u32 from_lane) {
  Fiber& me = fiber_of(thread);
  me.from_lane = from_lane;
  Grid::current->meet(me, Meeting::shuffle, mask, value);
  return static_cast<u32>(me.offered);
}

const Exchange* sim_exchange(Thread* thread, u32 mask, u64 value) {
  Grid::current->meet(fiber_of(thread), Meeting::exchange, mask, value);
  return &fiber_of(thread).result;
}

void sim_yield(Thread* thread) { Grid::current->yield(fiber_of(thread)); }
void sim_exit(Thread* thread) { Grid::current->exit(fiber_of(thread)); }
void sim_trap(Thread* thread, const char* why) {
  Grid::current->fail(fiber_of(thread), cudaErrorLaunchFailure, why, 0);
}

}  // extern "C"

}  // namespace sim
