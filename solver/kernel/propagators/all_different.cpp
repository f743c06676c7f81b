// The values arg + offset are all different, where data holds the offsets. The result must be 1.
#include "registry.hpp"

namespace tv {
namespace {

struct Shifted {
    int x;
    Value offset;
};

// Removes a fixed variable's value from all the others.
class Exclusion : public Propagator {
public:
    Exclusion(Store& s, std::vector<Shifted> xs) : xs_(std::move(xs)) {
        for (int i = 0; i < int(xs_.size()); ++i) s.subscribe(xs_[i].x, on_fixed, *this, i);
    }
    bool advise(Store& s, int i) override {
        Value taken = s.min(xs_[i].x) + xs_[i].offset;
        s.tick(int(xs_.size() >> 3));
        for (int j = 0; j < int(xs_.size()); ++j)
            if (j != i && !s.remove(xs_[j].x, taken - xs_[j].offset)) return false;
        return true;
    }
    // Runs once, for the variables that were fixed before it was posted.
    bool propagate(Store& s) override {
        for (int i = 0; i < int(xs_.size()); ++i)
            if (s.fixed(xs_[i].x) && !advise(s, i)) return false;
        return true;
    }

private:
    std::vector<Shifted> xs_;
};

// Fails if fewer values are left than variables. If there are exactly as many, a value that only
// one variable can take is assigned to it.
class Pigeonhole : public Propagator {
public:
    Pigeonhole(Store& s, std::vector<Shifted> xs, Value low, Value high)
        : Propagator(linear_time), xs_(std::move(xs)), low_(low), lonely_((high - low) / 64 + 1) {
        for (const Shifted& v : xs_) s.subscribe(v.x, on_domain, *this);
    }
    bool propagate(Store& s) override {
        std::size_t values = 0;
        s.tick(int(xs_.size() * lonely_.size() >> 4));
        for (std::size_t k = 0; k < lonely_.size(); ++k) {
            Word once = 0, twice = 0, taken = 0;
            for (const Shifted& v : xs_) {
                Word w = window(s, v, k);
                twice |= once & w;
                once |= w;
                taken |= s.fixed(v.x) ? w : 0;
            }
            values += std::popcount(once);
            lonely_[k] = once & ~twice & ~taken;
        }
        if (values != xs_.size()) return values > xs_.size();
        for (std::size_t k = 0; k < lonely_.size(); ++k) {
            if (!lonely_[k]) continue;
            for (const Shifted& v : xs_)
                if (Word w = window(s, v, k) & lonely_[k])
                    if (!single(w) || !s.assign(v.x, low_ + Value(64 * k) + lowest(w) - v.offset))
                        return false;
        }
        return true;
    }

private:
    Word window(const Store& s, const Shifted& v, std::size_t k) const {
        return s.window(v.x, low_ + Value(64 * k) - v.offset);
    }
    std::vector<Shifted> xs_;
    Value low_;
    std::vector<Word> lonely_;
};

Register all_different("all_different", [](Store& s, const Posting& p) {
    std::vector<Shifted> xs;
    for (std::size_t i = 0; i < p.args.size(); ++i) xs.push_back({p.args[i], p.data[i]});
    if (xs.size() < 2) return true;
    Value low = INT64_MAX, high = INT64_MIN, n = Value(xs.size());
    for (auto [x, offset] : xs) {
        low = std::min(low, s.min(x) + offset);
        high = std::max(high, s.max(x) + offset);
    }
    if (high - low + 1 < n) return false;
    // Counting pays only where values are scarce.
    if (high - low < n + n / 4 + 1 && n > 2 && n <= 1024) s.add<Pigeonhole>(s, xs, low, high);
    if (!s.can_relate(p.args)) {
        s.add<Exclusion>(s, std::move(xs));
        return true;
    }
    for (std::size_t i = 0; i < xs.size(); ++i)
        for (std::size_t j = 0; j < i; ++j) {
            Value gap = xs[j].offset - xs[i].offset;
            if (!s.relate(xs[i].x, xs[j].x, [gap](Value u, Value v) { return u - v != gap; }))
                return false;
        }
    return true;
});

}  // namespace
}  // namespace tv
