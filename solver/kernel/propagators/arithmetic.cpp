// Products, and Python's floor division and remainder. Dividing by 0 gives 0: the model
// guards against it with a constraint of its own.
#include "registry.hpp"

namespace tv {
namespace {

// z = Op::apply(x, y). It prunes bounds while the domains are large, and tries every pair of values
// once they are small.
template <class Op>
class Binary : public Propagator {
public:
    Binary(Store& s, const Posting& p) : z_(p.result), x_(p.args[0]), y_(p.args[1]) {
        for (int v : {z_, x_, y_}) s.subscribe(v, on_domain, *this);
    }
    bool propagate(Store& s) override {
        if (!Op::bounds(s, z_, x_, y_)) return false;
        if (s.size(x_) > 256 || s.size(y_) > 256 || s.size(x_) * s.size(y_) > 256) return true;
        for (auto& values : supported_) values.clear();
        for (Value x = s.min(x_); x <= s.max(x_); x = s.after(x_, x))
            for (Value y = s.min(y_); y <= s.max(y_); y = s.after(y_, y)) {
                Value z = Op::apply(x, y);
                if ((x_ == y_ && x != y) || !s.contains(z_, z)) continue;
                supported_[0].push_back(z);
                supported_[1].push_back(x);
                supported_[2].push_back(y);
            }
        int k = 0;
        for (int v : {z_, x_, y_}) {
            auto& values = supported_[k++];
            if (!s.narrow(v)) std::ranges::sort(values);
            if (!s.keep_values(v, values)) return false;
        }
        return true;
    }

private:
    int z_, x_, y_;
    std::vector<Value> supported_[3];
};

struct Hull {
    Value low = INT64_MAX / 2, high = INT64_MIN / 2;
    void add(Value v) { low = std::min(low, v), high = std::max(high, v); }
    bool confine(Store& s, int x) const { return s.between(x, low, high); }
    Hull times(Hull other) const {
        Hull hull;
        for (Value u : {low, high})
            for (Value v : {other.low, other.high}) hull.add(u * v);
        return hull;
    }
};

Hull hull_of(const Store& s, int x) { return {s.min(x), s.max(x)}; }

// Quotients are extreme where the divisor is at a bound or next to zero.
template <class F>
void for_extreme_divisors(Hull y, F f) {
    for (Value d : {y.low, y.high, Value{-1}, Value{1}})
        if (d != 0 && d >= y.low && d <= y.high) f(d);
}

// x * y = z, for some y in the hull other than 0.
bool confine_factor(Store& s, int z, int x, Hull y) {
    Hull up, down;
    for_extreme_divisors(y, [&](Value d) {
        for (Value v : {s.min(z), s.max(z)}) up.add(ceil_div(v, d)), down.add(floor_div(v, d));
    });
    return s.between(x, up.low, down.high);
}

struct Product {
    static Value apply(Value x, Value y) { return x * y; }
    static bool factor(Store& s, int z, int x, int y) {
        if (!s.contains(z, 0) && !s.remove(y, 0)) return false;
        return (s.contains(z, 0) && s.contains(y, 0)) || confine_factor(s, z, x, hull_of(s, y));
    }
    static bool bounds(Store& s, int z, int x, int y) {
        return hull_of(s, x).times(hull_of(s, y)).confine(s, z) && factor(s, z, x, y) && factor(s, z, y, x);
    }
};

// Any number of factors, on bounds. It treats them all alike, which detection relies on.
class LongProduct : public Propagator {
public:
    LongProduct(Store& s, const Posting& p)
        : Propagator(linear_time), z_(p.result), xs_(p.args), later_(xs_.size() + 1, {1, 1}) {
        s.subscribe(z_, on_domain, *this);
        for (int x : xs_) s.subscribe(x, on_bounds, *this);
    }
    bool propagate(Store& s) override {
        s.tick(int(xs_.size()));
        for (std::size_t i = xs_.size(); i--;) later_[i] = later_[i + 1].times(hull_of(s, xs_[i]));
        if (!later_[0].confine(s, z_)) return false;
        Hull earlier{1, 1};
        for (std::size_t i = 0; i < xs_.size(); ++i) {
            const Hull others = earlier.times(later_[i + 1]);
            const bool zero = s.contains(z_, 0);
            if (!zero && !s.remove(xs_[i], 0)) return false;
            if (!(zero && others.low <= 0 && others.high >= 0) && !confine_factor(s, z_, xs_[i], others))
                return false;
            earlier = earlier.times(hull_of(s, xs_[i]));
        }
        return true;
    }

private:
    int z_;
    std::vector<int> xs_;
    std::vector<Hull> later_;  // of the product of the factors from each one on
};

struct Quotient {
    static Value apply(Value x, Value y) { return y ? floor_div(x, y) : 0; }
    static bool bounds(Store& s, int z, int x, int y) {
        Hull hull;
        if (s.contains(y, 0)) hull.add(0);
        for_extreme_divisors(hull_of(s, y), [&](Value d) {
            hull.add(floor_div(s.min(x), d));
            hull.add(floor_div(s.max(x), d));
        });
        if (!hull.confine(s, z)) return false;
        Value d = s.min(y);
        if (!s.fixed(y) || d == 0) return true;
        if (d > 0) return s.between(x, s.min(z) * d, s.max(z) * d + d - 1);
        return s.between(x, s.max(z) * d + d + 1, s.min(z) * d);
    }
};

struct Remainder {
    static Value apply(Value x, Value y) { return y ? x - floor_div(x, y) * y : 0; }
    static bool bounds(Store& s, int z, int x, int y) {
        if (!s.between(z, std::min<Value>(s.min(y) + 1, 0), std::max<Value>(s.max(y) - 1, 0)))
            return false;
        Value d = s.min(y);
        if (!s.fixed(y) || d == 0) return true;
        // Move each bound of x to the nearest value whose remainder is within z's bounds.
        Value period = std::abs(d), first = apply(s.min(x), d), last = apply(s.max(x), d);
        Value up = first > s.max(z) ? period + s.min(z) - first : std::max<Value>(s.min(z) - first, 0);
        Value down = last < s.min(z) ? period + last - s.max(z) : std::max<Value>(last - s.max(z), 0);
        if (!s.between(x, s.min(x) + up, s.max(x) - down)) return false;
        if (floor_div(s.min(x), d) != floor_div(s.max(x), d)) return true;
        return s.between(z, apply(s.min(x), d), apply(s.max(x), d));
    }
};

template <class Op>
bool post(Store& s, const Posting& p) {
    s.add<Binary<Op>>(s, p);
    return true;
}

Register product("product", [](Store& s, const Posting& p) {
    if (p.args.size() == 2) return post<Product>(s, p);
    s.add<LongProduct>(s, p);
    return true;
});
Register quotient("div", post<Quotient>);
Register remainder("mod", post<Remainder>);

}  // namespace
}  // namespace tv
