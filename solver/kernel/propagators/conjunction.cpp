// result <=> every Boolean arg equals its entry in data. With result 0 this is a clause.
#include "registry.hpp"

namespace tv {
namespace {

struct Literal {
    int x;
    Word mask;  // the domain of x when the literal is true
    bool is_true(const Store& s) const { return s.bits(x) == mask; }
    bool is_false(const Store& s) const { return !(s.bits(x) & mask); }
    bool set(Store& s, bool truth) const { return s.keep(x, truth ? mask : ~mask); }
};

// Two literals need no counter. Products of Booleans come here by the thousand.
class Both : public Propagator {
public:
    Both(Store& s, int result, Literal a, Literal b) : result_{result, 2}, a_(a), b_(b) {
        for (int x : {a.x, b.x, result}) s.subscribe(x, on_fixed, *this, 0);
    }
    bool advise(Store& s, int) override { return propagate(s); }
    bool propagate(Store& s) override {
        if (a_.is_false(s) || b_.is_false(s)) return result_.set(s, false);
        if (result_.is_true(s)) return a_.set(s, true) && b_.set(s, true);
        if (a_.is_true(s) && b_.is_true(s)) return result_.set(s, true);
        if (!result_.is_false(s)) return true;
        return a_.is_true(s) ? b_.set(s, false) : !b_.is_true(s) || a_.set(s, false);
    }

private:
    Literal result_, a_, b_;
};

class Conjunction : public Propagator {
public:
    Conjunction(Store& s, int result, std::vector<Literal> literals)
        : result_{result, 2}, literals_(std::move(literals)), open_(literals_.size()) {
        for (int i = 0; i < int(open_); ++i) s.subscribe(literals_[i].x, on_fixed, *this, i);
        s.subscribe(result, on_fixed, *this);
    }
    bool advise(Store& s, int i) override {
        if (literals_[i].is_false(s)) return result_.set(s, false) && s.retire(*this);
        s.trail.set(open_, open_ - 1);
        if (open_ <= 1) s.schedule(*this);
        return true;
    }
    bool propagate(Store& s) override {
        if (open_ == 0) return result_.set(s, true);
        if (result_.is_true(s)) {
            for (const Literal& l : literals_)
                if (!l.set(s, true)) return false;
            return s.retire(*this);
        }
        if (open_ > 1 || !result_.is_false(s)) return true;
        auto last = std::ranges::find_if(literals_, [&](const Literal& l) { return !l.is_true(s); });
        return last->set(s, false) && s.retire(*this);
    }

private:
    Literal result_;
    std::vector<Literal> literals_;
    Word open_;
};

Register conjunction("and", [](Store& s, const Posting& p) {
    if (s.max(p.result) == 0 && s.can_add_clause(p.args)) {
        std::vector<int> clause;
        for (std::size_t i = 0; i < p.args.size(); ++i) clause.push_back(2 * p.args[i] + !p.data[i]);
        return s.add_clause(std::move(clause));
    }
    std::vector<Literal> literals;
    for (std::size_t i = 0; i < p.args.size(); ++i) {
        Literal l{p.args[i], shifted(1, p.data[i] - s.base(p.args[i]))};
        if (l.is_false(s)) return s.assign(p.result, 0);
        if (!l.is_true(s)) literals.push_back(l);
    }
    if (literals.size() == 2) s.add<Both>(s, p.result, literals[0], literals[1]);
    else s.add<Conjunction>(s, p.result, std::move(literals));
    return true;
});

}  // namespace
}  // namespace tv
