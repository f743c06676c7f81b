// Estimates the work of a whole search from a sample of its tree.
#pragma once
#include <optional>

#include "store.hpp"

namespace tv {

// It branches on `xs` in order. `breadth` is about how many nodes it follows for each of them.
// The result is in the store's ticks, or nothing if the sample itself takes more than `most`.
// The store must be at a fixpoint, and is left as it was.
std::optional<double> estimate_work(Store& s, const std::vector<int>& xs, bool descending, double breadth, std::int64_t most);

}  // namespace tv
