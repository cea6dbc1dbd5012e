// The client side of remote devices: proxies that forward each method call to server.cpp on another
// rank, and wait for the result.
#include "cluster/remote.hpp"

#include <algorithm>
#include <mutex>

#include "cluster/wire.hpp"

namespace ens {
namespace {

using wire::Handle;
using wire::Request;

/// Sends `request` for the object `handle`, and returns the result. Throws DeviceError, with the
/// remote message, if the request failed.
template <class Result, class... Arguments>
Result remote_call(const SendRequest& send, Request request, Handle handle,
                   const Arguments&... arguments) {
  const std::string reply = send(wire::Writer()(request, handle, arguments...).take());
  wire::Reader reader(reply);
  switch (reader.next<wire::Reply>()) {
    case wire::Reply::error: throw DeviceError(reader.next<std::string>());
    case wire::Reply::out_of_device_memory: throw OutOfDeviceMemory();
    case wire::Reply::ok: break;
  }
  if constexpr (!std::is_void_v<Result>) return reader.next<Result>();
}

/// Creates an object on the other rank with the request `make`, and releases it on destruction.
class RemoteObject {
 public:
  template <class... Arguments>
  RemoteObject(SendRequest send, Request make, Handle device, const Arguments&... arguments)
      : send_(std::move(send)), handle_(remote_call<Handle>(send_, make, device, arguments...)) {}
  RemoteObject(const RemoteObject&) = delete;
  RemoteObject& operator=(const RemoteObject&) = delete;
  ~RemoteObject() { send_(wire::Writer()(Request::release, handle_).take()); }

  template <class Result, class... Arguments>
  Result call(Request request, const Arguments&... arguments) const {
    return remote_call<Result>(send_, request, handle_, arguments...);
  }

  [[nodiscard]] Handle handle() const { return handle_; }

 private:
  SendRequest send_;
  Handle handle_;
};

/// Keeps the most recent probe on the other rank. A probe may take megabytes, so it is sent once
/// for all of a device's scanners.
class RemoteProbeCache {
 public:
  explicit RemoteProbeCache(SendRequest send) : send_(std::move(send)) {}

  std::shared_ptr<const RemoteObject> object_for(const SharedProbe& probe) {
    const std::lock_guard lock(mutex_);
    if (probe != probe_)
      object_ =
          std::make_shared<const RemoteObject>(send_, Request::make_probe, wire::kNoHandle, *probe);
    probe_ = probe;
    return object_;
  }

 private:
  SendRequest send_;
  std::mutex mutex_;
  SharedProbe probe_;
  std::shared_ptr<const RemoteObject> object_;
};

class RemoteScanner : public Scanner {
 public:
  RemoteScanner(const SendRequest& send, Handle device, RemoteProbeCache& probe_cache)
      : object_(send, Request::make_scanner, device), probe_cache_(probe_cache) {}

  std::vector<Candidate> find(const SharedProbe& probe, const Block& block) override {
    return object_.call<std::vector<Candidate>>(Request::find,
                                                probe_cache_.object_for(probe)->handle(), block);
  }
  Tally count(const SharedProbe& probe, const Block& block) override {
    return object_.call<Tally>(Request::count, probe_cache_.object_for(probe)->handle(), block);
  }

 private:
  RemoteObject object_;
  RemoteProbeCache& probe_cache_;
};

class RemoteHistogram : public Histogram {
 public:
  RemoteHistogram(const SendRequest& send, Handle device, const HistogramPlan& plan)
      : object_(send, Request::make_histogram, device, plan) {}

  void add(unsigned worker, const Integer& origin, const Block& block) override {
    object_.call<void>(Request::add, worker, origin, block);
  }
  std::vector<std::uint64_t> drain(std::uint64_t first_word, std::uint64_t words) override {
    return object_.call<std::vector<std::uint64_t>>(Request::drain, first_word, words);
  }
  void absorb(std::uint64_t first_word, const std::vector<std::uint64_t>& words) override {
    object_.call<void>(Request::absorb, first_word, words);
  }
  std::uint64_t covered() override { return object_.call<std::uint64_t>(Request::covered); }
  Multiplicity multiplicity() override { return object_.call<Multiplicity>(Request::multiplicity); }
  std::vector<std::uint32_t> keys_with(std::uint64_t count, std::uint64_t most,
                                       bool only_printable) override {
    return object_.call<std::vector<std::uint32_t>>(Request::keys_with, count, most,
                                                    only_printable);
  }

 private:
  RemoteObject object_;
};

class RemoteKeyList : public KeyList {
 public:
  RemoteKeyList(const SendRequest& send, Handle device, const KeyListPlan& plan)
      : object_(send, Request::make_key_list, device, plan) {}

  void add(unsigned worker, const Integer& origin, const Block& block) override {
    object_.call<void>(Request::list_add, worker, origin, block);
  }
  bool has_overflowed() override { return object_.call<bool>(Request::list_has_overflowed); }
  Multiplicity multiplicity(unsigned ignored_bits) override {
    return object_.call<Multiplicity>(Request::list_multiplicity, ignored_bits);
  }
  std::vector<std::uint64_t> keys_with(std::uint64_t times, std::uint64_t most) override {
    return object_.call<std::vector<std::uint64_t>>(Request::list_keys_with, times, most);
  }
  std::vector<std::uint64_t> keys_from(std::uint64_t key, std::uint64_t most) override {
    return object_.call<std::vector<std::uint64_t>>(Request::list_keys_from, key, most);
  }
  std::vector<SeedRange> seed_ranges_for(std::uint64_t key) override {
    return object_.call<std::vector<SeedRange>>(Request::list_seeds_near, key);
  }

 private:
  RemoteObject object_;
};

class RemoteDevice : public Device {
 public:
  RemoteDevice(DeviceInfo info, const SendRequest& send, Handle handle)
      : Device(std::move(info)), send_(send), handle_(handle), probe_cache_(send) {}

  std::unique_ptr<Scanner> make_scanner() override {
    return std::make_unique<RemoteScanner>(send_, handle_, probe_cache_);
  }
  std::unique_ptr<Sieve> make_sieve() override {
    throw DeviceError("offsets are not searched across ranks");
  }
  std::unique_ptr<Histogram> make_histogram(const HistogramPlan& plan) override {
    return std::make_unique<RemoteHistogram>(send_, handle_, plan);
  }
  std::unique_ptr<KeyList> make_key_list(const KeyListPlan& plan) override {
    return std::make_unique<RemoteKeyList>(send_, handle_, plan);
  }
  std::uint64_t table_memory() override {
    return remote_call<std::uint64_t>(send_, Request::table_memory, handle_);
  }

 private:
  SendRequest send_;
  Handle handle_;
  RemoteProbeCache probe_cache_;
};

}  // namespace

Devices remote_devices(const SendRequest& send, const std::string& name) {
  // A round trip takes about a millisecond, which should be a small share of a block.
  constexpr double kMinBlockSeconds = 0.06;
  Devices devices;
  for (DeviceInfo& info :
       remote_call<std::vector<DeviceInfo>>(send, Request::list_devices, wire::kNoHandle)) {
    info.name = name + " " + info.name;
    info.block_seconds = std::max(info.block_seconds, kMinBlockSeconds);
    devices.push_back(std::make_shared<RemoteDevice>(info, send, devices.size()));
  }
  return devices;
}

}  // namespace ens
