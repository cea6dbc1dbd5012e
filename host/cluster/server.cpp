// The server side of remote devices. It decodes each request from remote.cpp, calls the method on a
// local device or on an object made by one, and encodes the result or the exception's message.
#include <map>
#include <mutex>
#include <variant>

#include "cluster/remote.hpp"
#include "cluster/wire.hpp"

namespace ens {
namespace {

using wire::Handle;
using wire::Request;

/// Reads the arguments of `function` from `in`, calls it on `object`, and writes any result to
/// `out`.
template <class Object, class Result, class... Parameters>
void relay(Object& object, Result (Object::*function)(Parameters...), wire::Reader& in,
           wire::Writer& out) {
  std::tuple<std::decay_t<Parameters>...> arguments;
  std::apply(std::ref(in), arguments);
  const auto call = [&](const auto&... values) { return (object.*function)(values...); };
  if constexpr (std::is_void_v<Result>) {
    std::apply(call, arguments);
  } else {
    out(std::apply(call, arguments));
  }
}

class Server {
 public:
  explicit Server(std::function<Devices()> open) : open_(std::move(open)) {}

  /// Called on several threads at once.
  std::string reply_to(const std::string& request) {
    try {
      wire::Reader in(request);
      wire::Writer out;
      out(wire::Reply::ok);
      dispatch(in, out);
      return out.take();
    } catch (const OutOfDeviceMemory&) {
      return wire::Writer()(wire::Reply::out_of_device_memory).take();
    } catch (const std::bad_alloc&) {
      return wire::Writer()(wire::Reply::error, std::string("out of memory")).take();
    } catch (const std::exception& error) {
      return wire::Writer()(wire::Reply::error, std::string(error.what())).take();
    }
  }

 private:
  using Object = std::variant<std::shared_ptr<Scanner>, std::shared_ptr<const Probe>,
                              std::shared_ptr<Histogram>, std::shared_ptr<KeyList>>;

  void dispatch(wire::Reader& in, wire::Writer& out) {
    const auto request = in.next<Request>();
    const auto handle = in.next<Handle>();
    const auto on_histogram = [&](auto function) {
      relay(*look_up<Histogram>(handle), function, in, out);
    };
    const auto on_list = [&](auto function) {
      relay(*look_up<KeyList>(handle), function, in, out);
    };
    const auto on_scanner = [&](auto function) {
      const SharedProbe probe = look_up<const Probe>(in.next<Handle>());
      out((*look_up<Scanner>(handle).*function)(probe, in.next<Block>()));
    };
    switch (request) {
      case Request::list_devices: out(list_devices()); break;
      case Request::table_memory: out(devices_.at(handle)->table_memory()); break;
      case Request::make_scanner: out(add_object(devices_.at(handle)->make_scanner())); break;
      case Request::make_probe:
        out(add_object(std::make_shared<const Probe>(in.next<Probe>())));
        break;
      case Request::make_histogram:
        out(add_object(devices_.at(handle)->make_histogram(in.next<HistogramPlan>())));
        break;
      case Request::release: release(handle); break;
      case Request::find: on_scanner(&Scanner::find); break;
      case Request::count: on_scanner(&Scanner::count); break;
      case Request::add: on_histogram(&Histogram::add); break;
      case Request::drain: on_histogram(&Histogram::drain); break;
      case Request::absorb: on_histogram(&Histogram::absorb); break;
      case Request::covered: on_histogram(&Histogram::covered); break;
      case Request::multiplicity: on_histogram(&Histogram::multiplicity); break;
      case Request::keys_with: on_histogram(&Histogram::keys_with); break;
      case Request::make_key_list:
        out(add_object(devices_.at(handle)->make_key_list(in.next<KeyListPlan>())));
        break;
      case Request::list_add: on_list(&KeyList::add); break;
      case Request::list_has_overflowed: on_list(&KeyList::has_overflowed); break;
      case Request::list_multiplicity: on_list(&KeyList::multiplicity); break;
      case Request::list_keys_with: on_list(&KeyList::keys_with); break;
      case Request::list_keys_from: on_list(&KeyList::keys_from); break;
      case Request::list_seeds_near: on_list(&KeyList::seed_ranges_for); break;
    }
  }

  std::vector<DeviceInfo> list_devices() {
    devices_ = open_();
    std::vector<DeviceInfo> list;
    for (const auto& device : devices_) list.push_back(device->info());
    return list;
  }

  Handle add_object(Object object) {
    const std::lock_guard lock(mutex_);
    objects_.emplace(++last_handle_, std::move(object));
    return last_handle_;
  }

  template <class T>
  std::shared_ptr<T> look_up(Handle handle) {
    const std::lock_guard lock(mutex_);
    return std::get<std::shared_ptr<T>>(objects_.at(handle));
  }

  void release(Handle handle) {
    const std::lock_guard lock(mutex_);
    objects_.erase(handle);
  }

  std::function<Devices()> open_;
  Devices devices_;
  std::mutex mutex_;
  std::map<Handle, Object> objects_;
  Handle last_handle_ = 0;
};

}  // namespace

Cluster::Handler device_server(std::function<Devices()> open) {
  return [server = std::make_shared<Server>(std::move(open))](const std::string& request) {
    return server->reply_to(request);
  };
}

}  // namespace ens
