// The lex-least test: a depth-first walk down a stabiliser chain, looking for a smaller image.
//
// Each level chooses a coset, all of whose elements agree on the positions up to the next level. A
// coset is dropped at the first position where its image is greater or unknown.
#pragma once
#include "chain.hpp"
#include "lex_leader.hpp"

namespace tv {

class Walk : public LeastTest {
public:
    Walk(std::shared_ptr<const Literals> literals, std::shared_ptr<Chain> chain)
        : LeastTest(std::move(literals)), chain_(std::move(chain)) {}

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

    void start(Store& s);
    bool exhausted() {
        store_->tick();
        return --budget < 0;
    }

    std::shared_ptr<Chain> chain_;
    std::vector<Level> levels_;

private:
    void merge_orbits(int level);
    int root(int p);

    Store* store_ = nullptr;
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

}  // namespace tv
