// xs[i] == j exactly when ys[j] == i. args holds xs and then ys. The result must be 1.
#include "registry.hpp"

namespace tv {
namespace {

class Inverse : public Propagator {
public:
    Inverse(Store& s, const std::vector<int>& args)
        : args_(args), n_(int(args.size() / 2)), words_((n_ + 63) / 64) {
        for (int k = 0; k < 2 * n_; ++k) {
            s.subscribe(args_[k], on_domain, *this, k);
            for (int w = 0; w < words_; ++w) seen_.push_back(below(n_ - 64 * w));
        }
    }
    bool advise(Store& s, int k) override {
        const int x = args_[k], own = k < n_ ? k : k - n_;
        const int* other = args_.data() + (k < n_ ? n_ : 0);
        for (int w = 0; w < words_; ++w) {
            Word& seen = seen_[k * words_ + w];
            Word gone = seen & ~s.window(x, 64 * w);
            if (gone) s.trail.set(seen, seen ^ gone);
            for (; gone; gone &= gone - 1)
                if (!s.remove(other[64 * w + lowest(gone)], own)) return false;
        }
        return !s.fixed(x) || s.assign(other[s.min(x)], own);
    }
    // Runs once, for what was missing before it was posted.
    bool propagate(Store& s) override {
        for (int k = 0; k < 2 * n_; ++k)
            if (!advise(s, k)) return false;
        return true;
    }

private:
    std::vector<int> args_;
    int n_, words_;
    std::vector<Word> seen_;  // the values whose removal has not been passed on
};

Register inverse("inverse", [](Store& s, const Posting& p) {
    for (int x : p.args)
        if (!s.between(x, 0, Value(p.args.size() / 2) - 1)) return false;
    s.add<Inverse>(s, p.args);
    return true;
});

}  // namespace
}  // namespace tv
