// graceful SECONDS N TUNED: graceful labellings of Kn x P2, up to the graph's automorphisms.
// The complement of the labels is not broken, so each class is found twice.
#include "enumerate.hpp"

using namespace Gecode;

class Graceful : public Space {
public:
    Graceful(int n, bool tuned) {
        const int edges = n * n;
        IntVarArgs x(*this, 2 * n, 0, edges), length;
        const auto join = [&](int u, int v, bool known_to_rise) {
            IntVar d(*this, 1, edges);
            if (tuned && known_to_rise) {
                linear(*this, IntArgs{1, -1, -1}, IntVarArgs{x[v], x[u], d}, IRT_EQ, 0, IPL_BND);
            } else {
                rel(*this, d == abs(x[u] - x[v]), IPL_BND);
            }
            length << d;
        };
        for (int i = 0; i < n; ++i) {
            for (int j = 0; j < i; ++j) {
                join(j, i, true);
                join(n + j, n + i, false);
            }
            join(i, n + i, i == 0);
        }
        distinct(*this, x);

        // Puget's constraints: the first clique rises, and holds the least label.
        for (int i = 1; i < n; ++i) rel(*this, x[i - 1], IRT_LE, x[i]);
        for (int i = 0; i < n; ++i) rel(*this, x[0], IRT_LE, x[n + i]);

        if (tuned) {
            // The longest edge must join the labels 0 and `edges`.
            rel(*this, x[0], IRT_EQ, 0);
            rel(*this, x[n - 1] == edges || x[n] == edges);
            // Long edges have the fewest places to go, so decide first which edges they are.
            IntVarArgs edge_of_length(*this, edges, 0, edges - 1), longest_first;
            channel(*this, length, 1, edge_of_length, 0, IPL_DOM);
            for (int d = edges - 1; d >= 0; --d) longest_first << edge_of_length[d];
            branch(*this, longest_first, INT_VAR_NONE(), INT_VAL_MIN());
            branch(*this, x, INT_VAR_SIZE_MIN(), INT_VAL_MIN());
        } else {
            distinct(*this, length);
            branch(*this, x, INT_VAR_NONE(), INT_VAL_MIN());
        }
    }
    Graceful(Graceful& other) : Space(other) {}
    Space* copy() override { return new Graceful(*this); }
};

int main(int argc, char** argv) {
    if (argc != 4) return 2;
    enumerate<Graceful>(std::atof(argv[1]), std::atoi(argv[2]), std::atoi(argv[3]) != 0);
}
