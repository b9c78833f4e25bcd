// Instructions that work on registers alone.

#include <type_traits>
#include <utility>

#include "block.h"

namespace {

template <auto f, class Result, class... Operands, size_t... i>
void apply(Block &block, const Instruction &in, Result (*)(Operands...), std::index_sequence<i...>) {
    [&](const Operands *...rows) {
        block.assign<Result>(in.rows[0], [=](size_t t) { return f(rows[t]...); });
    }(block.row<Operands>(in.rows[i + 1])...);
}

template <auto f, class Result, class... Operands>
Opcode describe(Result (*)(Operands...)) {
    return {[](Block &block, const Instruction &in) { apply<f>(block, in, f, std::index_sequence_for<Operands...>()); },
            {char('0' + sizeof(Result)), char('0' + sizeof(Operands))...}};
}

// lift makes an opcode of what one thread does.
template <auto f>
Opcode lift(int target = 70) {
    Opcode opcode = describe<f>(f);
    opcode.target = target;
    return opcode;
}

template <class T> T same(T a) { return a; }
template <class T> T add(T a, T b) { return a + b; }
template <class T> T subtract(T a, T b) { return a - b; }
template <class T> T multiply(T a, T b) { return a * b; }
template <class T> T multiplyAdd(T a, T b, T c) { return a * b + c; }
template <class T> T least(T a, T b) { return a < b ? a : b; }
template <class T> T greatest(T a, T b) { return a > b ? a : b; }
template <class T> T both(T a, T b) { return a & b; }
template <class T> T either(T a, T b) { return a | b; }
template <class T> T differ(T a, T b) { return a ^ b; }
template <class T> T invert(T a) { return ~a; }
template <class T> T choose(T a, T b, u32 predicate) { return predicate ? a : b; }
template <class T> T shiftLeft(T a, u32 n) { return n < 8 * sizeof(T) ? a << n : 0; }
template <class T> T shiftRight(T a, u32 n) { return n < 8 * sizeof(T) ? a >> n : std::is_signed_v<T> ? a >> (8 * sizeof(T) - 1) : 0; }
template <class T> u32 equal(T a, T b) { return a == b; }
template <class T> u32 unequal(T a, T b) { return a != b; }
template <class T> u32 less(T a, T b) { return a < b; }
template <class T> u32 atMost(T a, T b) { return a <= b; }
template <class T> u32 more(T a, T b) { return a > b; }
template <class T> u32 atLeast(T a, T b) { return a >= b; }
template <class To, class From> To convert(From a) { return To(a); }
template <class To, class From> To multiplyWide(From a, From b) { return To(a) * To(b); }

s32 extendShort(u32 a) { return s16(a); }
u64 join(u32 low, u32 high) { return u64(high) << 32 | low; }

u32 divide(u32 a, u32 b) {
    if (b == 0) throw Fault{CUDA_ERROR_LAUNCH_FAILED, "a division by zero"};
    return a / b;
}

// Each four bits of the selector name a byte, and whether to spread its sign.
u32 permute(u32 a, u32 b, u32 selector) {
    u32 result = 0;
    for (int i = 0; i < 4; i++) {
        const u32 choice = selector >> 4 * i, byte = (choice & 4 ? b : a) >> 8 * (choice & 3) & 0xFF;
        result |= (choice & 8 ? (byte >> 7) * 0xFF : byte) << 8 * i;
    }
    return result;
}

u32 logic(u32 a, u32 b, u32 c, u32 table) {
    u32 result = 0;
    for (int i = 0; i < 8; i++) result |= -(table >> i & 1) & (i & 4 ? a : ~a) & (i & 2 ? b : ~b) & (i & 1 ? c : ~c);
    return result;
}

// Half floats are compared by sign and magnitude; one past infinity is a NaN.
u32 isNaN(u32 half) { return (half & 0x7FFF) > 0x7C00; }
s32 rank(u32 half) { return half & 0x8000 ? -s32(half & 0x7FFF) : s32(half); }
u32 halfLess(u32 a, u32 b) { return 0xFFFF & -((rank(a) < rank(b)) & ~isNaN(a) & ~isNaN(b)); }
u32 halfLeast(u32 a, u32 b) { return isNaN(a) & isNaN(b) ? 0x7FFF : isNaN(a) | halfLess(b, a) ? b : a; }

u32 floatLeast(u32 a, u32 b) {
    const float x = __builtin_bit_cast(float, a), y = __builtin_bit_cast(float, b);
    return (y < x) | (x != x) ? b : a;
}

template <u32 (*f)(u32, u32)>
u32 packed(u32 a, u32 b) {
    return (f(a & 0xFFFF, b & 0xFFFF) & 0xFFFF) | f(a >> 16, b >> 16) << 16;
}

void split(Block &block, const Instruction &in) {
    const u64 *whole = block.row<u64>(in.rows[2]);
    block.assign<u32>(in.rows[0], [=](size_t t) { return u32(whole[t]); });
    block.assign<u32>(in.rows[1], [=](size_t t) { return u32(whole[t] >> 32); });
}

template <class T>
void addType(Opcodes &opcodes, const std::string &type) {
    using Bits = std::make_unsigned_t<T>;  // so that overflow wraps
    const Opcodes typed = {
        {"mov", lift<same<Bits>>()},         {"selp", lift<choose<Bits>>()},     {"add", lift<add<Bits>>()},
        {"sub", lift<subtract<Bits>>()},     {"mul.lo", lift<multiply<Bits>>()}, {"mad.lo", lift<multiplyAdd<Bits>>()},
        {"and", lift<both<Bits>>()},         {"or", lift<either<Bits>>()},       {"xor", lift<differ<Bits>>()},
        {"not", lift<invert<Bits>>()},       {"shl", lift<shiftLeft<Bits>>()},   {"shr", lift<shiftRight<T>>()},
        {"min", lift<least<T>>()},           {"max", lift<greatest<T>>()},       {"setp.eq", lift<equal<Bits>>()},
        {"setp.ne", lift<unequal<Bits>>()},  {"setp.lt", lift<less<T>>()},       {"setp.le", lift<atMost<T>>()},
        {"setp.gt", lift<more<T>>()},        {"setp.ge", lift<atLeast<T>>()},
    };
    for (const auto &[name, opcode] : typed) opcodes[name + type] = opcode;
}

}  // namespace

void addArithmetic(Opcodes &opcodes) {
    addType<s32>(opcodes, ".s32");
    addType<u32>(opcodes, ".u32");
    addType<u32>(opcodes, ".b32");
    addType<s64>(opcodes, ".s64");
    addType<u64>(opcodes, ".u64");
    addType<u64>(opcodes, ".b64");
    for (const std::string name : {"mov", "and", "or", "xor"}) opcodes[name + ".pred"] = opcodes[name + ".b32"];
    opcodes["mov.b64{split}"] = {split, "448"};
    opcodes["mov.b64{join}"] = lift<join>();
    opcodes["cvta.to.global.u64"] = lift<same<u64>>();
    opcodes["cvt.s32.s16"] = lift<extendShort>();
    opcodes["cvt.u32.u64"] = lift<convert<u32, u64>>();
    opcodes["cvt.u64.u32"] = lift<convert<u64, u32>>();
    opcodes["cvt.s64.s32"] = lift<convert<s64, s32>>();
    opcodes["mul.wide.u32"] = lift<multiplyWide<u64, u32>>();
    opcodes["mul.wide.s32"] = lift<multiplyWide<s64, s32>>();
    opcodes["div.u32"] = lift<divide>();
    opcodes["prmt.b32"] = lift<permute>();
    opcodes["lop3.b32"] = lift<logic>();
    opcodes["min.f32"] = lift<floatLeast>();
    opcodes["set.lt.u32.f16x2"] = lift<packed<halfLess>>();
    opcodes["min.f16x2"] = lift<packed<halfLeast>>(80);
    opcodes["add.u16x2"] = lift<packed<add<u32>>>(90);
    opcodes["min.u16x2"] = lift<packed<least<u32>>>(90);
}
