// Many constraints that exactly one, or at most one, of some Booleans is true, as in an exact cover.
// They share one bitset of the Booleans that may be true. A true one clears its rivals a word at a
// time, and a constraint hears of a false one only if it is one of the two that it watches.
//
// args = the distinct Booleans of each constraint, end to end. data = length, exact for each.
// It must be posted at the root, since the watches are not trailed. The result is not used.
#include <map>

#include "registry.hpp"

namespace tv {
namespace {

constexpr Word is_false = 1, is_true = 2;

class Rivals : public Propagator {
public:
    Rivals(Store& s, const Posting& p) : xs_(p.args) {
        std::ranges::sort(xs_);
        xs_.erase(std::unique(xs_.begin(), xs_.end()), xs_.end());
        groups_of_.resize(xs_.size()), watchers_.resize(xs_.size());
        possible_.resize(xs_.size() / 64 + 1), watched_.resize(possible_.size());
        for (int i = 0; i < int(xs_.size()); ++i) {
            possible_[i / 64] |= bit(i % 64);
            s.watch(xs_[i], on_fixed, *this, i, &possible_[i / 64], bit(i % 64));
        }
        auto first = p.args.begin();
        for (std::size_t k = 0; k < p.data.size(); first += p.data[k], k += 2)
            add_group(s, {first, first + p.data[k]}, p.data[k + 1]);
    }

    bool advise(Store& s, int i) override {
        Word& own = possible_[i / 64];
        if (s.bits(xs_[i]) == is_false) {
            s.trail.set(own, own & ~bit(i % 64));
            return move_watches(s, i);
        }
        lost_.clear();
        for (int g : groups_of_[i])
            for (auto [k, members] : groups_[g].parts) {
                Word rivals = possible_[k] & members & ~(k == i / 64 ? bit(i % 64) : 0);
                if (!rivals) continue;
                s.trail.set(possible_[k], possible_[k] ^ rivals);
                if (rivals & watched_[k]) lost_.push_back({k, rivals & watched_[k]});
                for (; rivals; rivals &= rivals - 1)
                    if (!s.keep(xs_[64 * k + lowest(rivals)], is_false)) return fail(s, groups_[g]);
            }
        for (auto [k, lost] : lost_)
            for (; lost; lost &= lost - 1)
                if (!move_watches(s, 64 * k + lowest(lost))) return false;
        return true;
    }

    // Runs once, for the Booleans that were fixed before it was posted.
    bool propagate(Store& s) override {
        for (int i = 0; i < int(xs_.size()); ++i)
            if (s.fixed(xs_[i]) && (possible_[i / 64] & bit(i % 64)) && !advise(s, i)) return false;
        return true;
    }

private:
    // One word of a set of Booleans.
    struct Part {
        int word;
        Word members;
    };
    struct Group {
        std::vector<Part> parts;  // the last first, since a search tends to fix those last
        int watches = 0;          // the two that it watches, XORed
    };

    void add_group(Store& s, std::span<const int> members, bool exact) {
        const int number = int(groups_.size());
        Group& group = groups_.emplace_back();
        std::map<int, Word, std::greater<>> parts;
        for (std::size_t k = 0; k < members.size(); ++k) {
            const int i = int(std::ranges::lower_bound(xs_, members[k]) - xs_.begin());
            parts[i / 64] |= bit(i % 64);
            groups_of_[i].push_back(number);
            ++s.weights[members[k]];
            if (exact && k + 2 >= members.size()) watch(number, i);
        }
        for (auto [word, part] : parts) group.parts.push_back({word, part});
    }
    void watch(int group, int i) {
        groups_[group].watches ^= i;
        watchers_[i].push_back(group);
        watched_[i / 64] |= bit(i % 64);
    }

    // A member that may be true, other than the given one; or -1.
    int candidate(const Group& group, int other) const {
        for (auto [k, members] : group.parts)
            if (Word left = possible_[k] & members & ~(k == other / 64 ? bit(other % 64) : 0))
                return 64 * k + highest(left);
        return -1;
    }

    bool move_watches(Store& s, int lost) {
        std::vector<int>& watchers = watchers_[lost];
        for (std::size_t k = watchers.size(); k--;) {
            Group& group = groups_[watchers[k]];
            const int other = group.watches ^ lost;
            if (s.bits(xs_[other]) == is_true) continue;
            if (const int next = candidate(group, other); next >= 0) {
                group.watches = other;
                watch(watchers[k], next);
                watchers[k] = watchers.back();
                watchers.pop_back();
            } else if (!s.keep(xs_[other], is_true)) {
                return fail(s, group);
            }
        }
        if (watchers.empty()) watched_[lost / 64] &= ~bit(lost % 64);
        return true;
    }

    // Only the members of this group are to blame.
    bool fail(const Store& s, const Group& group) {
        if (!s.weighing) return false;
        scope.clear();
        for (auto [k, members] : group.parts)
            for (; members; members &= members - 1) scope.push_back(xs_[64 * k + lowest(members)]);
        return false;
    }

    std::vector<int> xs_;
    std::vector<Group> groups_;
    std::vector<std::vector<int>> groups_of_, watchers_;  // for each Boolean
    std::vector<Word> possible_;                          // those not yet seen to be false
    std::vector<Word> watched_;
    std::vector<Part> lost_;
};

Register rivals("rivals", [](Store& s, const Posting& p) {
    s.add<Rivals>(s, p);
    return true;
});

}  // namespace
}  // namespace tv
