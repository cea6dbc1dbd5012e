// The kernels on bit-sliced states; Planes, in kernels.hpp, shows the layout. Included once for
// each instruction set.
#if defined(ENS_CPU_PLANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ENS_CPU_PLANES_INL
#undef ENS_CPU_PLANES_INL
#else
#define ENS_CPU_PLANES_INL
#endif

#include <cstring>

#include "base/numeric.hpp"
#include "cpu/simd/transposing-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace ens::HWY_NAMESPACE {

// Transposes bytes by shuffles, and then bits. It avoids gathers, which microcode updates have made
// several times slower on many processors.
inline void load_planes(const std::array<const std::uint32_t*, 2>& halves, Planes& planes) {
  using G = Mt19937;
  constexpr std::size_t kPitch = Planes::stride_for(kLanes<G>) * sizeof(std::uint32_t);
  const ByteTag d;
  // If n is not a multiple of the lanes, the second vector overlaps the first, so that the last one
  // ends with the state.
  for (auto left = round_up<std::size_t>(G::n, kByteLanes); left > 0; left -= kByteLanes) {
    const std::size_t time = G::n - std::min<std::size_t>(left, G::n);
    // Byte q of stream s's words is in bytes[s / 4][s % 4 * 4 + q].
    std::array<std::array<Bytes, 16>, 2> bytes;
#pragma GCC unroll 1
    for (std::size_t half = 0; half < 2; ++half) {
      const auto* const first = reinterpret_cast<const std::uint8_t*>(halves[half]) + time * kPitch;
#pragma GCC unroll 16
      for (std::size_t r = 0; r < 16; ++r)
        bytes[half][r] = load_pieces<16>(d, first + r * (kByteLanes > 1 ? kPitch : 1), 16 * kPitch);
      deinterleave(bytes[half]);
    }
    for (std::size_t q = 0; q < 4; ++q) {
      std::array<Bytes, 8> rows;
#pragma GCC unroll 8
      for (std::size_t s = 0; s < 8; ++s) rows[s] = bytes[s / 4][s % 4 * 4 + q];
      transpose_bits(rows);
#pragma GCC unroll 8
      for (std::size_t j = 0; j < 8; ++j)
        hn::StoreU(rows[j], d, &planes.ring[8 * q + j][Planes::kRing - G::n + time]);
    }
  }
  planes.write_index = 0;
}

/// Generates the next chunk, and tempers the bits kBits of its values. Tempering is linear, so each
/// such bit is the XOR of a fixed set of planes, its *taps*.
template <std::uint32_t kBits>
HWY_NOINLINE void twist_planes(Planes& planes) {
  using G = Mt19937;
  constexpr auto kTaps = [] {
    std::array<std::uint32_t, 8> taps{};
    for (unsigned bit = 0; bit < 32; ++bit) taps[bit % 8] |= (kBits >> bit & 1) * taps_of(bit);
    return taps;
  }();
  const ByteTag d;
  auto& ring = planes.ring;
#pragma GCC unroll 8
  for (std::size_t b = 0; b < 8; ++b) {
    if (kTaps[b] != 0) std::memcpy(planes.bits[b].data(), &planes.bits[b][Planes::kChunk], 64);
  }
  std::size_t at = planes.write_index;
  for (std::size_t done = 0; done < Planes::kChunk; done += kByteLanes) {
    // Returns the ring index `lag` words before the one being written.
    const auto back = [at](std::size_t lag) {
      return at >= lag ? at - lag : at + Planes::kRing - lag;
    };
    const std::size_t first = back(G::n);
    const std::size_t second = back(G::n - 1);
    const std::size_t middle = back(G::n - G::m);
    const Bytes odd = hn::LoadU(d, &ring[0][second]);
    std::array<Bytes, 8> bits;
    for (Bytes& bit : bits) bit = hn::Zero(d);
#pragma GCC unroll 32
    for (std::size_t j = 0; j < 32; ++j) {
      // Bit j of the twist: the middle word, the joined word shifted right, and `a` if that is odd.
      Bytes made = hn::LoadU(d, &ring[j][middle]);
      if (j < 31) made = hn::Xor(made, hn::LoadU(d, &ring[j + 1][j + 1 < G::r ? second : first]));
      if ((G::a >> j & 1) != 0) made = hn::Xor(made, odd);
      hn::Store(made, d, &ring[j][at]);
#pragma GCC unroll 8
      for (std::size_t b = 0; b < 8; ++b) {
        if ((kTaps[b] >> j & 1) != 0) bits[b] = hn::Xor(bits[b], made);
      }
    }
#pragma GCC unroll 8
    for (std::size_t b = 0; b < 8; ++b) {
      if (kTaps[b] != 0) hn::Store(bits[b], d, &planes.bits[b][64 + done]);
    }
    if (at == 0) {
      for (auto& plane : ring) hn::Store(hn::Load(d, plane.data()), d, &plane[Planes::kRing]);
    }
    at = at + kByteLanes == Planes::kRing ? 0 : at + kByteLanes;
  }
  planes.write_index = at;
}

/// Calls the cheapest instance of twist_planes() that covers `bits`.
inline void twist_any_planes(Planes& planes, std::uint32_t bits) {
  if (bits == kParityBit) return twist_planes<kParityBit>(planes);
  if ((bits & ~Planes::kCheapBits) == 0) return twist_planes<Planes::kCheapBits>(planes);
  twist_planes<kTopByte>(planes);
}

inline bool mark_misses(const PlaneTests& tests, const std::uint8_t* before, std::uint8_t* misses) {
  const ByteTag d;
  constexpr std::size_t kVectors = Planes::kChunk / 64;
  Bytes all = hn::Set(d, 0xFF);
#pragma GCC unroll 2
  for (std::size_t at = 0; at < Planes::kChunk; at += kVectors * kByteLanes) {
    std::array<Bytes, kVectors> sums;
#pragma GCC unroll 8
    for (std::size_t k = 0; k < kVectors; ++k)
      sums[k] = before == nullptr ? hn::Set(d, 0xFF)
                                  : hn::Not(hn::LoadU(d, before + at + k * kByteLanes));
    for (const std::uint8_t* run : tests.set) {
#pragma GCC unroll 8
      for (std::size_t k = 0; k < kVectors; ++k)
        sums[k] = hn::And(sums[k], hn::LoadU(d, run + at + k * kByteLanes));
    }
#pragma GCC unroll 8
    for (Bytes& sum : sums) sum = hn::Not(sum);
    for (const std::uint8_t* run : tests.clear) {
#pragma GCC unroll 8
      for (std::size_t k = 0; k < kVectors; ++k)
        sums[k] = hn::Or(sums[k], hn::LoadU(d, run + at + k * kByteLanes));
    }
#pragma GCC unroll 8
    for (std::size_t k = 0; k < kVectors; ++k) {
      hn::StoreU(sums[k], d, misses + at + k * kByteLanes);
      all = hn::And(all, sums[k]);
    }
  }
  return !hn::AllTrue(d, hn::Eq(all, hn::Set(d, 0xFF)));
}

inline std::size_t list_clear_bits(const std::uint8_t* misses, std::uint32_t* passed) {
  const ByteTag d;
  // A first pass, with no branch to mispredict, finds the bytes that have a clear bit.
  std::array<std::uint64_t, Planes::kChunk / 64> times{};
  unsigned runs = 0;
#pragma GCC unroll 28
  for (std::size_t at = 0; at < Planes::kChunk; at += kByteLanes) {
    times[at / 64] |= mask_to_bits(d, hn::Ne(hn::LoadU(d, misses + at), hn::Set(d, 0xFF)))
                      << at % 64;
    runs |= (times[at / 64] != 0 ? 1U : 0U) << at / 64;
  }
  std::size_t found = 0;
  for (; runs != 0; runs &= runs - 1) {
    const int run = std::countr_zero(runs);
    for (std::uint64_t left = times[run]; left != 0; left &= left - 1) {
      const int time = 64 * run + std::countr_zero(left);
      for (unsigned streams = misses[time] ^ 0xFFU; streams != 0; streams &= streams - 1)
        passed[found++] = 8 * time + std::countr_zero(streams);
    }
  }
  return found;
}

inline void planes_to_bytes(const Planes& planes, std::uint8_t* out, std::size_t pitch) {
  const ByteTag d;
  for (std::size_t at = 0; at < Planes::kChunk; at += kByteLanes) {
    std::array<Bytes, 8> rows;
#pragma GCC unroll 8
    for (std::size_t b = 0; b < 8; ++b) rows[b] = hn::Load(d, &planes.bits[b][64 + at]);
    transpose_bits(rows);
#pragma GCC unroll 8
    for (std::size_t s = 0; s < 8; ++s) hn::StoreU(rows[s], d, out + s * pitch + at);
  }
}

// Gathers the four bytes around `ring_index` from each plane, and takes one bit of each.
inline std::uint32_t plane_word(const Planes& planes, std::size_t ring_index, unsigned stream) {
  using G = Mt19937;
  const Tag<G> d;
  const hn::RebindToSigned<Tag<G>> indices;
  constexpr int kPitch = sizeof(planes.ring[0]) / 4;
  const auto rows = hn::Mul(hn::Iota(indices, 0), hn::Set(indices, kPitch));
  const auto wanted = splat<G>(1U << (ring_index % 4 * 8 + stream));
  std::uint64_t word = 0;
  for (std::size_t j = 0; j < 32; j += kLanes<G>) {
    const auto* first = reinterpret_cast<const std::uint32_t*>(&planes.ring[j][ring_index / 4 * 4]);
    word |= mask_to_bits(d, hn::TestBit(hn::GatherIndex(d, first, rows), wanted)) << j;
  }
  return static_cast<std::uint32_t>(word);
}

}  // namespace ens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
