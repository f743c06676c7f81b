// Estimates the work of a whole search from a sample of its tree.
#pragma once
#include "store.hpp"

namespace tv {

// It branches on `xs` in order. `breadth` is about how many nodes it follows for each of them.
// The estimate is in the store's ticks. If the sample itself takes more than `most`, it stops, and
// gives the estimate so far with false.
// The store must be at a fixpoint, and is left as it was.
std::pair<double, bool> estimate_work(Store& s, const std::vector<int>& xs, bool descending, double breadth, std::int64_t most);

}  // namespace tv
