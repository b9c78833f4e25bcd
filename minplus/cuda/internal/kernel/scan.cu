// Kernels that pass once over a matrix, a vector of eight entries at a time.
// Any grid will do.

#include "common.cuh"

// Report is what comes back to the host. It mirrors the Go type of that name.
struct Report {
    u64 firstOverflow;
    u64 weights, weighted;
    int least, greatest, trace, mismatch;
};

#define FOR_EACH(i, count) \
    _Pragma("unroll 1") for (i64 i = i64(blockIdx.x) * blockDim.x + threadIdx.x; i < (count); i += i64(gridDim.x) * blockDim.x)
#define FOR_EIGHT(j) _Pragma("unroll") for (int j = 0; j < 8; j++)

struct Entries {
    int at[8];

    __device__ Entries(uint4 v) : at{low(v.x), high(v.x), low(v.y), high(v.y), low(v.z), high(v.z), low(v.w), high(v.w)} {}
    __device__ u32 pair(int j) const { return __byte_perm(at[j], at[j + 1], 0x5410); }
    __device__ uint4 vector() const { return {pair(0), pair(2), pair(4), pair(6)}; }
};

// overWarp combines the values of a warp's threads, to spare atomic operations.
template <class T, class Combine>
__device__ T overWarp(T value, Combine combine) {
#pragma unroll
    for (int mask = 16; mask > 0; mask /= 2) value = combine(value, __shfl_xor_sync(~0u, value, mask));
    return value;
}

__device__ inline void reportMin(int *least, int value) {
    value = overWarp(value, [](int x, int y) { return min(x, y); });
    if (threadIdx.x % 32 == 0) atomicMin(least, value);
}

__device__ inline void reportMax(int *greatest, int value) {
    value = overWarp(value, [](int x, int y) { return max(x, y); });
    if (threadIdx.x % 32 == 0) atomicMax(greatest, value);
}

__device__ inline void reportSum(u64 *sum, u64 value) {
    value = overWarp(value, [](u64 x, u64 y) { return x + y; });
    if (threadIdx.x % 32 == 0) atomicAdd(sum, value);
}

// finish sets C to the sums or, with accumulate, lowers it to them. It reports
// the index of the first entry that is out of range.
extern "C" __global__ void finish(Report *report, uint4 *c, const int4 *sums, i64 vectors, i64 accumulate) {
    u64 firstOverflow = ~0ull;
    FOR_EACH(i, vectors) {
        const int4 p = sums[2 * i], q = sums[2 * i + 1];
        const int sum[8] = {p.x, p.y, p.z, p.w, q.x, q.y, q.z, q.w};
        constexpr u32 INFS = INF * 0x10001u;
        Entries entries(accumulate ? c[i] : uint4{INFS, INFS, INFS, INFS});
        FOR_EIGHT(j) {
            const int value = entries.at[j] == INF ? sum[j] : min(sum[j], entries.at[j]);
            if (value != NO_SUM && (value < -0x8000 || value >= INF)) firstOverflow = min(firstOverflow, u64(8 * i + j));
            entries.at[j] = min(value, INF);
        }
        c[i] = entries.vector();
    }
    if (firstOverflow != ~0ull) atomicMin(&report->firstOverflow, firstOverflow);
}

// summarize reports the range of the finite entries, and the least of `diagonals`
// entries that lie diagonalStep apart. For the hash, it gives each place a
// pseudo-random weight and sums, over finite entries, weight and weight × entry.
extern "C" __global__ void summarize(Report *report, const uint4 *x, i64 vectors, i64 firstVector,
                                     const short *diagonal, i64 diagonals, i64 diagonalStep) {
    int least = NO_SUM, greatest = -NO_SUM, trace = INF;
    u64 weights = 0, weighted = 0;
    FOR_EACH(i, vectors) {
        const Entries entries(x[i]);
        const u64 seed = u64(firstVector + i + 1) * 0x9E3779B97F4A7C15ull;
        u32 weight = u32(seed >> 32) ^ u32(seed);
        FOR_EIGHT(j) {
            weight = (weight ^ weight >> 15) * 0x2C1B3C6Du + 1;
            if (entries.at[j] == INF) continue;
            least = min(least, entries.at[j]);
            greatest = max(greatest, entries.at[j]);
            weights += weight;
            weighted += u64(weight) * u32(entries.at[j] + 0x8000);
        }
    }
    FOR_EACH(i, diagonals) trace = min(trace, int(diagonal[i * diagonalStep]));
    reportMin(&report->least, least);
    reportMax(&report->greatest, greatest);
    reportMin(&report->trace, trace);
    reportSum(&report->weights, weights);
    reportSum(&report->weighted, weighted);
}

// difference reports the range of x - y where both are finite, and a mismatch
// if anywhere just one of them is.
extern "C" __global__ void difference(Report *report, const uint4 *x, const uint4 *y, i64 vectors) {
    int least = NO_SUM, greatest = -NO_SUM, mismatch = 0;
    FOR_EACH(i, vectors) {
        const Entries p(x[i]), q(y[i]);
        FOR_EIGHT(j) {
            mismatch |= (p.at[j] == INF) != (q.at[j] == INF);
            if (p.at[j] == INF || q.at[j] == INF) continue;
            least = min(least, p.at[j] - q.at[j]);
            greatest = max(greatest, p.at[j] - q.at[j]);
        }
    }
    reportMin(&report->least, least);
    reportMax(&report->greatest, greatest);
    reportMax(&report->mismatch, mismatch);
}

// scale adds s to the finite entries.
extern "C" __global__ void scale(uint4 *x, i64 vectors, i64 s) {
    FOR_EACH(i, vectors) {
        Entries entries(x[i]);
        FOR_EIGHT(j) entries.at[j] += entries.at[j] == INF ? 0 : int(s);
        x[i] = entries.vector();
    }
}
