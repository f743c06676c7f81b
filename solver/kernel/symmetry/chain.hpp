// GAP's stabiliser chains, as tables. Nothing here computes a stabiliser: a missing one is asked for.
#pragma once
#include <deque>

#include "literals.hpp"

namespace tv {

struct Subgroup;

// The cosets of a point's stabiliser: for each q in the orbit, an element taking the point to q.
struct Transversal {
    Subgroup* stabiliser;
    std::vector<int> orbit;  // the point comes first
    std::vector<int> others;  // the indices of the rest of the orbit, by increasing point
    struct Edge {
        int parent, generator;  // generator takes orbit[parent] to this point
    };
    std::vector<Edge> tree;
    std::vector<Permutation> elements;   // multiplied out on first use
};

struct Subgroup {
    std::vector<int> least;  // of each point's orbit
    std::vector<int> next;   // each orbit as an increasing list, ended by -1
    Order order;
    bool trivial = true;
    std::unordered_map<int, Transversal> transversals;

    bool moves(int p) const { return least[p] != p || next[p] >= 0; }
};

class Chain {
public:
    // Must add the transversal of a point in a subgroup, by the calls below.
    std::function<void(int subgroup, int point)> ask;

    // Subgroups are numbered as they are added; the first is the whole group.
    void add_subgroup(std::vector<int> least, const std::vector<Word>& order);
    void add_generator(Permutation g) { generators_.push_back(std::move(g)); }
    void add_transversal(int subgroup, int stabiliser, std::vector<int> orbit,
                         const std::vector<int>& parents, const std::vector<int>& generators);

    Subgroup& whole() { return subgroups_.front(); }
    int degree() { return int(whole().least.size()); }
    Transversal& transversal(Subgroup& group, int point);
    const int* element(Transversal& t, int k) {
        return t.elements[k].empty() ? multiply_out(t, k) : t.elements[k].data();
    }
    // Bounds the memory of multiplied-out elements. Pointers to them die here.
    void trim();

private:
    const int* multiply_out(Transversal& t, int k);

    std::deque<Subgroup> subgroups_;
    std::unordered_map<const Subgroup*, int> numbers_;
    std::vector<Permutation> generators_;
    std::size_t entries_ = 0;
};

}  // namespace tv
