// result = |x - y|. With y the constant 0 this is abs.
#include "registry.hpp"

namespace tv {
namespace {

// Domain consistent, by shifts, when all three lie in 0..63.
class NarrowDistance : public Propagator {
public:
    NarrowDistance(Store& s, int z, int x, int y) : z_(z), x_(x), y_(y) {
        for (int v : {z, x, y}) s.subscribe(v, on_domain, *this);
    }
    bool propagate(Store& s) override {
        const Word x = s.bits(x_), y = s.bits(y_), z = s.bits(z_);
        if (single(x)) return from_fixed(s, lowest(x), y_, y, z);
        if (single(y)) return from_fixed(s, lowest(y), x_, x, z);
        Word near_x = 0, near_y = 0, distances = 0;
        for (Word rest = z; rest; rest &= rest - 1) {
            int d = lowest(rest);
            Word reached = y << d | y >> d;
            near_y |= reached;
            near_x |= x << d | x >> d;
            distances |= reached & x ? rest & -rest : 0;
        }
        return s.keep(z_, distances) && s.keep(x_, near_y) && s.keep(y_, near_x);
    }

private:
    bool from_fixed(Store& s, int v, int other, Word values, Word z) {
        Word kept = values & (z << v | reversed(z) >> (63 - v));
        return s.keep(other, kept) && s.keep(z_, kept >> v | reversed(kept) >> (63 - v));
    }
    int z_, x_, y_;
};

class Distance : public Propagator {
public:
    Distance(Store& s, int z, int x, int y) : z_(z), x_(x), y_(y) {
        for (int v : {z, x, y}) s.subscribe(v, on_domain, *this);
    }
    bool propagate(Store& s) override {
        Value low = s.min(x_) - s.max(y_), high = s.max(x_) - s.min(y_);
        return s.between(z_, std::max({low, -high, Value{0}}), std::max(high, -low)) &&
               around(s, x_, y_) && around(s, y_, x_);
    }

private:
    bool around(Store& s, int x, int y) {
        if (!s.between(x, s.min(y) - s.max(z_), s.max(y) + s.max(z_))) return false;
        if (s.min(x) > s.max(y) - s.min(z_) && !s.at_least(x, s.min(y) + s.min(z_))) return false;
        if (s.max(x) < s.min(y) + s.min(z_) && !s.at_most(x, s.max(y) - s.min(z_))) return false;
        if (!s.fixed(y) || s.size(x) > 1024 || s.size(z_) > 1024) return true;
        Value centre = s.min(y);
        for (Value v = s.min(x); v <= s.max(x); v = s.after(x, v))
            if (!s.contains(z_, std::abs(v - centre)) && !s.remove(x, v)) return false;
        for (Value d = s.min(z_); d <= s.max(z_); d = s.after(z_, d))
            if (!s.contains(x, centre + d) && !s.contains(x, centre - d) && !s.remove(z_, d))
                return false;
        return true;
    }
    int z_, x_, y_;
};

Register distance("distance", [](Store& s, const Posting& p) {
    auto plain = [&](int v) { return s.narrow(v) && s.base(v) == 0; };
    if (plain(p.result) && std::ranges::all_of(p.args, plain))
        s.add<NarrowDistance>(s, p.result, p.args[0], p.args[1]);
    else s.add<Distance>(s, p.result, p.args[0], p.args[1]);
    return true;
});

}  // namespace
}  // namespace tv
