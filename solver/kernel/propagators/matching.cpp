// Domain consistency for all-different on values in 0..63, after Régin, "A filtering algorithm for
// constraints of difference in CSPs". It goes beside all_different, which removes fixed values.
#include "registry.hpp"

namespace tv {
namespace {

class Matching : public Propagator {
public:
    Matching(Store& s, std::vector<int> xs) : Propagator(costly), xs_(std::move(xs)), match_(xs_.size(), 0) {
        for (int x : xs_) s.subscribe(x, on_domain, *this);
    }

    bool propagate(Store& s) override {
        // The last matching needs only mending, even after a backtrack.
        Word unmatched = 0;
        taken_ = 0;
        for (int i = 0; i < int(xs_.size()); ++i) {
            domains_[i] = s.bits(xs_[i]);
            if (single(domains_[i])) continue;
            if (domains_[i] & ~taken_ & bit(match_[i])) give(i, match_[i]);
            else unmatched |= bit(i);
        }
        for (; unmatched; unmatched &= unmatched - 1)
            if (Word seen = 0; !augment(lowest(unmatched), seen)) return false;

        // A value can change hands if its owner can move on, to a free value or round a cycle.
        Word stuck = taken_ & ~reaching(~taken_, taken_);
        for (Word rest = taken_ & ~stuck; rest; rest &= rest - 1) s.keep(xs_[owner_[lowest(rest)]], ~stuck);
        while (stuck) {
            Word forward = stuck & -stuck;
            for (Word done = 0; done != forward;) {
                int v = lowest(forward & ~done);
                done |= bit(v);
                forward |= domains_[owner_[v]] & stuck;
            }
            Word component = reaching(stuck & -stuck, forward);
            for (Word rest = component; rest; rest &= rest - 1) s.keep(xs_[owner_[lowest(rest)]], component);
            stuck &= ~component;
        }
        return true;
    }

private:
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

    std::vector<int> xs_, match_;
    Word domains_[64] = {}, taken_ = 0;
    int owner_[64] = {};
};

// It only prunes more than all_different does, so it is skipped where it does not apply.
Register matching("matching", [](Store& s, const Posting& p) {
    auto plain = [&](int x) { return s.narrow(x) && s.base(x) == 0; };
    if (p.args.size() <= 64 && std::ranges::all_of(p.args, plain)) s.add<Matching>(s, p.args);
    return true;
});

}  // namespace
}  // namespace tv
