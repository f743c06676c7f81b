// The built-in variable and value orders.
#pragma once
#include <optional>

#include "store.hpp"

namespace tv {

struct Decision {
    int x;
    Value value;
    bool positive;  // x == value, or its refutation
};

class Brancher {
public:
    enum class Variables { input, smallest_domain, dom_wdeg, random };
    enum class Values { ascending, descending, random };

    Brancher(Store& s, std::vector<int> xs, Variables variables, Values values, Word seed)
        : store_(s), xs_(std::move(xs)), variables_(variables), values_(values), seed_(seed) {
        if (variables == Variables::dom_wdeg) s.weighing = true;
    }

    // The next decision, or nothing if all its variables are fixed.
    std::optional<Decision> choose();

private:
    int variable(std::size_t first);
    Value value(int x);
    Word draw(Word salt, Word below) const;

    Store& store_;
    std::vector<int> xs_;
    Variables variables_;
    Values values_;
    Word seed_;
    Word first_ = 0;  // the variables before it are fixed
};

}  // namespace tv
