// Serialises the requests and replies of remote devices. Every rank runs the same build, so
// trivially copyable values are sent as their raw bytes. Strings, vectors and maps are preceded by
// their size, and a variant by its index.
#pragma once

#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>
#include <variant>
#include <vector>

#include "backend/device.hpp"

namespace ens::wire {

/// The first item of a request, which names the method to call. A Handle and the arguments follow.
enum class Request : std::uint8_t {
  list_devices,
  table_memory,
  make_scanner,
  make_probe,
  make_histogram,
  release,
  find,
  count,
  add,
  drain,
  absorb,
  covered,
  multiplicity,
  keys_with,
  make_key_list,
  list_add,
  list_has_overflowed,
  list_multiplicity,
  list_keys_with,
  list_keys_from,
  list_seeds_near,
};

/// The first item of a reply. The result follows `ok`, and a message follows `error`.
enum class Reply : std::uint8_t { error, ok, out_of_device_memory };

/// Identifies a request's target on the server: a device by its index, or an object by the number
/// that the server gave it.
using Handle = std::uint64_t;

/// Fills the handle of a request that has no target.
inline constexpr Handle kNoHandle = 0;

template <class T>
concept TriviallyCopyable = std::is_trivially_copyable_v<T>;

/// Passes the members of `value` to `archive`, a Writer or a Reader, so that one list serves both.
template <class Archive, class T>
void visit_members(Archive& archive, T& value) {
  if constexpr (std::is_same_v<std::remove_const_t<T>, DeviceInfo>) {
    archive(value.name, value.workers, value.cores, value.block_seconds, value.costs);
  } else if constexpr (std::is_same_v<std::remove_const_t<T>, StepTests>) {
    archive(value.steps, value.usual_span);
  } else if constexpr (std::is_same_v<std::remove_const_t<T>, Tally>) {
    archive(value.passed, value.undecided);
  } else if constexpr (std::is_same_v<std::remove_const_t<T>, PrefixTable>) {
    archive(value.bitmap, value.prefixes, value.ends, value.case_mask, value.shift, value.ranges);
  } else {
    static_assert(std::is_same_v<std::remove_const_t<T>, Probe>);
    archive(value.origin, value.span, value.source, value.tests);
  }
}

/// Appends values to a message.
class Writer {
 public:
  template <class... Values>
  Writer& operator()(const Values&... values) {
    (put(values), ...);
    return *this;
  }

  std::string take() { return std::move(bytes_); }

 private:
  void put(const std::string& text) {
    put(text.size());
    bytes_ += text;
  }
  void put(const Integer& number) { put(number.get_str(16)); }
  void put(const Multiplicity& map) {
    put(map.size());
    for (const auto& [key, value] : map) (*this)(key, value);
  }
  template <class... Alternatives>
  void put(const std::variant<Alternatives...>& variant) {
    put(variant.index());
    std::visit([this](const auto& alternative) { this->put(alternative); }, variant);
  }
  template <class T>
  void put(const std::vector<T>& items) {
    put(items.size());
    if constexpr (TriviallyCopyable<T>) {
      bytes_.append(reinterpret_cast<const char*>(items.data()), items.size() * sizeof(T));
    } else {
      for (const T& item : items) put(item);
    }
  }
  template <class T>
  void put(const T& value) {
    if constexpr (TriviallyCopyable<T>) {
      bytes_.append(reinterpret_cast<const char*>(&value), sizeof(T));
    } else {
      visit_members(*this, value);
    }
  }

  std::string bytes_;
};

/// Reads values from a message in the order written. Throws DeviceError if it is too short.
class Reader {
 public:
  explicit Reader(std::string_view bytes) : bytes_(bytes) {}

  template <class... Values>
  void operator()(Values&... values) {
    (get(values), ...);
  }

  template <class T>
  T next() {
    T value{};
    get(value);
    return value;
  }

 private:
  void get(std::string& text) { text = take(next<std::size_t>()); }
  void get(Integer& number) { number.set_str(next<std::string>(), 16); }
  void get(Multiplicity& map) {
    for (auto left = next<std::size_t>(); left > 0; --left) get(map[next<std::uint64_t>()]);
  }
  template <class... Alternatives>
  void get(std::variant<Alternatives...>& variant) {
    const auto sent_index = next<std::size_t>();
    std::size_t index = 0;
    const auto read_if_sent = [&]<class T>(std::type_identity<T>) {
      if (index++ == sent_index) variant = next<T>();
    };
    (read_if_sent(std::type_identity<Alternatives>()), ...);
  }
  template <class T>
  void get(std::vector<T>& items) {
    const auto count = next<std::size_t>();
    if constexpr (TriviallyCopyable<T>) {
      const std::string_view bytes = take(count * sizeof(T));
      items.resize(bytes.size() / sizeof(T));
      bytes.copy(reinterpret_cast<char*>(items.data()), bytes.size());
    } else {
      while (items.size() < count) get(items.emplace_back());
    }
  }
  template <class T>
  void get(T& value) {
    if constexpr (TriviallyCopyable<T>) {
      std::memcpy(&value, take(sizeof(T)).data(), sizeof(T));
    } else {
      visit_members(*this, value);
    }
  }

  std::string_view take(std::size_t count) {
    if (count > bytes_.size())
      throw DeviceError("a message is cut short; run one build on every rank");
    const std::string_view taken = bytes_.substr(0, count);
    bytes_.remove_prefix(count);
    return taken;
  }

  std::string_view bytes_;
};

}  // namespace ens::wire
