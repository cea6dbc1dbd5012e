// Implements Cluster with MPI point-to-point messages.
//
// One thread in each process sends and receives all messages. It polls, and sleeps in between with
// exponential backoff, because MPI's blocking calls spin on a core that the search needs. Any MPI
// error aborts the whole job, as is MPI's default.
#include <mpi.h>

#include <condition_variable>
#include <cstdlib>
#include <cstring>
#include <future>
#include <list>
#include <map>
#include <mutex>
#include <thread>

#include "base/thread_pool.hpp"
#include "cluster/cluster.hpp"
#include "ens/error.hpp"

namespace ens {
namespace {

/// Pairs a reply with its request. It is sent as the last bytes of a message.
using RequestId = std::uint64_t;
/// Marks the message that ends serve().
constexpr RequestId kShutdownId = 0;

struct Message {
  int rank;  ///< The destination of an outgoing message, or the source of an incoming one.
  RequestId id;
  std::string body;
  MPI_Request send_request = MPI_REQUEST_NULL;
};

/// Queues outgoing messages from any thread, for the one thread that is in run().
class Mailbox {
 public:
  /// Queues `message`. Thread-safe.
  void send(Message message) {
    message.body.append(reinterpret_cast<const char*>(&message.id), sizeof(RequestId));
    const std::lock_guard lock(mutex_);
    outbox_.push_back(std::move(message));
    wake_up_.notify_one();
  }

  /// Makes run() return once every queued message has been sent.
  void close() {
    const std::lock_guard lock(mutex_);
    is_closed_ = true;
    wake_up_.notify_one();
  }

  /// Sends queued messages, and passes each incoming one to `deliver`, until close() is called.
  void run(const std::function<void(Message)>& deliver) {
    constexpr std::chrono::microseconds kShortestSleep(30);
    constexpr std::chrono::microseconds kLongestSleep(1000);
    std::list<Message> in_flight;
    for (auto sleep = kShortestSleep;; sleep = std::min(2 * sleep, kLongestSleep)) {
      std::unique_lock lock(mutex_);
      if (is_closed_ && outbox_.empty() && in_flight.empty()) return;
      if (outbox_.empty()) wake_up_.wait_for(lock, sleep);
      in_flight.splice(in_flight.end(), outbox_);
      lock.unlock();
      const bool has_sent = !in_flight.empty();
      in_flight.remove_if(advance_send);
      if (receive_all(deliver) || has_sent) sleep = kShortestSleep;
    }
  }

 private:
  /// Starts sending `message` unless that has begun. Returns true once the send is complete.
  static bool advance_send(Message& message) {
    if (message.send_request == MPI_REQUEST_NULL) {
      MPI_Isend(message.body.data(), static_cast<int>(message.body.size()), MPI_BYTE, message.rank,
                0, MPI_COMM_WORLD, &message.send_request);
    }
    int is_done = 0;
    MPI_Test(&message.send_request, &is_done, MPI_STATUS_IGNORE);
    return is_done != 0;
  }

  /// Passes every waiting message to `deliver`. Returns whether there was any.
  static bool receive_all(const std::function<void(Message)>& deliver) {
    // An MPI_Iprobe that finds nothing may still make progress, so that the next one finds a
    // message. Hence the loop ends only at the second miss.
    bool has_received = false;
    for (int misses = 0; misses < 2;) {
      int is_waiting = 0;
      MPI_Status status;
      MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &is_waiting, &status);
      if (is_waiting == 0) {
        ++misses;
        continue;
      }
      int size = 0;
      MPI_Get_count(&status, MPI_BYTE, &size);
      Message message{.rank = status.MPI_SOURCE, .id = 0, .body = std::string(size, 0)};
      MPI_Recv(message.body.data(), size, MPI_BYTE, message.rank, 0, MPI_COMM_WORLD,
               MPI_STATUS_IGNORE);
      std::memcpy(&message.id, &message.body[size - sizeof(RequestId)], sizeof(RequestId));
      message.body.resize(size - sizeof(RequestId));
      deliver(std::move(message));
      has_received = true;
    }
    return has_received;
  }

  std::mutex mutex_;
  std::condition_variable wake_up_;
  std::list<Message> outbox_;
  bool is_closed_ = false;
};

/// Returns how many ranks the launcher started, according to its environment variables.
/// SLURM_NTASKS counts only inside a Slurm job step (srun), since a batch script has it too.
int launched_ranks() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const char* count = std::getenv(name)) return std::atoi(count);
  }
  const char* tasks = std::getenv("SLURM_NTASKS");
  const char* task = std::getenv("SLURM_PROCID");
  const bool is_job_step =
      std::getenv("SLURM_STEP_ID") != nullptr || (task != nullptr && std::atoi(task) > 0);
  return tasks != nullptr && is_job_step ? std::atoi(tasks) : 1;
}

class MpiCluster : public Cluster {
 public:
  MpiCluster() {
    const int launched = launched_ranks();  // Read first: MPI may set those variables.
    int support = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &support);
    if (support < MPI_THREAD_SERIALIZED) {
      MPI_Finalize();
      throw RunError("this MPI library does not allow threads; use another, or --shard");
    }
    MPI_Comm_rank(MPI_COMM_WORLD, &world_.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &world_.size);
    if (world_.size == 1 && launched > 1) {
      MPI_Finalize();
      throw InputError("the launcher started " + std::to_string(launched) +
                       " ranks, but MPI sees this one alone, so each would do the whole job; use "
                       "srun --mpi=pmix (--mpi=pmi2 for Intel MPI, or MPICH without PMIx), or this "
                       "MPI library's own mpirun");
    }
  }

  MpiCluster(const MpiCluster&) = delete;
  MpiCluster& operator=(const MpiCluster&) = delete;

  ~MpiCluster() override {
    if (world_.rank == 0) {
      start_polling();
      for (int rank = 1; rank < world_.size; ++rank)
        mailbox_.send({.rank = rank, .id = kShutdownId, .body = ""});
      mailbox_.close();
      poller_.join();
    }
    MPI_Finalize();
  }

  [[nodiscard]] Membership world() const override { return world_; }

  Membership local_group(const std::string& key) override {
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm group = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_split(machine, static_cast<int>(std::hash<std::string>()(key) >> 33), 0, &group);
    Membership membership;
    MPI_Comm_rank(group, &membership.rank);
    MPI_Comm_size(group, &membership.size);
    MPI_Comm_free(&group);
    MPI_Comm_free(&machine);
    return membership;
  }

  std::string call(int rank, std::string request) override {
    std::unique_lock lock(mutex_);
    start_polling();
    const RequestId id = ++last_id_;
    std::future<std::string> reply = pending_replies_[id].get_future();
    lock.unlock();
    mailbox_.send({.rank = rank, .id = id, .body = std::move(request)});
    return reply.get();
  }

  void serve(const Handler& handler) override {
    ThreadPool pool;
    mailbox_.run([&](Message request) {
      if (request.id == kShutdownId) {
        mailbox_.close();
      } else {
        pool.run(reply_task(handler, std::move(request)));
      }
    });
  }

 private:
  /// Returns a task that passes `request` to `handler`, and sends the reply to rank 0.
  ThreadPool::Task reply_task(const Handler& handler, Message request) {
    return ThreadPool::Task(
        [this, &handler, request = std::move(request)](unsigned /*thread*/) noexcept {
          mailbox_.send({.rank = 0, .id = request.id, .body = handler(request.body)});
        });
  }

  /// Starts rank 0's messaging thread, unless it is running. No other thread may call MPI until
  /// that thread has been joined.
  void start_polling() {
    if (poller_.joinable()) return;
    poller_ = std::thread(
        [this] { mailbox_.run([this](Message reply) { deliver_reply(std::move(reply)); }); });
  }

  void deliver_reply(Message reply) {
    const std::lock_guard lock(mutex_);
    pending_replies_.extract(reply.id).mapped().set_value(std::move(reply.body));
  }

  Membership world_;
  Mailbox mailbox_;
  std::thread poller_;
  std::mutex mutex_;
  RequestId last_id_ = kShutdownId;
  std::map<RequestId, std::promise<std::string>> pending_replies_;
};

}  // namespace

std::unique_ptr<Cluster> Cluster::join() { return std::make_unique<MpiCluster>(); }

}  // namespace ens
