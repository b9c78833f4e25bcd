#pragma once

using u32 = unsigned;
using u64 = unsigned long long;
using i64 = long long;  // every integer parameter, because the host passes 8 bytes for each

constexpr int INF = 0x7FFF;
constexpr int NO_SUM = 0x7FFFFFFF;  // Inf among 32-bit sums

// low and high return the two entries in a word.
__device__ inline int low(u32 pair) { return short(pair); }
__device__ inline int high(u32 pair) { return int(pair) >> 16; }

__device__ inline void unpack(u32 *words, uint4 v) {
    words[0] = v.x;
    words[1] = v.y;
    words[2] = v.z;
    words[3] = v.w;
}
