// PTX operations too long to spell out at each use. Every register is a u64.
#pragma once
#include <math.h>
#include <string.h>

#include "device.h"

typedef float f32;
typedef double f64;
typedef unsigned __int128 u128;
typedef __int128 s128;

static inline f32 as_f32(u64 bits) {
  f32 x;
  memcpy(&x, &bits, 4);
  return x;
}
static inline f64 as_f64(u64 bits) {
  f64 x;
  memcpy(&x, &bits, 8);
  return x;
}
static inline u64 of_f32(f32 x) {
  u32 bits;
  memcpy(&bits, &x, 4);
  return bits;
}
static inline u64 of_f64(f64 x) {
  u64 bits;
  memcpy(&bits, &x, 8);
  return bits;
}
static inline u64 low_bits(u32 n) { return n >= 64 ? ~0ull : (1ull << n) - 1; }

static inline u64 bfe(u64 a, u32 at, u32 len, u32 width, int is_signed) {
  at &= 255, len &= 255;
  if (len == 0) return 0;
  u32 kept = at >= width ? 0 : at + len > width ? width - at : len;
  u64 field = kept ? (a >> at) & low_bits(kept) : 0;
  u32 top = at + len > width ? width - 1 : at + len - 1;
  return is_signed && (a >> top & 1) ? field | ~low_bits(kept) : field;
}

static inline u64 bfi(u64 field, u64 into, u32 at, u32 len) {
  at &= 255, len &= 255;
  if (at >= 64) return into;
  u64 mask = low_bits(len) << at;
  return (into & ~mask) | (field << at & mask);
}

static inline u64 brev(u64 a, u32 width) {
  u64 r = 0;
  for (u32 i = 0; i < width; i++) r = r << 1 | (a >> i & 1);
  return r;
}

static inline u32 prmt(u32 a, u32 b, u32 select) {
  u64 bytes = (u64)b << 32 | a;
  u32 r = 0;
  for (int i = 0; i < 4; i++, select >>= 4) {
    u8 byte = bytes >> 8 * (select & 7);
    r |= (u32)(select & 8 ? (byte & 128 ? 255 : 0) : byte) << 8 * i;
  }
  return r;
}

enum { SHFL_up, SHFL_down, SHFL_bfly, SHFL_idx };

// Returns the value in the low half and "the source lane was in range" in bit 32.
static inline u64 shfl(Thread* t, int mode, u32 a, u32 b, u32 c, u32 mask) {
  int lane = t->lane, segment = c >> 8 & 31, step = b & 31;
  int limit = (lane & segment) | (c & 31 & ~segment);
  int from = mode == SHFL_up     ? lane - step
             : mode == SHFL_down ? lane + step
             : mode == SHFL_bfly ? lane ^ step
                                 : (lane & segment) | (step & ~segment);
  int valid = mode == SHFL_up ? from >= limit : from <= limit;
  return sim_shuffle(t, mask, a, valid ? from : lane) | (u64)valid << 32;
}

static inline u32 lanes_holding(const Exchange* e, u64 value) {
  u32 r = 0;
  for (int i = 0; i < 32; i++) r |= (u32)(e->value[i] == value) << i;
  return r & e->lanes;
}
