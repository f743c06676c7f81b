#include "brancher.hpp"

namespace tv {

// A random number below `below`. It is a hash of the node's domains, so a subtree branches in the
// same way on whichever worker searches it.
Word Brancher::draw(Word salt, Word below) const {
    Word z = seed_ * 0x9e3779b97f4a7c15 + salt;
    for (std::size_t i = 0; i < xs_.size(); i += xs_.size() / 64 + 1)
        z = z * 0x100000001b3 + Word(store_.min(xs_[i])) * 31 + Word(store_.size(xs_[i]));
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return (z ^ z >> 31) % below;
}

TV_COUNTS_BITS int Brancher::variable(std::size_t first) {
    const Store& s = store_;
    int best = xs_[first];
    if (variables_ == Variables::smallest_domain) {
        // Sizes are compared less two, as unsigned words. A fixed variable then looks the largest.
        Word least = Word(s.size(best) - 2);
        for (std::size_t i = first + 1; i < xs_.size() && least; ++i) {
            Word size = Word(s.size(xs_[i]) - 2);
            best = size < least ? xs_[i] : best;
            least = std::min(least, size);
        }
    } else if (variables_ == Variables::dom_wdeg) {
        auto score = [&](int x) { return double(s.size(x)) / double(s.weights[x]); };
        for (std::size_t i = first + 1; i < xs_.size(); ++i)
            if (!s.fixed(xs_[i]) && score(xs_[i]) < score(best)) best = xs_[i];
    } else if (variables_ == Variables::random) {
        std::size_t i = first + draw(0, xs_.size() - first);
        while (s.fixed(xs_[i])) --i;
        best = xs_[i];
    }
    return best;
}

Value Brancher::value(int x) {
    const Store& s = store_;
    if (values_ == Values::ascending) return s.min(x);
    if (values_ == Values::descending) return s.max(x);
    return s.after(x, s.min(x) - 1 + Value(draw(Word(x) + 1, Word(s.max(x) - s.min(x) + 1))));
}

std::optional<Decision> Brancher::choose() {
    std::size_t first = first_;
    while (first < xs_.size() && store_.fixed(xs_[first])) ++first;
    if (first == xs_.size()) return std::nullopt;
    if (first != first_) store_.trail.set(first_, first);
    int x = variables_ == Variables::input ? xs_[first] : variable(first);
    return Decision{x, value(x), true};
}

}  // namespace tv
