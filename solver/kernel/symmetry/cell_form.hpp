// What the cell walk knows of a group: its points, and the literals as tuples of them.
#pragma once
#include "lex_leader.hpp"

namespace tv {

// A sort is a set of points that can be permuted in every way. A sort with a parent moves with that
// point. Points are numbered sort by sort, and a point's place is its number within its sort.
//
// A variable is named by a line, which is a tuple of points, and by one more point, its axis point.
// A value is a plain label, or a point of the position's value sort. A position is one variable, or
// some consecutive Booleans of which exactly one is true. Its options are its values, best first.
//
// The source is held as a table of sets of places, each `words` long. A line has one set for each
// label, plain labels first: the axis points that have it. If some values are points, it then has
// one set for each axis point: its value.
struct CellForm {
    struct Position {
        int root;               // where its array starts in `trie`
        std::vector<int> line;  // parents come before their children
        int axis;
        int plain;       // how many plain labels its array has
        int value_sort;  // or -1
        bool implied;    // in every solution, an earlier position's value determines its own
    };
    // An element outside the forest's group. `points` has -1 where it does not act on them.
    struct Coset {
        Permutation literals, points;
    };

    std::vector<int> sizes, parents;  // by sort; a root's parent is -1
    std::vector<Position> positions;
    std::vector<int> first;    // by position: its first option
    std::vector<int> labels;   // by option, as in its position's line
    std::vector<int> options;  // by literal; -1 for a Boolean's 0 that is no option
    // A node plus a point's place gives the next node. A whole line gives its start in the table.
    std::vector<int> trie;
    // Literal p sets the bits of the table that are listed from first_bits[p] to first_bits[p + 1].
    std::vector<int> first_bits, bits;
    int words, table_size;
    std::vector<Coset> cosets;
    int idle;  // 2^idle permutations of the points move no literal
};

std::unique_ptr<LeastTest> cell_walk(std::shared_ptr<const Literals>, CellForm);

}  // namespace tv
