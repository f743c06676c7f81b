#include "walk.hpp"

#include <numeric>

namespace tv {

void Walk::start(Store& s, int prefix) {
    store_ = &s;
    budget_ = prefix == literals->positions() ? INT64_MAX : 1 << 20;
    stabiliser_order.reset();
    chain_->trim();
}

int Walk::root(int p) {
    while (orbits_[p] != p) p = orbits_[p] = orbits_[orbits_[p]];
    return p;
}

void Walk::merge_orbits(int level) {
    const int degree = chain_->degree();
    if (orbits_.empty()) {
        orbits_.resize(degree);
        std::iota(orbits_.begin(), orbits_.end(), 0);
    }
    product_.resize(degree);
    std::iota(product_.begin(), product_.end(), 0);
    for (int k = int(levels_.size()) - 2; k >= level; --k) {
        if (!levels_[k].chosen) continue;
        const int* element = chain_->element(*levels_[k].cosets, levels_[k].chosen);
        for (int& p : product_) p = element[p];
    }
    for (int p = 0; p < degree; ++p)
        if (product_[p] != p) orbits_[root(p)] = root(product_[p]);
}

bool Walk::sweep(Store& s) {
    orbits_.clear();
    stabiliser_order.times(levels_.back().group->order);
    for (int level = int(levels_.size()) - 2; level >= 0; --level) {
        const std::vector<int>& orbit = levels_[level].cosets->orbit;
        cosets_.clear();
        tried_.clear();
        candidates(level, cosets_);
        s.tick(int(cosets_.size()));
        Word ties = 1;
        for (int coset : cosets_) {
            // Every automorphism met so far fixes the points above this level, so cosets
            // that one of them links have the same verdict.
            if (!orbits_.empty()) {
                int own = root(orbit[coset]);
                if (own == root(orbit[0])) {
                    ++ties;
                    continue;
                }
                if (std::ranges::any_of(tried_, [&](int p) { return root(p) == own; })) continue;
            }
            Verdict verdict = dive(level, coset);
            if (verdict == smaller) return false;
            if (verdict == greater) {
                if (tried_.size() < 64) tried_.push_back(orbit[coset]);
                continue;
            }
            ++ties;
            merge_orbits(level);
        }
        stabiliser_order.times(ties);
    }
    return true;
}

namespace {

class LexLeader : public StabiliserCounter, public Propagator {
public:
    explicit LexLeader(std::unique_ptr<Walk> walk)
        : Propagator(costly), walk_(std::move(walk)), records_(walk_->literals->positions() + 1) {}

    bool propagate(Store& s) override {
        const Literals& l = *walk_->literals;
        int prefix = int(prefix_);
        while (prefix < l.positions() && s.fixed(l.vars[prefix])) ++prefix;
        const bool full = prefix == l.positions();
        const int target = walk_->testable(prefix);
        if (target > walk_->testable(int(prefix_)) && (full || (!s.replaying && worthwhile(target)))) {
            Record& r = records_[target];
            ++r.tests;
            if (!walk_->is_least(s, target)) {
                ++r.refutations;
                return false;
            }
        }
        if (full) return s.retire(*this);
        s.trail.set(prefix_, Word(prefix));
        s.watch(l.vars[prefix], on_fixed, *this);
        return walk_->prune(s, prefix);
    }
    const Order& stabiliser_order() override { return walk_->stabiliser_order; }

private:
    // Testing a partial assignment only prunes, so it can be skipped. At a prefix length where
    // under a quarter of the tests prune, only one in 32 is run. A node that a skipped test would
    // have pruned fails a later test instead.
    bool worthwhile(int target) {
        Record& r = records_[target];
        if (r.tests == 4096) r.tests /= 2, r.refutations /= 2;
        return r.tests < 64 || r.refutations * 4 >= r.tests || ++r.skipped % 32 == 0;
    }
    struct Record {
        Word tests = 0, refutations = 0, skipped = 0;
    };
    std::unique_ptr<Walk> walk_;
    std::vector<Record> records_;
    Word prefix_ = 0;
};

}  // namespace

StabiliserCounter& post_lex_leader(Store& s, std::unique_ptr<Walk> walk) {
    return s.add<LexLeader>(std::move(walk));
}

}  // namespace tv
