// result = max(args), or min(args), on bounds.
#include "registry.hpp"

namespace tv {
namespace {

// With `mirrored`, every value is negated, which turns the maximum into the minimum.
template <bool mirrored>
class Maximum : public Propagator {
public:
    Maximum(Store& s, const Posting& p) : Propagator(linear_time), result_(p.result), xs_(p.args) {
        s.subscribe(result_, on_bounds, *this);
        for (int x : xs_) s.subscribe(x, on_bounds, *this);
    }
    bool propagate(Store& s) override {
        Value floor = INT64_MIN, ceiling = INT64_MIN;
        int able = 0, last = -1;
        s.tick(int(xs_.size() >> 3));
        for (int x : xs_) {
            if (!at_most(s, x, high(s, result_))) return false;
            floor = std::max(floor, low(s, x));
            ceiling = std::max(ceiling, high(s, x));
            if (high(s, x) >= low(s, result_)) ++able, last = x;
        }
        if (!at_least(s, result_, floor) || !at_most(s, result_, ceiling)) return false;
        return able != 1 || at_least(s, last, low(s, result_));
    }

private:
    static Value low(Store& s, int x) { return mirrored ? -s.max(x) : s.min(x); }
    static Value high(Store& s, int x) { return mirrored ? -s.min(x) : s.max(x); }
    static bool at_least(Store& s, int x, Value v) { return mirrored ? s.at_most(x, -v) : s.at_least(x, v); }
    static bool at_most(Store& s, int x, Value v) { return mirrored ? s.at_least(x, -v) : s.at_most(x, v); }

    int result_;
    std::vector<int> xs_;
};

template <bool mirrored>
bool post(Store& s, const Posting& p) {
    s.add<Maximum<mirrored>>(s, p);
    return true;
}

Register maximum("max", post<false>);
Register minimum("min", post<true>);

}  // namespace
}  // namespace tv
