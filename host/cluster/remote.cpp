#include "cluster/remote.hpp"

#include <algorithm>
#include <mutex>

#include "cluster/wire.hpp"
#include "synth/offset_search.hpp"

namespace ens {
namespace {

using wire::Handle;
using wire::Request;

template <class Result, class... Arguments>
Result ask(const Line& line, Request request, Handle handle, const Arguments&... arguments) {
  const std::string reply = line(wire::Writer()(request, handle, arguments...).take());
  wire::Reader reader(reply);
  if (!reader.next<bool>()) throw DeviceError(reader.next<std::string>());
  if constexpr (!std::is_void_v<Result>) return reader.next<Result>();
}

/// Owns something on the other rank.
class Lease {
 public:
  template <class... Arguments>
  Lease(Line line, Request make, Handle device, const Arguments&... arguments)
      : line_(std::move(line)), handle_(ask<Handle>(line_, make, device, arguments...)) {}
  Lease(const Lease&) = delete;
  Lease& operator=(const Lease&) = delete;
  ~Lease() { line_(wire::Writer()(Request::release, handle_).take()); }

  template <class Result, class... Arguments>
  Result call(Request request, const Arguments&... arguments) const {
    return ask<Result>(line_, request, handle_, arguments...);
  }

  [[nodiscard]] Handle handle() const { return handle_; }

 private:
  Line line_;
  Handle handle_;
};

/// A probe may be megabytes, so it is sent once for all of a device's scanners.
class SentProbe {
 public:
  explicit SentProbe(Line line) : line_(std::move(line)) {}

  std::shared_ptr<const Lease> lease_for(const SharedProbe& probe) {
    const std::lock_guard lock(mutex_);
    if (probe != probe_)
      lease_ = std::make_shared<const Lease>(line_, Request::make_probe, 0, *probe);
    probe_ = probe;
    return lease_;
  }

 private:
  Line line_;
  std::mutex mutex_;
  SharedProbe probe_;
  std::shared_ptr<const Lease> lease_;
};

class RemoteScanner : public Scanner {
 public:
  RemoteScanner(const Line& line, Handle device, SentProbe& sent)
      : lease_(line, Request::make_scanner, device), sent_(sent) {}

  std::vector<Candidate> find(const SharedProbe& probe, const Block& block) override {
    return lease_.call<std::vector<Candidate>>(Request::find, sent_.lease_for(probe)->handle(),
                                               block);
  }
  std::uint64_t count(const SharedProbe& probe, const Block& block) override {
    return lease_.call<std::uint64_t>(Request::count, sent_.lease_for(probe)->handle(), block);
  }

 private:
  Lease lease_;
  SentProbe& sent_;
};

class RemoteTally : public Tally {
 public:
  RemoteTally(const Line& line, Handle device, const TallyPlan& plan)
      : lease_(line, Request::make_tally, device, plan) {}

  void add(unsigned worker, const Integer& origin, const Block& block) override {
    lease_.call<void>(Request::add, worker, origin, block);
  }
  std::vector<std::uint64_t> drain(std::uint64_t first_word, std::uint64_t words) override {
    return lease_.call<std::vector<std::uint64_t>>(Request::drain, first_word, words);
  }
  void absorb(std::uint64_t first_word, const std::vector<std::uint64_t>& words) override {
    lease_.call<void>(Request::absorb, first_word, words);
  }
  std::uint64_t covered() override { return lease_.call<std::uint64_t>(Request::covered); }
  Multiplicity multiplicity() override { return lease_.call<Multiplicity>(Request::multiplicity); }
  std::vector<std::uint32_t> keys_with(std::uint64_t count, std::uint64_t most,
                                       bool only_printable) override {
    return lease_.call<std::vector<std::uint32_t>>(Request::keys_with, count, most, only_printable);
  }

 private:
  Lease lease_;
};

class RemoteDevice : public Device {
 public:
  RemoteDevice(DeviceInfo info, const Line& line, Handle handle)
      : Device(std::move(info)), line_(line), handle_(handle), sent_(line) {}

  std::unique_ptr<Scanner> make_scanner() override {
    return std::make_unique<RemoteScanner>(line_, handle_, sent_);
  }
  std::unique_ptr<Sieve> make_sieve() override {
    throw DeviceError("offsets are not searched across ranks");
  }
  std::unique_ptr<Tally> make_tally(const TallyPlan& plan) override {
    return std::make_unique<RemoteTally>(line_, handle_, plan);
  }
  std::uint64_t table_memory() override {
    return ask<std::uint64_t>(line_, Request::table_memory, handle_);
  }

 private:
  Line line_;
  Handle handle_;
  SentProbe sent_;
};

}  // namespace

Devices remote_devices(const Line& line, const std::string& name) {
  constexpr double kLeastBlockSeconds = 0.06;  // a request and its reply take about a millisecond
  Devices devices;
  for (DeviceInfo& info : ask<std::vector<DeviceInfo>>(line, Request::list_devices, 0)) {
    info.name = name + " " + info.name;
    info.block_seconds = std::max(info.block_seconds, kLeastBlockSeconds);
    devices.push_back(std::make_shared<RemoteDevice>(info, line, devices.size()));
  }
  return devices;
}

}  // namespace ens
