// queens SECONDS N: the n queens, one of each mirror pair.
#include "enumerate.hpp"

using namespace Gecode;

// The space keeps no variables of its own: only solutions are counted, so copies stay small.
class Queens : public Space {
public:
    explicit Queens(int n) {
        IntVarArgs q(*this, n, 0, n - 1);
        distinct(*this, q, IPL_VAL);
        distinct(*this, IntArgs::create(n, 0, 1), q, IPL_VAL);
        distinct(*this, IntArgs::create(n, 0, -1), q, IPL_VAL);

        // The middle rows constrain most, so search starts there and works outwards.
        IntVarArgs rows;
        for (int i = 0; i < n; ++i) rows << q[n / 2 + (i % 2 ? -(i + 1) / 2 : i / 2)];

        // The first queen is in the left half; if it is on the axis, the second is.
        rel(*this, rows[0], IRT_LQ, (n - 1) / 2);
        if (n % 2) rel(*this, (rows[0] == n / 2) >> (rows[1] < n / 2));

        branch(*this, rows, INT_VAR_SIZE_MIN(), INT_VALUES_MIN());
    }
    Queens(Queens& other) : Space(other) {}
    Space* copy() override { return new Queens(*this); }
};

int main(int argc, char** argv) {
    if (argc != 3) return 2;
    enumerate<Queens>(std::atof(argv[1]), std::atoi(argv[2]));
}
