// result <=> args is one of the rows. data = the distinct rows, end to end.
#include <numeric>

#include "registry.hpp"

namespace tv {
namespace {

std::vector<Value> column(const Posting& p, std::size_t k) {
    std::vector<Value> values;
    for (std::size_t i = k; i < p.data.size(); i += p.args.size()) values.push_back(p.data[i]);
    std::ranges::sort(values);
    values.erase(std::unique(values.begin(), values.end()), values.end());
    return values;
}

// The live rows as a bitset, after Demeulenaere and others, "Compact-Table". Not reified.
class CompactTable : public Propagator {
public:
    CompactTable(Store& s, const Posting& p, std::vector<std::vector<Value>> values)
        : Propagator(linear_time) {
        const std::size_t arity = p.args.size(), rows = p.data.size() / arity, words = (rows + 63) / 64;
        for (std::size_t k = 0; k < arity; ++k) {
            Column& c = columns_.emplace_back(Column{p.args[k], std::move(values[k]), {}, {}});
            c.rows.resize(c.values.size() * words);
            c.residue.resize(c.values.size());
            for (std::size_t r = 0; r < rows; ++r) {
                std::size_t v = std::ranges::lower_bound(c.values, p.data[r * arity + k]) - c.values.begin();
                c.rows[v * words + r / 64] |= bit(r % 64);
            }
            s.subscribe(c.x, on_domain, *this);
        }
        for (std::size_t w = 0; w < words; ++w) live_.push_back(below(Value(rows - 64 * w)));
        mask_.resize(words);
        order_.resize(words);
        std::iota(order_.begin(), order_.end(), 0);
        nonzero_ = words;
    }
    bool propagate(Store& s) override {
        for (Column& c : columns_)
            if (c.size != Word(s.size(c.x)) && !drop_rows(s, c)) return false;
        for (Column& c : columns_)
            if (!s.fixed(c.x) && !drop_values(s, c)) return false;
        return true;
    }

private:
    struct Column {
        int x;
        std::vector<Value> values;
        std::vector<Word> rows;  // [value][word]
        std::vector<int> residue;
        Word size = 0;  // of the domain that the live rows agree with
    };
    std::span<int> nonzero() { return {order_.data(), nonzero_}; }

    bool drop_rows(Store& s, Column& c) {
        s.trail.set(c.size, Word(s.size(c.x)));
        s.tick(int(nonzero_));
        for (int w : nonzero()) mask_[w] = 0;
        for (std::size_t v = 0; v < c.values.size(); ++v)
            if (s.contains(c.x, c.values[v]))
                for (int w : nonzero()) mask_[w] |= c.rows[v * live_.size() + w];
        Word count = nonzero_;
        for (std::size_t k = count; k--;) {
            int w = order_[k];
            if (live_[w] & ~mask_[w]) s.trail.set(live_[w], live_[w] & mask_[w]);
            if (!live_[w]) std::swap(order_[k], order_[--count]);
        }
        if (count != nonzero_) s.trail.set(nonzero_, count);
        return count;
    }
    bool drop_values(Store& s, Column& c) {
        kept_.clear();
        for (std::size_t v = 0; v < c.values.size(); ++v) {
            if (!s.contains(c.x, c.values[v])) continue;
            auto supports = [&](int w) { return (c.rows[v * live_.size() + w] & live_[w]) != 0; };
            if (!supports(c.residue[v])) {
                auto words = nonzero();
                auto found = std::ranges::find_if(words, supports);
                if (found == words.end()) continue;
                c.residue[v] = *found;
            }
            kept_.push_back(c.values[v]);
        }
        return Value(kept_.size()) == s.size(c.x) || s.keep_values(c.x, kept_);
    }

    std::vector<Column> columns_;
    std::vector<Word> live_, mask_;
    std::vector<int> order_;
    std::vector<Value> kept_;
    Word nonzero_;
};

// The live rows as a list: for reified and forbidden rows, and where bitsets would be too large.
class RowList : public Propagator {
public:
    RowList(Store& s, const Posting& p)
        : Propagator(linear_time), p_(p), order_(p.data.size() / p.args.size()), live_(order_.size()) {
        std::iota(order_.begin(), order_.end(), 0);
        s.subscribe(p.result, on_fixed, *this);
        for (int x : p.args) s.subscribe(x, on_domain, *this);
    }
    bool propagate(Store& s) override {
        const std::size_t arity = p_.args.size();
        Word live = live_;
        s.tick(int(live >> 2));
        for (std::size_t r = live; r--;)
            for (std::size_t k = 0; k < arity; ++k)
                if (!s.contains(p_.args[k], entry(r, k))) {
                    std::swap(order_[r], order_[--live]);
                    break;
                }
        s.trail.set(live_, live);
        if (!live) return s.assign(p_.result, 0) && s.retire(*this);
        std::size_t open = 0, last = 0;
        for (std::size_t k = 0; k < arity; ++k)
            if (!s.fixed(p_.args[k])) ++open, last = k;
        if (!open) return s.assign(p_.result, 1);
        if (!s.fixed(p_.result)) return true;
        if (!s.min(p_.result)) {
            for (std::size_t r = 0; open == 1 && r < live; ++r)
                if (!s.remove(p_.args[last], entry(r, last))) return false;
            return true;
        }
        std::vector<Value> kept(live);
        for (std::size_t k = 0; k < arity; ++k) {
            for (std::size_t r = 0; r < live; ++r) kept[r] = entry(r, k);
            std::ranges::sort(kept);
            if (!s.keep_values(p_.args[k], kept)) return false;
        }
        return true;
    }

private:
    Value entry(std::size_t r, std::size_t k) const { return p_.data[order_[r] * p_.args.size() + k]; }
    Posting p_;
    std::vector<std::size_t> order_;
    Word live_;
};

constexpr std::size_t most_bitset_words = 1 << 22;

Register table("table", [](Store& s, const Posting& p) {
    const bool decided = s.fixed(p.result), truth = s.min(p.result);
    if (p.data.empty()) return s.assign(p.result, 0);
    if (decided && p.args.size() == 2 && s.can_relate(p.args)) {
        Word listed[64] = {};
        const int x = p.args[0], y = p.args[1];
        for (std::size_t i = 0; i < p.data.size(); i += 2)
            if (s.contains(x, p.data[i])) listed[p.data[i] - s.base(x)] |= shifted(1, p.data[i + 1] - s.base(y));
        return s.relate(x, y, [&](Value u, Value v) {
            return (listed[u - s.base(x)] >> (v - s.base(y)) & 1) == truth;
        });
    }
    if (decided && truth) {
        std::vector<std::vector<Value>> values;
        std::size_t count = 0;
        for (std::size_t k = 0; k < p.args.size(); ++k) {
            count += values.emplace_back(column(p, k)).size();
            if (!s.keep_values(p.args[k], values[k])) return false;
        }
        if (p.args.size() == 1 && s.exact(p.args[0])) return true;
        if (count * (p.data.size() / p.args.size() / 64 + 1) <= most_bitset_words) {
            s.add<CompactTable>(s, p, std::move(values));
            return true;
        }
    }
    s.add<RowList>(s, p);
    return true;
});

}  // namespace
}  // namespace tv
