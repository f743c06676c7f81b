// Posts xs <= ys in lexicographic order. args holds xs and then ys. The result must be 1.
#include "lex.hpp"

#include "registry.hpp"

namespace tv {

Lex::Lex(Store& s, Pairs pairs, bool sleeper, Word* ties)
    : pairs_(std::move(pairs)), sleeper_(sleeper), ties_(ties) {
    std::erase_if(pairs_, [](auto pair) { return pair.first == pair.second; });
    if (sleeper) return;
    for (auto [x, y] : pairs_) {
        s.subscribe(x, on_bounds, *this);
        s.subscribe(y, on_bounds, *this);
    }
}

// Whether what follows pair i is sure to compare the wrong way.
bool Lex::must_be_strict(const Store& s, std::size_t i) const {
    while (++i < pairs_.size()) {
        Value low = s.min(pairs_[i].first), high = s.max(pairs_[i].second);
        if (low != high) return low > high;
    }
    return false;
}

bool Lex::propagate(Store& s) {
    for (std::size_t i = first_; i < pairs_.size(); ++i) {
        auto [x, y] = pairs_[i];
        if (!s.at_most(x, s.max(y)) || !s.at_least(y, s.min(x))) return false;
        if (s.max(x) < s.min(y)) return s.retire(*this);
        if (s.fixed(x) && s.fixed(y)) continue;
        if (i != first_) s.trail.set(first_, i);
        if (sleeper_ && watched_ != i) {
            s.trail.set(watched_, i);
            s.watch(x, on_bounds, *this);
            s.watch(y, on_bounds, *this);
        }
        return !must_be_strict(s, i) || (s.at_most(x, s.max(y) - 1) && s.at_least(y, s.min(x) + 1));
    }
    if (ties_) s.trail.set(*ties_, *ties_ + 1);
    return s.retire(*this);
}

namespace {

Register lex_le("lex_le", [](Store& s, const Posting& p) {
    Lex::Pairs pairs;
    for (std::size_t i = 0, n = p.args.size() / 2; i < n; ++i) pairs.push_back({p.args[i], p.args[n + i]});
    s.add<Lex>(s, std::move(pairs), false);
    return true;
});

}  // namespace
}  // namespace tv
