// The lex-least test: a depth-first walk down a stabiliser chain, looking for a smaller image.
//
// The target is the longest prefix of the variables that is fully assigned. The source is every
// assigned literal. The walk looks for an element that takes the source to something smaller than
// the target. Each level chooses a coset, all of whose elements agree on the positions up to the
// next level. A coset is dropped at the first position where its image is greater or unknown.
#pragma once
#include "chain.hpp"

namespace tv {

class Walk {
public:
    Walk(std::shared_ptr<const Literals> literals, std::shared_ptr<Chain> chain)
        : literals(std::move(literals)), chain_(std::move(chain)) {}
    virtual ~Walk() = default;

    // The longest prefix, up to this one, that the walk can test.
    virtual int testable(int prefix) const { return prefix; }
    // Cheap pruning of the variable that follows the prefix.
    virtual bool prune(Store&, int /*prefix*/) { return true; }
    // False if some image is smaller. On a full assignment it also sets stabiliser_order.
    virtual bool is_least(Store& s, int prefix) = 0;

    const std::shared_ptr<const Literals> literals;
    Order stabiliser_order;

protected:
    enum Verdict { greater, tie, smaller };
    struct Level {
        Subgroup* group;
        Transversal* cosets;  // none at the last level
        int position;         // what is compared before this level branches
        int chosen;           // the coset being tried, as an index into the orbit
    };

    // The identity takes the first coset at every level. This searches each other coset of each
    // level, deepest level first, and is false if one gives a smaller image. The numbers of ties at
    // the levels multiply to the order of the stabiliser.
    bool sweep(Store& s);
    // Appends the cosets of this level, on the identity's path, that may tie.
    virtual void candidates(int level, std::vector<int>& cosets) = 0;
    // Searches one of them; a tie leaves its path in the levels' `chosen`.
    virtual Verdict dive(int level, int coset) = 0;

    void start(Store& s, int prefix);
    // Whether the test has used up its budget. A test of a partial assignment may give up, since
    // that only prunes less. The test of a solution never does.
    bool exhausted() {
        store_->tick();
        return --budget_ < 0;
    }

    std::shared_ptr<Chain> chain_;
    std::vector<Level> levels_;

private:
    void merge_orbits(int level);
    int root(int p);

    Store* store_ = nullptr;
    std::int64_t budget_ = 0;
    std::vector<int> orbits_, cosets_, product_;  // orbits_: of the automorphisms met so far
    std::vector<int> tried_;
};

// The chain acts on the variables' positions.
std::unique_ptr<Walk> variable_walk(std::shared_ptr<const Literals>, std::shared_ptr<Chain>, bool vectors);
// The chain acts on the literals.
std::unique_ptr<Walk> literal_walk(std::shared_ptr<const Literals>, std::shared_ptr<Chain>);

// The positions form rows, and the rows of a family share interchangeable columns. The chain acts
// on the pairs (row, value). Each of `cosets` is one more permutation of the literals to start from.
struct Blocks {
    std::vector<int> widths, families;  // by row
    std::vector<Permutation> cosets;
};
std::unique_ptr<Walk> block_walk(std::shared_ptr<const Literals>, std::shared_ptr<Chain>, Blocks);

// Propagates a walk's test, and so breaks the whole group.
StabiliserCounter& post_lex_leader(Store& s, std::unique_ptr<Walk> walk);

}  // namespace tv
