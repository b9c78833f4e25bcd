// Instructions that touch memory.

#include "block.h"

namespace {

// eachAccess calls access(thread, address) for the active threads.
template <size_t bytes, class Access>
void eachAccess(Block &block, const Instruction &in, Access access) {
    const int base = in.rows.back();
    for (u32 t = 0; t < block.threads; t++) {
        if (!block.active[t]) continue;
        const u64 address = in.wideBase ? block.row<u64>(base)[t] + in.offset : u32(block.row<u32>(base)[t] + in.offset);
        if (address % bytes) throw Fault{CUDA_ERROR_MISALIGNED_ADDRESS, "a misaligned access"};
        access(t, address);
    }
}

template <class Stored, int count>
void loadGlobal(Block &block, const Instruction &in) {
    eachAccess<sizeof(Stored) * count>(block, in, [&](u32 t, u64 address) {
        const auto *data = reinterpret_cast<Stored *>(block.global.at(address, sizeof(Stored) * count));
        for (int i = 0; i < count; i++) block.row<u32>(in.rows[i])[t] = data[i];
    });
}

template <int count>
void storeGlobal(Block &block, const Instruction &in) {
    eachAccess<4 * count>(block, in, [&](u32 t, u64 address) {
        auto *data = reinterpret_cast<u32 *>(block.global.at(address, 4 * count));
        for (int i = 0; i < count; i++) data[i] = block.row<u32>(in.rows[i])[t];
    });
}

template <int count>
void loadShared(Block &block, const Instruction &in) {
    u32 *out[count];
    for (int i = 0; i < count; i++) out[i] = block.row<u32>(in.rows[i]);
    eachAccess<4 * count>(block, in, [&](u32 t, u64 address) {
        const u32 *data = block.shared.read<count>(address, t);
        for (int i = 0; i < count; i++) out[i][t] = data[i];
    });
}

template <int count>
void storeShared(Block &block, const Instruction &in) {
    eachAccess<4 * count>(block, in, [&](u32 t, u64 address) {
        for (int i = 0; i < count; i++) block.shared.write(address + 4 * i, t, block.row<u32>(in.rows[i])[t]);
    });
}

template <class T>
void loadParameter(Block &block, const Instruction &in) {
    block.assign<T>(in.rows[0], [value = T(block.arguments.at(in.offset))](size_t) { return value; });
}

enum Combine { ADD, MIN, MAX };

template <class T, Combine combine>
void atomic(Block &block, const Instruction &in) {
    eachAccess<sizeof(T)>(block, in, [&](u32 t, u64 address) {
        T &cell = *reinterpret_cast<T *>(block.global.at(address, sizeof(T)));
        const T old = cell, value = block.row<T>(in.rows[1])[t];
        cell = combine == ADD ? old + value : combine == MIN ? std::min(old, value) : std::max(old, value);
        block.row<T>(in.rows[0])[t] = old;
    });
}

template <int count>
void addVectors(Opcodes &opcodes, const std::string &type) {
    const std::string values(count, '4');
    opcodes["ld.global" + type] = {loadGlobal<u32, count>, values + 'a'};
    opcodes["ld.shared" + type] = {loadShared<count>, values + 'a'};
    opcodes["st.global" + type] = {storeGlobal<count>, 'a' + values};
    opcodes["st.shared" + type] = {storeShared<count>, 'a' + values};
}

}  // namespace

void addAccesses(Opcodes &opcodes) {
    addVectors<1>(opcodes, ".u32");
    addVectors<2>(opcodes, ".v2.u32");
    addVectors<4>(opcodes, ".v4.u32");
    opcodes["ld.global.s16"] = {loadGlobal<s16, 1>, "4a"};
    opcodes["ld.param.u32"] = {loadParameter<u32>, "4a"};
    opcodes["ld.param.u64"] = {loadParameter<u64>, "8a"};
    opcodes["atom.global.add.u64"] = {atomic<u64, ADD>, "8a8"};
    opcodes["atom.global.min.u64"] = {atomic<u64, MIN>, "8a8"};
    opcodes["atom.global.min.s32"] = {atomic<s32, MIN>, "4a4"};
    opcodes["atom.global.max.s32"] = {atomic<s32, MAX>, "4a4"};
}
