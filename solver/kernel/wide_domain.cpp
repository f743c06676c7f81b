#include "wide_domain.hpp"

namespace tv {

Value WideDomain::up(Value i) const {
    if (words_.empty()) return i;
    Value k = i >> 6;
    Word w = words_[k] & ~below(i & 63);
    while (!w) w = words_[++k];
    return k * 64 + lowest(w);
}

Value WideDomain::down(Value i) const {
    if (words_.empty()) return i;
    Value k = i >> 6;
    Word w = words_[k] & below((i & 63) + 1);
    while (!w) w = words_[--k];
    return k * 64 + highest(w);
}

// Members with index in [from, to).
TV_COUNTS_BITS Value WideDomain::count(Value from, Value to) const {
    if (words_.empty()) return to - from;
    Value n = 0;
    for (Value k = from >> 6; k * 64 < to; ++k)
        n += std::popcount(words_[k] & ~below(from - k * 64) & below(to - k * 64));
    return n;
}

Word WideDomain::window(Value from) const {
    if (from > max() || from + 63 < min()) return 0;
    if (!values_.empty()) {
        Word w = 0;
        for (Value i = index(std::max(from, min())); i <= Value(last_) && values_[i] < from + 64; ++i)
            if (present(i)) w |= bit(values_[i] - from);
        return w;
    }
    Value i = from - base_;
    Word w = below(Value(last_) - i + 1) & ~below(Value(first_) - i);
    if (words_.empty()) return w;
    if (i < 0) return w & words_[0] << -i;
    return w & (words_[i >> 6] >> (i & 63) | shifted(words_[(i >> 6) + 1], 64 - (i & 63)));
}

void WideDomain::assign(Trail& trail, Value v) {
    Word i = Word(index(v));
    trail.set(first_, i);
    trail.set(last_, i);
    trail.set(size_, 1);
}

void WideDomain::raise(Trail& trail, Value v) {
    Value i = up(index(v));
    trail.set(size_, size_ - count(Value(first_), i));
    trail.set(first_, Word(i));
}

void WideDomain::lower(Trail& trail, Value v) {
    Value i = down(index(v + 1) - 1);
    trail.set(size_, size_ - count(i + 1, Value(last_) + 1));
    trail.set(last_, Word(i));
}

void WideDomain::punch(Trail& trail, Value v) {
    if (words_.empty()) words_.assign(span_ / 64 + 2, all_bits);
    Value i = index(v);
    trail.set(words_[i >> 6], words_[i >> 6] & ~bit(i & 63));
    trail.set(size_, size_ - 1);
}

}  // namespace tv
