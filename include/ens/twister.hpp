// The Mersenne Twister's arithmetic, for host and device code.
//
// A seed starts one endless sequence of words:
//   x[0]     = the seed
//   x[i]     = seed_step(x[i-1], i)             for 0 < i < n
//   x[k + n] = twist(x[k], x[k+1], x[k+m])
// and the value at offset k is temper(x[k + n]).
#pragma once

#include <cstdint>

#ifdef __CUDACC__
#define ENS_HOST_DEVICE __host__ __device__
#else
#define ENS_HOST_DEVICE
#endif

namespace ens {

/// The parameters of `std::mt19937`, under the names that Matsumoto and Nishimura gave them.
struct Mt19937 {
  using Word = std::uint32_t;
  static constexpr unsigned w = 32, n = 624, m = 397, r = 31;
  static constexpr unsigned u = 11, s = 7, t = 15, l = 18;
  static constexpr Word a = 0x9908B0DF, b = 0x9D2C5680, c = 0xEFC60000, d = 0xFFFFFFFF;
  static constexpr Word f = 1812433253;
};

/// The parameters of `std::mt19937_64`.
struct Mt19937x64 {
  using Word = std::uint64_t;
  static constexpr unsigned w = 64, n = 312, m = 156, r = 31;
  static constexpr unsigned u = 29, s = 17, t = 37, l = 43;
  static constexpr Word a = 0xB5026F5AA96619E9, b = 0x71D67FFFEDA60000, c = 0xFFF7EEE000000000,
                        d = 0x5555555555555555;
  static constexpr Word f = 6364136223846793005;
};

template <class G>
using WordOf = typename G::Word;

/// The bits that a twist takes from x[k+1]; it takes the others from x[k].
template <class G>
inline constexpr WordOf<G> kLowerMask = (WordOf<G>{1} << G::r) - 1;

template <class G>
ENS_HOST_DEVICE constexpr WordOf<G> seed_step(WordOf<G> previous, WordOf<G> index) {
  return G::f * (previous ^ (previous >> (G::w - 2))) + index;
}

template <class G>
ENS_HOST_DEVICE constexpr WordOf<G> twist(WordOf<G> first, WordOf<G> second, WordOf<G> middle) {
  WordOf<G> joined = (first & ~kLowerMask<G>) | (second & kLowerMask<G>);
#ifdef __CUDA_ARCH__
  // The same in one instruction, which the compiler misses.
  if constexpr (G::w == 32) {
    if (!__builtin_is_constant_evaluated()) {
      asm("lop3.b32 %0, %1, %2, %3, 0xD8;"
          : "=r"(joined)
          : "r"(first), "r"(second), "n"(kLowerMask<G>));
    }
  }
#endif
  return middle ^ (joined >> 1) ^ ((second & 1) * G::a);
}

template <class G>
ENS_HOST_DEVICE constexpr WordOf<G> temper(WordOf<G> word) {
  word ^= (word >> G::u) & G::d;
  word ^= (word << G::s) & G::b;
  word ^= (word << G::t) & G::c;
  return word ^ (word >> G::l);
}

/// What Ensemencer's `.` prints.
ENS_HOST_DEVICE constexpr std::uint8_t byte_of(std::uint32_t value) {
  return static_cast<std::uint8_t>(value >> 24);
}

/// What Ensemencer's `?` tests.
ENS_HOST_DEVICE constexpr bool is_odd(std::uint64_t value) { return (value & 1) != 0; }

}  // namespace ens
