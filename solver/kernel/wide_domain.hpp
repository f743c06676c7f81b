// A domain that does not fit one word: bounds, and a bitset made when the first hole appears.
#pragma once
#include <algorithm>
#include <vector>

#include "trail.hpp"

namespace tv {

class WideDomain {
public:
    // An inexact domain keeps only its bounds, and ignores the removal of an inner value.
    WideDomain(Value low, Value high, bool exact)
        : base_(low), span_(high - low + 1), exact_(exact), last_(Word(high - low)),
          size_(Word(span_)) {}
    // Scattered values, sorted: bit i stands for values[i].
    explicit WideDomain(std::vector<Value> values)
        : WideDomain(0, Value(values.size()) - 1, true) {
        values_ = std::move(values);
    }

    bool exact() const { return exact_; }
    Value min() const { return value(Value(first_)); }
    Value max() const { return value(Value(last_)); }
    Value size() const { return Value(size_); }
    bool fixed() const { return first_ == last_; }
    bool contains(Value v) const {
        if (v < min() || v > max()) return false;
        Value i = index(v);
        return value(i) == v && present(i);
    }
    // The least member that is at least v. There must be one.
    Value at_least(Value v) const { return v <= min() ? min() : value(up(index(v))); }
    Word window(Value from) const;

    // These leave at least one value; the store checks that first.
    void assign(Trail& trail, Value v);
    void raise(Trail& trail, Value v);
    void lower(Trail& trail, Value v);
    void punch(Trail& trail, Value v);

private:
    Value value(Value i) const { return values_.empty() ? base_ + i : values_[i]; }
    Value index(Value v) const {
        if (values_.empty()) return v - base_;
        return std::lower_bound(values_.begin(), values_.end(), v) - values_.begin();
    }
    bool present(Value i) const { return words_.empty() || (words_[i >> 6] >> (i & 63) & 1); }
    Value up(Value i) const;
    Value down(Value i) const;
    Value count(Value from, Value to) const;

    Value base_, span_;
    bool exact_;
    Word first_ = 0, last_, size_;
    std::vector<Word> words_;  // meaningful between first_ and last_ only
    std::vector<Value> values_;
};

}  // namespace tv
