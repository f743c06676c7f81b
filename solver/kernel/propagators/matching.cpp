// Domain consistency for all-different on a span of 64 values, after Régin, "A filtering algorithm
// for constraints of difference in CSPs". It goes beside all_different, which removes fixed values.
// data holds the same offsets, or nothing if they are all 0.
#include "registry.hpp"

namespace tv {
namespace {

class Matching : public Propagator {
public:
    Matching(Store& s, std::vector<int> xs, std::vector<int> shifts)
        : Propagator(costly), xs_(std::move(xs)), shifts_(std::move(shifts)), match_(xs_.size(), 0) {
        for (int x : xs_) s.subscribe(x, on_domain, *this);
    }

    bool propagate(Store& s) override {
        const Word open = read_domains(s);
        // The last matching needs only mending, even after a backtrack.
        Word unmatched = 0;
        taken_ = 0;
        for (Word rest = open; rest; rest &= rest - 1) {
            const int i = lowest(rest);
            if (domains_[i] & ~taken_ & bit(match_[i])) give(i, match_[i]);
            else unmatched |= bit(i);
        }
        for (; unmatched; unmatched &= unmatched - 1)
            if (Word seen = 0; !augment(lowest(unmatched), seen)) return false;

        // A value can change hands if its owner can move on, to a free value or round a cycle.
        Word stuck = taken_ & ~reaching(~taken_, taken_);
        if (stuck && !confine_owners(s, taken_ & ~stuck, ~stuck)) return false;
        while (stuck) {
            Word forward = stuck & -stuck;
            for (Word done = 0; done != forward;) {
                int v = lowest(forward & ~done);
                done |= bit(v);
                forward |= domains_[owner_[v]] & stuck;
            }
            Word component = reaching(stuck & -stuck, forward);
            if (!confine_owners(s, component, component)) return false;
            stuck &= ~component;
        }
        return true;
    }

private:
    // Returns the open variables, or none if their domains are too large for anything to be pruned:
    // that takes k of them, and not all, with only k values between them.
    TV_COUNTS_BITS Word read_domains(const Store& s) {
        std::uint8_t with_size[65] = {};
        Word open = 0, once = 0, twice = 0;
        for (int i = 0; i < int(xs_.size()); ++i) {
            const Word own = domains_[i] = std::rotl(s.bits(xs_[i]), shifts_[i]);
            const Word values = single(own) ? 0 : own;
            ++with_size[std::popcount(values)];
            open |= Word(values != 0) << i;
            twice |= once & values;
            once |= values;
        }
        // With no value to spare, all but one are such a set only if some value has one taker.
        const int n = std::popcount(open), largest = n - 1 - (std::popcount(once) == n && once == twice);
        for (int k = 2, small = 0; k <= largest; ++k)
            if ((small += with_size[k]) >= k) return open;
        return 0;
    }
    bool confine_owners(Store& s, Word values, Word allowed) {
        for (; values; values &= values - 1)
            if (int i = owner_[lowest(values)]; !s.keep(xs_[i], std::rotr(allowed, shifts_[i]))) return false;
        return true;
    }
    void give(int i, int v) {
        match_[i] = v;
        owner_[v] = i;
        taken_ |= bit(v);
    }
    bool augment(int i, Word& seen) {
        if (Word free = domains_[i] & ~taken_) return give(i, lowest(free)), true;
        while (Word rest = domains_[i] & ~seen) {
            int v = lowest(rest);
            seen |= bit(v);
            if (augment(owner_[v], seen)) return give(i, v), true;
        }
        return false;
    }
    // The goal, and the values among `within` whose owners can move towards it.
    Word reaching(Word goal, Word within) const {
        for (Word before = 0; before != goal;) {
            before = goal;
            for (Word rest = within & ~goal; rest; rest &= rest - 1)
                goal |= domains_[owner_[lowest(rest)]] & goal ? rest & -rest : 0;
        }
        return goal;
    }

    std::vector<int> xs_, shifts_, match_;
    Word domains_[64] = {}, taken_ = 0;
    int owner_[64] = {};
};

// It only prunes more than all_different does, so it is skipped where it does not apply.
Register matching("matching", [](Store& s, const Posting& p) {
    auto offset = [&](std::size_t i) { return p.data.empty() ? 0 : p.data[i]; };
    if (p.args.empty() || p.args.size() > 64) return true;
    Value low = INT64_MAX, high = INT64_MIN;
    for (std::size_t i = 0; i < p.args.size(); ++i) {
        if (!s.narrow(p.args[i])) return true;
        low = std::min(low, s.min(p.args[i]) + offset(i));
        high = std::max(high, s.max(p.args[i]) + offset(i));
    }
    if (high - low >= 64) return true;
    std::vector<int> shifts;
    for (std::size_t i = 0; i < p.args.size(); ++i) shifts.push_back(int(s.base(p.args[i]) + offset(i) - low));
    s.add<Matching>(s, p.args, std::move(shifts));
    return true;
});

}  // namespace
}  // namespace tv
