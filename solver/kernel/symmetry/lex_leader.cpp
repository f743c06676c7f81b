#include "lex_leader.hpp"

#include "test_budget.hpp"

namespace tv {
namespace {

class LexLeader : public StabiliserCounter, public Propagator {
public:
    LexLeader(Store& s, std::unique_ptr<LeastTest> walk)
        : Propagator(costly), walk_(std::move(walk)), budgets_(walk_->literals->positions()), outset_(s.effort()) {}

    bool propagate(Store& s) override {
        if (!follow_miss(s)) return false;
        const Literals& l = *walk_->literals;
        int prefix = int(prefix_);
        while (prefix < l.positions() && s.fixed(l.vars[prefix])) ++prefix;
        if (prefix == l.positions()) {
            walk_->budget = walk_->trial_steps ? walk_->trial_steps : INT64_MAX;
            return walk_->is_least(s, prefix) && s.retire(*this);
        }
        const int target = walk_->testable(prefix);
        if (target > walk_->testable(int(prefix_)) && !s.replaying && !passes(s, target)) return false;
        s.trail.set(prefix_, Word(prefix));
        s.watch(l.vars[prefix], on_fixed, *this);
        return walk_->prune(s, prefix);
    }
    const Order& stabiliser_order() override { return walk_->stabiliser_order; }

private:
    // Tests a partial assignment, as far as that is worth while.
    bool passes(Store& s, int target) {
        if ((walk_->budget = walk_->trial_steps)) return walk_->is_least(s, target);
        if (!budgets_[target]) budgets_[target] = std::make_unique<TestBudget>();
        TestBudget& budget = *budgets_[target];
        const std::int64_t wanted = budget.next();
        if (!wanted) return true;
        // Tests that come to nothing may take about half of the search's work, and no more.
        const std::int64_t began = s.effort(),
                           affordable = std::max<std::int64_t>(1024, (1 << 18) + began - outset_ - 2 * wasted_);
        const std::int64_t steps = walk_->budget = std::min(wanted, affordable);
        const bool least = walk_->is_least(s, target);
        const std::int64_t used = steps - walk_->budget;
        if (walk_->budget < 0 && steps < wanted) wasted_ += used;
        if (wanted != TestBudget::unlimited) return least;

        budget.sample(used, std::max<std::int64_t>(0, s.effort() - began - used), !least);
        if (least || miss_.budget || !budget.wants_miss()) return least;
        miss_ = {&budget, s.effort()};
        s.trail.set(below_miss_, 1);
        return true;
    }

    // Measures the work below a node that was refuted and let through. False once that is too much.
    bool follow_miss(const Store& s) {
        if (!miss_.budget) return true;
        const std::int64_t ticks = s.effort() - miss_.began, most = miss_.budget->costliest_miss();
        if (below_miss_) return ticks < most;
        miss_.budget->sample_miss(std::min(ticks, most));
        miss_ = {};
        return true;
    }

    struct Miss {
        TestBudget* budget = nullptr;
        std::int64_t began = 0;
    };
    std::unique_ptr<LeastTest> walk_;
    std::vector<std::unique_ptr<TestBudget>> budgets_;  // by prefix length
    const std::int64_t outset_;
    std::int64_t wasted_ = 0;
    Miss miss_;
    Word prefix_ = 0, below_miss_ = 0;
};

}  // namespace

StabiliserCounter& post_lex_leader(Store& s, std::unique_ptr<LeastTest> walk) {
    return s.add<LexLeader>(s, std::move(walk));
}

}  // namespace tv
