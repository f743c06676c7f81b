// What to branch on: the built-in variable and value orders, and the tightest cover.
#pragma once
#include <optional>

#include "store.hpp"

namespace tv {

struct Decision {
    int x;
    Value value;
    bool positive;  // x == value, or its refutation
};

// Sets of literals of which exactly one holds. The open literals of such a cover are alternatives,
// just as a variable's values are. They only guide the choice of a literal, so a set that is not
// really a cover can cost time but not solutions. All their variables must be exact.
class Covers {
public:
    using Pairs = std::vector<std::pair<int, Value>>;

    // Each of `sets` lists literals (x, value). Each of `permutations` lists terms (x, offset) that
    // take as many different values as there are terms, and so gives one cover for each value.
    // `rivals` are the variables whose smallest domain the search would take instead.
    Covers(const Store& s, std::vector<Pairs> sets, const std::vector<Pairs>& permutations,
           std::span<const int> rivals);

    // An open literal of the cover that has the fewest, if it has fewer than `bound`, which then
    // becomes their number.
    std::optional<Decision> tightest(Store& s, Word& bound);

private:
    struct Member {
        int x;
        Value value;
        int begin, end;  // its sets, in holders_
    };
    struct Terms {
        Pairs terms;
        Value low, high;
        // The terms are all rivals. Their domains then say much the same as its covers, which
        // scatter the search, so a cover must be twice as tight as the domain to be taken.
        bool rivalled;
    };
    std::optional<Decision> tightest_set(Store& s, Word& bound);
    static std::optional<Decision> tightest_value(const Store& s, const Terms& p, Word& bound);

    std::vector<Pairs> sets_;
    std::vector<Member> members_;
    Word live_ = 0;  // the members from here on are no longer open
    std::vector<int> holders_;
    std::vector<unsigned> sizes_;
    std::vector<Terms> permutations_;
};

class alignas(cache_line) Brancher {
public:
    enum class Variables { input, smallest_domain, dom_wdeg, random };
    enum class Values { ascending, descending, random };

    Brancher(Store& s, std::vector<int> xs, Variables variables, Values values, Word seed)
        : store_(s), xs_(std::move(xs)), variables_(variables), values_(values), seed_(seed) {
        if (variables == Variables::dom_wdeg) s.weighing = true;
    }

    // From now on it takes the tightest cover, or else the smallest domain among its first `rivals`
    // variables if that is no larger. The other variables come last, in order.
    // Under the order `input`, only the first open variable competes.
    void use_covers(std::vector<Covers::Pairs> sets, const std::vector<Covers::Pairs>& permutations,
                    std::size_t rivals);

    // The next decision, or nothing if all its variables are fixed.
    std::optional<Decision> choose();
    // How many open literals the last decision's cover had, or 0 if it came from no cover.
    Word alternatives() const { return alternatives_; }

private:
    int variable(std::size_t first);
    int smallest(std::size_t first, std::size_t end) const;
    Decision tightest(std::size_t first);
    Value value(int x);
    Word draw(Word salt, Word below) const;

    Store& store_;
    std::vector<int> xs_;
    Variables variables_;
    Values values_;
    Word seed_;
    Word first_ = 0;  // the variables before it are fixed
    std::shared_ptr<Covers> covers_;
    std::size_t rivals_ = 0;
    Word alternatives_ = 0;
};

}  // namespace tv
