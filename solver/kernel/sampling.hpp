// Estimates the work of a whole search from a sample of its tree.
#pragma once
#include "store.hpp"

namespace tv {

struct Estimate {
    double ticks;        // of the whole search; if the sample is unfinished, of the part that it saw
    std::int64_t nodes;  // of the sample
    bool finished;
    bool solved;  // it ended at a solution
};

// It branches on `xs` in order. `breadth` is about how many nodes it follows for each of them.
// It stops after `most` ticks, and with `one` at a solution.
// The caller must save the store before, and restore it after.
Estimate estimate_work(Store& s, const std::vector<int>& xs, bool descending, double breadth, std::int64_t most,
                       bool one);

}  // namespace tv
