#pragma once

// Kernels are written once, in the compiler's vector types. On arm64 those are NEON's registers. On
// x86-64 a kernel is compiled for AVX2 and for any processor, and the loader picks one. Products
// and sums are never fused there, so every x86-64 processor gives the same bits.
#if defined(__x86_64__) && !defined(VITALS_NO_CLONES)
#define VITALS_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define VITALS_VECTORISED
#endif

namespace vitals::dsp {

#if defined(__x86_64__)
inline constexpr int vector_bytes = 32;
#else
inline constexpr int vector_bytes = 16;
#endif

inline constexpr int lane_count = vector_bytes / sizeof(double);

// Doubles that are computed on at once. They may lie anywhere in an array of doubles.
using Lanes [[gnu::vector_size(vector_bytes), gnu::aligned(alignof(double)), gnu::may_alias]] =
    double;
// The same as a value of its own, which a template can take.
using HeldLanes [[gnu::vector_size(vector_bytes)]] = double;

inline Lanes& lanes_at(double* first) { return *reinterpret_cast<Lanes*>(first); }
inline const Lanes& lanes_at(const double* first) { return *reinterpret_cast<const Lanes*>(first); }

// Lanes that hold complex numbers have each real part before its imaginary one.
#if defined(__x86_64__)
inline double sum_of(const Lanes& lanes) { return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]); }
inline void swap_parts(Lanes& lanes) { lanes = __builtin_shufflevector(lanes, lanes, 1, 0, 3, 2); }
inline constexpr HeldLanes conjugating{1, -1, 1, -1};
#else
inline double sum_of(const Lanes& lanes) { return lanes[0] + lanes[1]; }
inline void swap_parts(Lanes& lanes) { lanes = __builtin_shufflevector(lanes, lanes, 1, 0); }
inline constexpr HeldLanes conjugating{1, -1};
#endif

// The same for floats.
inline constexpr int float_lane_count = vector_bytes / sizeof(float);
using FloatLanes [[gnu::vector_size(vector_bytes)]] = float;
using LooseFloatLanes
    [[gnu::vector_size(vector_bytes), gnu::aligned(alignof(float)), gnu::may_alias]] = float;

inline LooseFloatLanes& lanes_at(float* first) {
  return *reinterpret_cast<LooseFloatLanes*>(first);
}
inline const LooseFloatLanes& lanes_at(const float* first) {
  return *reinterpret_cast<const LooseFloatLanes*>(first);
}

#if defined(__x86_64__)
// AVX-512, for the few kernels that gain by it. Each needs a twin that makes the same sums without.
inline constexpr int wide_lane_count = 2 * float_lane_count;
using WideLanes [[gnu::vector_size(2 * vector_bytes)]] = float;
inline bool has_wide_lanes() { return __builtin_cpu_supports("avx512f") != 0; }
#endif

inline float sum_of(const FloatLanes& lanes) {
#if defined(__x86_64__)
  const auto four = __builtin_shufflevector(lanes, lanes, 0, 1, 2, 3) +
                    __builtin_shufflevector(lanes, lanes, 4, 5, 6, 7);
#else
  const FloatLanes& four = lanes;
#endif
  return (four[0] + four[2]) + (four[1] + four[3]);
}

}  // namespace vitals::dsp
