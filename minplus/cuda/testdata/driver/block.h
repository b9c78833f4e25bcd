#pragma once

#include "ptx.h"

// Shared is a block's shared memory. The threads run in step, which would hide a
// missing barrier, so it looks for one: between two barriers, a word that one
// thread writes may not be touched by another.
class Shared {
public:
    explicit Shared(u32 bytes) : values(bytes / 4), writes(bytes / 4), reads(bytes / 4) {}

    void barrier() { era += 2 * SEVERAL; }

    template <int count>
    const u32 *read(u64 address, u32 thread) {
        const size_t first = index(address, count);
        const Stamp mine = era + thread, *written = &writes[first];
        Stamp *read = &reads[first];
        u32 wrong = 0;
#pragma GCC ivdep
#pragma GCC unroll 1
        for (int i = 0; i < count; i++) {
            wrong |= (written[i] == 0) | byAnother(written[i], mine, thread);
            read[i] = byAnother(read[i], mine, thread) ? mine - thread + SEVERAL : mine;
        }
        if (wrong) throw Fault{CUDA_ERROR_LAUNCH_FAILED, "a race in shared memory, or a read of what was never written"};
        return &values[first];
    }

    void write(u64 address, u32 thread, u32 value) {
        const size_t i = index(address, 1);
        const Stamp mine = era + thread;
        if (byAnother(writes[i], mine, thread) || byAnother(reads[i], mine, thread))
            throw Fault{CUDA_ERROR_LAUNCH_FAILED, "a race in shared memory"};
        values[i] = value;
        writes[i] = mine;
    }

private:
    // A Stamp records the last access: its era plus its thread, or plus SEVERAL.
    using Stamp = u32;
    static constexpr u32 SEVERAL = 1024;

    static bool byAnother(Stamp last, Stamp mine, u32 thread) { return (last >= mine - thread) & (last != mine); }

    size_t index(u64 address, int count) const {
        if (address / 4 + count > values.size()) throw Fault{CUDA_ERROR_ILLEGAL_ADDRESS, "an access outside shared memory"};
        return address / 4;
    }

    std::vector<u32> values;
    std::vector<Stamp> writes, reads;
    Stamp era = 2 * SEVERAL;  // grows at each barrier
};

// Block runs each instruction for all the threads that have reached it. After a
// branch, those that are furthest behind go first, so that they meet again.
class Block {
public:
    Block(const Kernel &kernel, u32 threads, u32 *registers, const std::vector<u64> &arguments, Memory &global)
        : threads(threads), active(threads, 1), arguments(arguments), global(global), shared(kernel.sharedBytes),
          kernel(kernel), registers(registers), resume(threads) {}

    void run();

    template <class T>
    T *row(int index) { return reinterpret_cast<T *>(registers + size_t(index) * threads); }

    // assign sets a row to value(thread), in the active threads.
    template <class T, class Value>
    void assign(int index, Value value) {
        T *out = row<T>(index);
        const size_t count = threads;
        if (together) {
#pragma GCC ivdep
            for (size_t t = 0; t < count; t++) out[t] = value(t);
        } else {
            for (size_t t = 0; t < count; t++)
                if (active[t]) out[t] = value(t);
        }
    }

    // branch sends the active threads to target if taken(thread).
    template <class Taken>
    void branch(u32 target, Taken taken) {
        for (u32 t = 0; t < threads; t++)
            if (active[t]) resume[t] = taken(t) ? target : next;
        regroup();
    }

    static constexpr u32 END = ~0u;

    const u32 threads;
    std::vector<u32> active;
    bool together = true;  // all are active
    const std::vector<u64> &arguments;
    Memory &global;
    Shared shared;

private:
    void regroup();

    const Kernel &kernel;
    u32 *const registers;
    std::vector<u32> resume;  // where each inactive thread waits
    u32 next = 0;             // the instruction that the active threads do next
    u32 meeting = END;        // the first at which others wait
};
