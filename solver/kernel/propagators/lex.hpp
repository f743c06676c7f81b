// xs <= ys in lexicographic order.
#pragma once
#include "../store.hpp"

namespace tv {

class Lex : public Propagator {
public:
    using Pairs = std::vector<std::pair<int, int>>;

    // A sleeping constraint watches only its first undecided pair, which is cheap when there are
    // hundreds of them. *ties, if given, goes up by one when xs turns out equal to ys.
    Lex(Store& s, Pairs pairs, bool sleeper, Word* ties = nullptr);
    bool propagate(Store& s) override;

private:
    bool must_be_strict(const Store& s, std::size_t i) const;

    Pairs pairs_;
    Word first_ = 0;  // the pairs before it are equal
    Word watched_ = all_bits;
    bool sleeper_;
    Word* ties_;
};

}  // namespace tv
