// Learns how many steps the tests at one prefix length are worth.
//
// Testing a partial assignment only prunes. A test that refutes usually does so early, and one that
// passes must try everything, so it pays to give up after a while. A node that is let through in
// this way fails a later test instead. The budget balances the steps saved against that extra work.
#pragma once
#include <algorithm>
#include <array>

#include "../bits.hpp"

namespace tv {

class TestBudget {
public:
    static constexpr std::int64_t unlimited = INT64_MAX;

    // The steps for the next test. It is 0 to skip the test, and unlimited to take a sample.
    std::int64_t next() { return ++asked_ <= 16 || asked_ % spacing() == 0 ? unlimited : budget_; }

    // What a test with no budget took: its steps, and the ticks for all else.
    void sample(std::int64_t steps, std::int64_t overhead, bool refuted) {
        Bucket& bucket = buckets_[std::bit_width(Word(steps))];
        bucket.tests += 1;
        bucket.steps += double(steps);
        bucket.refutations += refuted;
        overhead_ += double(overhead);
        ticks_ += double(steps + overhead);
        samples_ += 1;
        if (samples_ >= 1024) forget_half();
        if (samples_ >= 12) choose();
    }

    // Whether a node that a sample refuted should be searched all the same, to see what a miss costs.
    bool wants_miss() { return samples_ >= 4 && (misses_ < 4 || ++refuted_ % 4 == 0); }
    // A miss that costs this much shows that every test is worth finishing.
    std::int64_t costliest_miss() const { return std::int64_t(16 * ticks_ / samples_); }
    void sample_miss(std::int64_t ticks) {
        misses_ += 1;
        miss_ticks_ += double(ticks);
    }

private:
    // The tests whose numbers of steps have one length in bits.
    struct Bucket {
        double tests = 0, steps = 0, refutations = 0;
    };

    Word spacing() const { return asked_ < 512 ? 8 : 32; }

    void choose() {
        // Until misses have been measured, take the worst.
        const double miss = (miss_ticks_ + double(costliest_miss())) / (misses_ + 1);
        double missed = 0.5, longer = samples_, spent = overhead_;
        for (const Bucket& bucket : buckets_) missed += bucket.refutations;
        double least = missed * miss;
        budget_ = 0;
        for (int k = 0; k < int(buckets_.size()) && longer > 0.01; ++k) {
            longer -= buckets_[k].tests;
            missed -= buckets_[k].refutations;
            spent += buckets_[k].steps;
            const double cost = spent + longer * double(bit(k)) + missed * miss;
            if (cost < least) least = cost, budget_ = std::int64_t(bit(k));
        }
    }

    // The tree changes as the search goes on, so old samples count for less.
    void forget_half() {
        for (Bucket& b : buckets_) b = {b.tests / 2, b.steps / 2, b.refutations / 2};
        for (double* sum : {&samples_, &overhead_, &ticks_, &misses_, &miss_ticks_}) *sum /= 2;
    }

    std::array<Bucket, 48> buckets_{};
    double samples_ = 0, overhead_ = 0, ticks_ = 0, misses_ = 0, miss_ticks_ = 0;
    Word asked_ = 0, refuted_ = 0;
    std::int64_t budget_ = unlimited;
};

}  // namespace tv
