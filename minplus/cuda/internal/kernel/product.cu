// The (min,+) product. Matrices are row-major int16, padded with Inf to
// multiples of 16 in both dimensions, so that every access can be a vector.
//
// On its way to shared memory an entry x becomes the code x - least, and Inf
// becomes a code that is above every finite sum and can be added to itself.
// The inner loop is then an unsigned add and min, with no special case.

#include "common.cuh"

constexpr int THREADS = 256;
constexpr int TILE = 128;  // a block's tile: this many rows of this many 32-bit words
constexpr int STEP = 8;    // the depth that shared memory holds
constexpr int GROUP = 8;   // rows of tiles that run together, to share B in the L2 cache

// Narrow keeps two 16-bit codes in a word.
struct Narrow {
    static constexpr int LANES = 2;
    using Vector = uint4;  // the entries that make four words
    u32 least, infinity;

    __device__ Narrow(int least, u32 infinity)
        : least(u32(least + 0x8000) * 0x10001u), infinity(infinity * 0x10001u) {}

    __device__ u32 encode(u32 pair) const {
        u32 unlike = pair ^ 0x7FFF7FFFu;
        u32 finite = ((unlike & 0x7FFF7FFFu) + 0x7FFF7FFFu) | unlike;  // in each half's top bit
        asm("prmt.b32 %0, %0, 0, 0xBB99;" : "+r"(finite));             // in all its bits
        return (((pair ^ 0x80008000u) - least) & finite) | (infinity & ~finite);
    }

    // spread gives each entry of a pair a whole word.
    __device__ uint2 spread(u32 pair) const {
        u32 codes = encode(pair);
        return {__byte_perm(codes, 0, 0x1010), __byte_perm(codes, 0, 0x3232)};
    }

    __device__ uint4 pack(Vector v) const { return {encode(v.x), encode(v.y), encode(v.z), encode(v.w)}; }

    static __device__ u32 code(const u32 *words, int i) { return words[i / 2] >> (i % 2 * 16) & 0xFFFF; }

    // Before sm_90 the only packed comparisons are those of half floats. Bit
    // patterns up to 0x7C00 have the same order as half floats and as integers,
    // and no floating-point arithmetic is done, so nothing is rounded.
    static __device__ u32 addMin(u32 a, u32 b, u32 best) {
#if __CUDA_ARCH__ >= 900
        return __viaddmin_u16x2(a, b, best);
#elif __CUDA_ARCH__ >= 800
        asm("min.f16x2 %0, %0, %1;" : "+r"(best) : "r"(a + b));
        return best;
#else
        u32 sum = a + b, less;
        asm("set.lt.u32.f16x2 %0, %1, %2;" : "=r"(less) : "r"(sum), "r"(best));
        asm("lop3.b32 %0, %1, %2, %0, 0xCA;" : "+r"(best) : "r"(less), "r"(sum));  // less ? sum : best
        return best;
#endif
    }
};

// Wide keeps one code in a word, for operands that span too much for Narrow.
struct Wide {
    static constexpr int LANES = 1;
    using Vector = uint2;
    int least;
    u32 infinity;

    __device__ Wide(int least, u32 infinity) : least(least), infinity(infinity) {}

    __device__ u32 encode(int x) const { return x == INF ? infinity : x - least; }

    __device__ uint2 spread(u32 pair) const { return {encode(low(pair)), encode(high(pair))}; }

    __device__ uint4 pack(Vector v) const {
        return {encode(low(v.x)), encode(high(v.x)), encode(low(v.y)), encode(high(v.y))};
    }

    static __device__ u32 code(const u32 *words, int i) { return words[i]; }

    // On sm_70 an integer min is two instructions. That of floats is one, and
    // gives small bit patterns the same order.
    static __device__ u32 addMin(u32 a, u32 b, u32 best) {
#if __CUDA_ARCH__ >= 800
        return min(a + b, best);
#else
        asm("min.f32 %0, %0, %1;" : "+r"(best) : "r"(a + b));
        return best;
#endif
    }
};

// Stage is STEP columns of A, transposed, and STEP rows of B.
struct alignas(16) Stage {
    u32 a[STEP * TILE + 16], b[STEP * TILE];

    // The last four columns are shifted, so that the two threads that store
    // one row of A use different banks.
    __device__ u32 *columnOfA(int k) { return a + k * TILE + k / 4 * 16; }
    __device__ u32 *rowOfB(int k) { return b + k * TILE; }
};

// A thread owns words 4t…4t+3 of each half of a line of the tile, so that a
// warp reads shared memory without bank conflicts.
__device__ inline void loadOwned(u32 (&words)[8], const u32 *line, int t) {
    unpack(words, *(const uint4 *)(line + 4 * t));
    unpack(words + 4, *(const uint4 *)(line + TILE / 2 + 4 * t));
}

// placeOf returns the column and row of a tile, given its number.
__device__ inline uint2 placeOf(u32 tile, u32 tilesDown, u32 tilesAcross) {
    u32 top = tile / (GROUP * tilesAcross) * GROUP, rest = tile % (GROUP * tilesAcross);
    u32 height = min(tilesDown - top, u32(GROUP));
    return {rest / height, top + rest % height};
}

// product lowers one tile of sums (rows × cols) to that of A ⊗ B.
// Dimensions have 32 bits, and offsets 64.
template <class Code>
__device__ void product(int *sums, const short *a, const short *b, u32 rows, u32 cols, u32 depth, u64 strideA,
                        int leastA, int leastB, u32 infinity, u32 firstTile) {
    constexpr int WIDTH = TILE * Code::LANES;
    constexpr int RUN = 4 * Code::LANES;  // the entries in four words
    __shared__ Stage stages[2];

    const Code codeA(leastA, infinity), codeB(leastB, infinity);
    const u32 t = threadIdx.x;
    const uint2 place = placeOf(firstTile + blockIdx.x, (rows + TILE - 1) / TILE, (cols + WIDTH - 1) / WIDTH);
    const u32 top = place.y * TILE, left = place.x * WIDTH;

    // Past an edge, a thread fetches the last row or columns again. What comes
    // of them is never stored.
    a += min(top + t / 2, rows - 1) * strideA + t % 2 * 4;
    b += t / 32 * u64(cols) + min(left + t % 32 * RUN, cols - RUN);

    uint2 nextA;
    typename Code::Vector nextB;
    auto fetch = [&](u32 k) {
        nextA = *(const uint2 *)(a + k);
        nextB = *(const typename Code::Vector *)(b + k * u64(cols));
    };
    auto publish = [&](Stage &stage) {
        const uint2 p = codeA.spread(nextA.x), q = codeA.spread(nextA.y);
        u32 *column = stage.columnOfA(t % 2 * 4) + t / 2;
        column[0] = p.x;
        column[TILE] = p.y;
        column[2 * TILE] = q.x;
        column[3 * TILE] = q.y;
        ((uint4 *)stage.b)[t] = codeB.pack(nextB);
    };

    u32 best[8][8];
#pragma unroll
    for (int i = 0; i < 64; i++) best[i / 8][i % 8] = codeA.infinity;

    // While one stage is multiplied, the next is on its way from global memory.
    // The fetch is a plain load before the barrier: any other, ptxas puts off until
    // it is needed.
    fetch(0);
#pragma unroll 1
    for (u32 k0 = 0; k0 < depth; k0 += STEP) {
        Stage &stage = stages[k0 / STEP % 2];
        publish(stage);
        fetch(min(k0 + STEP, depth - STEP));
        __syncthreads();
#pragma unroll
        for (int k = 0; k < STEP; k++) {
            u32 x[8], y[8];
            loadOwned(x, stage.columnOfA(k), t / 16);
            loadOwned(y, stage.rowOfB(k), t % 16);
#pragma unroll
            for (int i = 0; i < 64; i++) best[i % 8][i / 8] = Code::addMin(x[i % 8], y[i / 8], best[i % 8][i / 8]);
        }
    }

    const int offset = leastA + leastB;
    auto lower = [&](int &sum, u32 code) { sum = min(sum, code < infinity ? int(code) + offset : NO_SUM); };
#pragma unroll
    for (int i = 0; i < 8; i++) {
        const u32 row = top + i / 4 * (TILE / 2) + t / 16 * 4 + i % 4;
#pragma unroll
        for (int half = 0; half < 2; half++) {
            const u32 col = left + half * (WIDTH / 2) + t % 16 * RUN;
            if (row >= rows || col >= cols) continue;
            int4 *out = (int4 *)(sums + row * u64(cols) + col);
            const u32 *words = best[i] + 4 * half;
#pragma unroll
            for (int j = 0; j < Code::LANES; j++) {
                int4 v = out[j];
                lower(v.x, Code::code(words, 4 * j));
                lower(v.y, Code::code(words, 4 * j + 1));
                lower(v.z, Code::code(words, 4 * j + 2));
                lower(v.w, Code::code(words, 4 * j + 3));
                out[j] = v;
            }
        }
    }
}

#define PRODUCT(name, Code)                                                                               \
    extern "C" __global__ void __launch_bounds__(THREADS, 2)                                              \
        name(int *sums, const short *a, const short *b, i64 rows, i64 cols, i64 depth, i64 strideA,       \
             i64 leastA, i64 leastB, i64 infinity, i64 firstTile) {                                       \
        product<Code>(sums, a, b, rows, cols, depth, strideA, leastA, leastB, infinity, firstTile);       \
    }

PRODUCT(productNarrow, Narrow)
PRODUCT(productWide, Wide)
