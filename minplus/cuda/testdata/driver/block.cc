// Launches, branches and barriers.

#include "block.h"

#include <numeric>

void Block::regroup() {
    next = *std::min_element(resume.begin(), resume.end());
    meeting = END;
    together = true;
    for (u32 t = 0; t < threads; t++) {
        active[t] = resume[t] == next;
        if (active[t]) continue;
        together = false;
        meeting = std::min(meeting, resume[t]);
    }
}

void Block::run() {
    // Far more than any test's block needs. A mutated kernel may never end.
    constexpr u64 WATCHDOG = 1 << 25;
    for (u64 steps = 0; next != END; steps++) {
        if (steps == WATCHDOG) throw Fault{CUDA_ERROR_LAUNCH_TIMEOUT, "a block that does not end, in " + kernel.name};
        if (next == meeting) branch(next, [](u32) { return true; });
        const Instruction &instruction = kernel.code.at(next++);
        try {
            instruction.run(*this, instruction);
        } catch (Fault &fault) {
            fault.why += " in " + kernel.name + ", at line " + std::to_string(instruction.line);
            throw;
        }
    }
}

void execute(const Kernel &kernel, u32 blocks, u32 threads, const std::vector<u64> &arguments, Memory &global) {
    thread_local std::vector<u32> registers;
    registers.resize(std::max(registers.size(), size_t(kernel.rows) * threads));
    // Backwards, since no kernel may count on an order.
    for (u32 index = blocks; index-- > 0;) {
        Block block(kernel, threads, registers.data(), arguments, global);
        std::iota(block.row<u32>(ROW_TID), block.row<u32>(ROW_TID) + threads, 0);
        std::fill_n(block.row<u32>(ROW_NTID), threads, threads);
        std::fill_n(block.row<u32>(ROW_CTAID), threads, index);
        std::fill_n(block.row<u32>(ROW_NCTAID), threads, blocks);
        for (const Literal &literal : kernel.literals) {
            if (literal.wide)
                std::fill_n(block.row<u64>(literal.row), threads, literal.value);
            else
                std::fill_n(block.row<u32>(literal.row), threads, u32(literal.value));
        }
        block.run();
    }
}

namespace {

template <bool when>
void branchIf(Block &block, const Instruction &in) {
    const u32 *guard = block.row<u32>(in.rows[0]);
    block.branch(in.offset, [&](u32 t) { return (guard[t] != 0) == when; });
}

void jump(Block &block, const Instruction &in) {
    block.branch(in.offset, [](u32) { return true; });
}

void leave(Block &block, const Instruction &) {
    block.branch(Block::END, [](u32) { return true; });
}

void barrier(Block &block, const Instruction &) {
    if (!block.together) throw Fault{CUDA_ERROR_LAUNCH_FAILED, "a barrier that not every thread reaches"};
    block.shared.barrier();
}

// The operands are the result, its predicate, the value, the lane mask, the
// clamp and the members.
void butterfly(Block &block, const Instruction &in) {
    const std::vector<u32> values(block.row<u32>(in.rows[2]), block.row<u32>(in.rows[2]) + block.threads);
    const u32 *mask = block.row<u32>(in.rows[3]), *clamp = block.row<u32>(in.rows[4]), *members = block.row<u32>(in.rows[5]);
    block.assign<u32>(in.rows[0], [&](size_t t) {
        const size_t other = t ^ (mask[t] & 31);
        if (clamp[t] != 31 || members[t] != ~0u || other >= block.threads || !block.active[other])
            throw Fault{CUDA_ERROR_LAUNCH_FAILED, "a shuffle in less than a whole warp"};
        return values[other];
    });
    block.assign<u32>(in.rows[1], [](size_t) { return 1; });
}

}  // namespace

void addControl(Opcodes &opcodes) {
    opcodes["bra"] = opcodes["bra.uni"] = {jump, ""};
    opcodes["@bra"] = {branchIf<true>, "4"};
    opcodes["@!bra"] = {branchIf<false>, "4"};
    opcodes["ret"] = {leave, ""};
    opcodes["bar.sync"] = {barrier, "4"};
    opcodes["shfl.sync.bfly.b32"] = {butterfly, "444444"};
}
