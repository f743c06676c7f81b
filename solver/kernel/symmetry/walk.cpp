#include "walk.hpp"

#include <numeric>

namespace tv {

void Walk::start(Store& s) {
    store_ = &s;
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

}  // namespace tv
