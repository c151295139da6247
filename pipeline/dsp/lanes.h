#pragma once

// Compiles a function once for AVX2 and once for any processor; the loader picks one. AVX2 has no
// fused multiply-add, so both give the same bits.
#if defined(__x86_64__) && !defined(VITALS_NO_CLONES)
#define VITALS_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define VITALS_VECTORISED
#endif

namespace vitals::dsp {

inline constexpr int lane_count = 4;

// Four doubles that are computed on at once. They may lie anywhere in an array of doubles.
using Lanes [[gnu::vector_size(lane_count * sizeof(double)), gnu::aligned(alignof(double)),
              gnu::may_alias]] = double;
// The same as a value of its own, which a template can take.
using HeldLanes [[gnu::vector_size(lane_count * sizeof(double))]] = double;

inline Lanes& lanes_at(double* first) { return *reinterpret_cast<Lanes*>(first); }
inline const Lanes& lanes_at(const double* first) { return *reinterpret_cast<const Lanes*>(first); }
inline double sum_of(const Lanes& lanes) { return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]); }

// The same for eight floats.
inline constexpr int float_lane_count = 8;
using FloatLanes [[gnu::vector_size(float_lane_count * sizeof(float))]] = float;
using LooseFloatLanes [[gnu::vector_size(float_lane_count * sizeof(float)),
                        gnu::aligned(alignof(float)), gnu::may_alias]] = float;

inline LooseFloatLanes& lanes_at(float* first) {
  return *reinterpret_cast<LooseFloatLanes*>(first);
}
inline const LooseFloatLanes& lanes_at(const float* first) {
  return *reinterpret_cast<const LooseFloatLanes*>(first);
}

}  // namespace vitals::dsp
