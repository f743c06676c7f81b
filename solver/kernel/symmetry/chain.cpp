#include "chain.hpp"

#include <algorithm>
#include <numeric>

namespace tv {

void Chain::add_subgroup(std::vector<int> least, const std::vector<Word>& order) {
    Subgroup& g = subgroups_.emplace_back();
    numbers_[&g] = int(subgroups_.size()) - 1;
    g.least = std::move(least);
    g.next.assign(g.least.size(), -1);
    for (int p = int(g.least.size()); p--;)
        if (g.least[p] != p) {
            g.next[p] = g.next[g.least[p]];
            g.next[g.least[p]] = p;
            g.trivial = false;
        }
    for (Word k : order) g.order.times(k);
}

void Chain::add_transversal(int subgroup, int stabiliser, std::vector<int> orbit,
                            const std::vector<int>& parents, const std::vector<int>& generators) {
    auto [found, fresh] = subgroups_.at(subgroup).transversals.try_emplace(orbit.at(0));
    if (!fresh) return;
    Transversal& t = found->second;
    t.stabiliser = &subgroups_.at(stabiliser);
    t.orbit = std::move(orbit);
    t.elements.resize(t.orbit.size());
    for (int k = 0; k < int(t.orbit.size()); ++k) {
        t.tree.push_back({parents.at(k), generators.at(k)});
        if (k) t.others.push_back(k);
    }
    std::ranges::sort(t.others, {}, [&](int k) { return t.orbit[k]; });
}

Transversal& Chain::transversal(Subgroup& group, int point) {
    auto found = group.transversals.find(point);
    if (found != group.transversals.end()) return found->second;
    ask(numbers_[&group], point);
    return group.transversals.at(point);
}

const int* Chain::multiply_out(Transversal& t, int k) {
    std::vector<int> path;
    int known = k;
    for (; known && t.elements[known].empty(); known = t.tree[known].parent) path.push_back(known);
    Permutation element = t.elements[known];
    if (element.empty()) {
        element.resize(degree());
        std::iota(element.begin(), element.end(), 0);
    }
    for (; !path.empty(); path.pop_back()) {
        const Permutation& g = generators_[t.tree[path.back()].generator];
        for (int& p : element) p = g[p];
    }
    entries_ += element.size();
    return (t.elements[k] = std::move(element)).data();
}

void Chain::trim() {
    if (entries_ < 1 << 26) return;
    entries_ = 0;
    for (Subgroup& g : subgroups_)
        for (auto& [point, t] : g.transversals)
            for (Permutation& element : t.elements) Permutation().swap(element);
}

}  // namespace tv
