// A GE-tree for a group that moves no variable, from tables: refuting a value refutes its orbit
// under the stabiliser of the decisions. It works under any branching order.
#pragma once
#include "chain.hpp"

namespace tv {

class alignas(cache_line) ValueTree : public StabiliserCounter {
public:
    // The chain acts on points; position i's literals are the points from first_points[i] on.
    ValueTree(const Store& s, std::shared_ptr<const Literals> literals, std::shared_ptr<Chain> chain,
              std::vector<int> first_points)
        : literals_(std::move(literals)), chain_(std::move(chain)), first_points_(std::move(first_points)),
          positions_(s.variables(), -1), group_(reinterpret_cast<Word>(&chain_->whole())) {
        for (int i = 0; i < literals_->positions(); ++i) positions_[literals_->vars[i]] = i;
    }

    void decide(Store& s, int x, Value v) {
        const int i = positions_[x];
        if (i < 0 || group().trivial) return;
        const int p = literals_->find(i, v) + shift(i);
        if (group().moves(p))
            s.trail.set(group_, reinterpret_cast<Word>(chain_->transversal(group(), p).stabiliser));
    }
    bool refute(Store& s, int x, Value v) {
        const int i = positions_[x];
        if (i < 0 || group().trivial) return true;
        for (int p = group().least[literals_->find(i, v) + shift(i)]; p >= 0; p = group().next[p])
            if (!literals_->remove(s, p - shift(i))) return false;
        return true;
    }
    // A symmetry that fixes the decisions fixes the one solution that they leave.
    const Order& stabiliser_order() override { return group().order; }

private:
    Subgroup& group() const { return *reinterpret_cast<Subgroup*>(group_); }
    int shift(int i) const { return first_points_[i] - literals_->first[i]; }

    std::shared_ptr<const Literals> literals_;
    std::shared_ptr<Chain> chain_;
    std::vector<int> first_points_, positions_;
    Word group_;
};

}  // namespace tv
