// A depth-first search that drops most nodes, and gives those it keeps their weight. The nodes that
// first branch on one variable form a stratum, as in Chen, "Heuristic sampling: a method for
// predicting the performance of tree searching programs". A node's chance is its share of the
// weight that its stratum has had so far, so one pass is enough.
#include "sampling.hpp"

#include <random>

namespace tv {

Estimate estimate_work(Store& s, const std::vector<int>& xs, bool descending, double breadth, std::int64_t most,
                       bool one) {
    struct Fork {
        std::size_t stratum;
        Value value;
        double weight;
    };
    std::vector<Fork> forks;
    std::vector<double> seen(xs.size());
    std::mt19937_64 random;
    const std::int64_t began = s.effort();
    std::int64_t counted = began, nodes = 1;
    std::size_t stratum = 0;
    double weight = 1, total = 0;
    for (bool alive = s.propagate(); s.effort() - began <= most; ++nodes) {
        s.tick();
        total += weight * double(s.effort() - counted);
        counted = s.effort();
        if (alive && s.fixed(xs[stratum])) {
            while (stratum < xs.size() && s.fixed(xs[stratum])) ++stratum;
            if (one && stratum == xs.size()) return {total, nodes, false, true};
            if ((alive = stratum < xs.size())) {
                const double chance = std::min(1.0, breadth * weight / (seen[stratum] += weight));
                alive = double(random() >> 11) * 0x1p-53 < chance;
                weight /= chance;
            }
        }
        if (alive) {
            const int x = xs[stratum];
            forks.push_back({stratum, descending ? s.max(x) : s.min(x), weight});
            s.save();
            alive = s.assign(x, forks.back().value) && s.propagate();
        } else if (!forks.empty()) {
            const Fork fork = forks.back();
            forks.pop_back();
            s.restore();
            stratum = fork.stratum;
            weight = fork.weight;
            alive = s.remove(xs[stratum], fork.value) && s.propagate();
        } else {
            return {total, nodes, true, false};
        }
    }
    return {total, nodes, false, false};
}

}  // namespace tv
