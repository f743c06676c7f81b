// bibd SECONDS V K LAMBDA: incidence matrices with rows and columns in lexicographic order.
#include "enumerate.hpp"

using namespace Gecode;

class Design : public Space {
public:
    Design(int v, int k, int lambda) {
        const int r = lambda * (v - 1) / (k - 1), b = v * r / k;
        BoolVarArgs cells(*this, v * b, 0, 1);
        Matrix<BoolVarArgs> m(cells, b, v);
        for (int i = 0; i < v; ++i) linear(*this, m.row(i), IRT_EQ, r);
        for (int c = 0; c < b; ++c) linear(*this, m.col(c), IRT_EQ, k);
        for (int i = 0; i < v; ++i) {
            for (int j = 0; j < i; ++j) {
                BoolVarArgs both(*this, b, 0, 1);
                for (int c = 0; c < b; ++c) rel(*this, m(c, i), BOT_AND, m(c, j), both[c]);
                linear(*this, both, IRT_EQ, lambda);
            }
        }
        // Blocks may repeat, but two points never lie in just the same blocks.
        for (int i = 1; i < v; ++i) rel(*this, m.row(i - 1), IRT_GR, m.row(i));
        for (int c = 1; c < b; ++c) rel(*this, m.col(c - 1), IRT_GQ, m.col(c));

        // Row by row. Going by columns is far slower, and the implied constraints on where
        // two rows differ cost more than they prune.
        branch(*this, cells, BOOL_VAR_NONE(), BOOL_VAL_MIN());
    }
    Design(Design& other) : Space(other) {}
    Space* copy() override { return new Design(*this); }
};

int main(int argc, char** argv) {
    if (argc != 5) return 2;
    enumerate<Design>(std::atof(argv[1]), std::atoi(argv[2]), std::atoi(argv[3]),
                      std::atoi(argv[4]));
}
