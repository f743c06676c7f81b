#include "lex_leader.hpp"

namespace tv {
namespace {

class LexLeader : public StabiliserCounter, public Propagator {
public:
    explicit LexLeader(std::unique_ptr<LeastTest> walk)
        : Propagator(costly), walk_(std::move(walk)), records_(walk_->literals->positions() + 1) {}

    bool propagate(Store& s) override {
        const Literals& l = *walk_->literals;
        int prefix = int(prefix_);
        while (prefix < l.positions() && s.fixed(l.vars[prefix])) ++prefix;
        const bool full = prefix == l.positions();
        const int target = walk_->testable(prefix);
        if (target > walk_->testable(int(prefix_)) && (full || (!s.replaying && worthwhile(target)))) {
            Record& r = records_[target];
            ++r.tests;
            walk_->budget = full ? INT64_MAX : 1 << 20;
            if (!walk_->is_least(s, target)) {
                ++r.refutations;
                return false;
            }
        }
        if (full) return s.retire(*this);
        s.trail.set(prefix_, Word(prefix));
        s.watch(l.vars[prefix], on_fixed, *this);
        return walk_->prune(s, prefix);
    }
    const Order& stabiliser_order() override { return walk_->stabiliser_order; }

private:
    // Testing a partial assignment only prunes, so it can be skipped. At a prefix length where
    // under a quarter of the tests prune, only one in 32 is run. A node that a skipped test would
    // have pruned fails a later test instead.
    bool worthwhile(int target) {
        Record& r = records_[target];
        if (r.tests == 4096) r.tests /= 2, r.refutations /= 2;
        return r.tests < 64 || r.refutations * 4 >= r.tests || ++r.skipped % 32 == 0;
    }
    struct Record {
        Word tests = 0, refutations = 0, skipped = 0;
    };
    std::unique_ptr<LeastTest> walk_;
    std::vector<Record> records_;
    Word prefix_ = 0;
};

}  // namespace

StabiliserCounter& post_lex_leader(Store& s, std::unique_ptr<LeastTest> walk) {
    return s.add<LexLeader>(std::move(walk));
}

}  // namespace tv
