// Propagates binary constraints with bit masks. For each value of x and each neighbour y, a mask
// has the values of y that are compatible with it. All the constraints on one pair of variables
// share their masks, so the three rules for two queens cost a single AND.
#include "store.hpp"

namespace tv {

namespace {
constexpr std::size_t most_arc_words = 1 << 22;
}

bool Store::can_relate(std::span<const int> xs) const {
    std::size_t words = 0;
    for (int x : xs) {
        if (!narrow(x)) return false;
        words += (highest(bits(x)) + 1) * (xs.size() - 1);
    }
    // Arcs are not trailed, so they can only be made at the root.
    return depth() == 0 && arc_words_ + words <= most_arc_words;
}

bool Store::relate(int x, int y, const std::function<bool(Value, Value)>& allowed) {
    if (x == y) {
        for (Value v = min(x); v <= max(x); v = after(x, v))
            if (!allowed(v, v) && !remove(x, v)) return false;
        return true;
    }
    return add_arc(x, y, allowed) && add_arc(y, x, [&](Value b, Value a) { return allowed(a, b); });
}

bool Store::add_arc(int x, int y, const std::function<bool(Value, Value)>& allowed) {
    auto& masks = new_arcs_[x][y];
    if (masks.empty()) {
        masks.assign(highest(bits(x)) + 1, all_bits);
        arc_words_ += masks.size();
    }
    int conflicts[64] = {};
    Word supported = 0;
    for (Word a = bits(x); a; a &= a - 1) {
        for (Word b = bits(y); b; b &= b - 1)
            if (!allowed(base(x) + lowest(a), base(y) + lowest(b))) {
                masks[lowest(a)] &= ~bit(lowest(b));
                ++conflicts[lowest(b)];
            }
        supported |= masks[lowest(a)];
    }
    // A value of y can lose all support only once x has no more values than it has conflicts.
    Variable& v = vars_[x];
    v.arc_reach = std::uint8_t(std::max<int>(v.arc_reach, *std::max_element(conflicts, conflicts + 64)));
    v.wanted = std::min<std::uint8_t>(v.wanted, v.arc_reach > 1 ? on_domain : on_fixed);
    ++weights[x];
    return keep(y, supported);
}

void Store::compile_arcs() {
    for (auto& [x, arcs] : new_arcs_) {
        Listeners& l = listeners_[x];
        std::size_t old = l.neighbours.size(), values = highest(bits(x)) + 1;
        for (auto& arc : arcs) l.neighbours.push_back(arc.first);
        std::sort(l.neighbours.begin() + old, l.neighbours.end());
        std::vector<Word> masks;
        for (std::size_t v = 0; v < values; ++v)
            for (std::size_t k = 0; k < l.neighbours.size(); ++k)
                masks.push_back(k < old ? l.masks[v * old + k] : arcs[l.neighbours[k]][v]);
        l.masks = std::move(masks);
        merged_masks_.resize(std::max(merged_masks_.size(), l.neighbours.size()));
    }
    new_arcs_.clear();
}

}  // namespace tv
