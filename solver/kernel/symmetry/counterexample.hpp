// Tests whether permutations take solutions to solutions, on a store that breaks no symmetry.
#pragma once
#include "../completion.hpp"
#include "literals.hpp"

namespace tv {

class CounterexampleFinder {
public:
    // A row gives the values of `variables`. The first of them are the literals' positions.
    CounterexampleFinder(Store& s, Completion& completion, std::shared_ptr<const Literals> literals,
                         std::vector<int> variables, std::vector<Permutation> permutations)
        : store_(s), completion_(completion), literals_(std::move(literals)),
          variables_(std::move(variables)), permutations_(std::move(permutations)) {}

    std::size_t width() const { return variables_.size(); }

    // The first permutation whose image of this solution is no solution or has another cost, or -1.
    int counterexample(const Value* row) {
        const bool costed = completion_.objective() >= 0;
        if (costed) solves(row, nullptr);
        const Value cost = completion_.cost();
        for (std::size_t k = 0; k < permutations_.size(); ++k)
            if (!solves(row, &permutations_[k]) || (costed && completion_.cost() != cost)) return int(k);
        return -1;
    }

private:
    bool solves(const Value* row, const Permutation* g) {
        const Literals& l = *literals_;
        Store& s = store_;
        s.save();
        s.tick(int(width()));
        bool fits = true;
        for (int i = 0; fits && i < int(width()); ++i) {
            if (g && i < l.positions()) {
                // Two values for one position fail here, so a fit leaves none without a value.
                int p = (*g)[l.find(i, row[i])];
                fits = s.assign(l.variable(p), l.values[p]);
            } else {
                fits = s.assign(variables_[i], row[i]);
            }
        }
        fits = fits && s.propagate() && completion_.complete(false);
        s.restore();
        return fits;
    }

    Store& store_;
    Completion& completion_;
    std::shared_ptr<const Literals> literals_;
    std::vector<int> variables_;
    std::vector<Permutation> permutations_;
};

}  // namespace tv
