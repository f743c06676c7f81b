// Machine words as sets of up to 64 small integers.
#pragma once
#include <bit>
#include <cstdint>

namespace tv {

using Value = std::int64_t;
using Word = std::uint64_t;

inline constexpr Word all_bits = ~Word{0};
// Python packs objects side by side. Two threads that write to one cache line slow each other down.
inline constexpr int cache_line = 64;

inline int lowest(Word w) { return std::countr_zero(w); }
inline int highest(Word w) { return 63 - std::countl_zero(w); }
inline bool single(Word w) { return (w & (w - 1)) == 0; }
inline Word bit(Value i) { return Word{1} << i; }

// Bits 0..i-1, for any i.
inline Word below(Value i) { return i <= 0 ? 0 : i >= 64 ? all_bits : bit(i) - 1; }

// Moves bit i to i + by, dropping what falls off either end.
inline Word shifted(Word w, Value by) {
    return by >= 64 || by <= -64 ? 0 : by >= 0 ? w << by : w >> -by;
}

inline Word reversed(Word w) {
    w = (w >> 1 & 0x5555555555555555) | (w & 0x5555555555555555) << 1;
    w = (w >> 2 & 0x3333333333333333) | (w & 0x3333333333333333) << 2;
    w = (w >> 4 & 0x0f0f0f0f0f0f0f0f) | (w & 0x0f0f0f0f0f0f0f0f) << 4;
    return __builtin_bswap64(w);
}

inline Value floor_div(Value a, Value b) { return a / b - (a % b != 0 && (a < 0) != (b < 0)); }
inline Value ceil_div(Value a, Value b) { return -floor_div(-a, b); }

}  // namespace tv

// The build is portable: functions that count bits get a second body, picked at load time.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__SANITIZE_ADDRESS__)
#define TV_COUNTS_BITS __attribute__((target_clones("popcnt", "default")))
#else
#define TV_COUNTS_BITS
#endif
