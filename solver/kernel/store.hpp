// The constraint store: domains, who watches them, the propagation queue, save and restore.
//
// Every narrowing returns false on a wipe-out. After a failure the only valid call is restore().
#pragma once
#include <chrono>
#include <functional>
#include <memory>
#include <span>
#include <unordered_map>
#include <vector>

#include "wide_domain.hpp"

namespace tv {

class Store;

// on_domain fires when a variable loses any value, on_bounds when it loses its least or greatest,
// and on_fixed when it has one left.
enum Event : std::uint8_t { on_domain, on_bounds, on_fixed, event_count };
enum Priority : std::uint8_t { cheap, linear_time, costly, priority_count };

class Propagator {
public:
    explicit Propagator(Priority p = cheap) : priority(p) {}
    virtual ~Propagator() = default;
    // Runs from the queue. It must reject a violation once all its variables are fixed.
    virtual bool propagate(Store&) { return true; }
    // Runs at once on an event whose watch has a tag.
    virtual bool advise(Store&, int /*tag*/) { return true; }

    Word alive = 1;          // cleared, through the trail, once it is entailed
    std::vector<int> scope;  // blamed for its failures by dom/wdeg

private:
    friend class Store;
    Priority priority;
    bool queued = false;
    Propagator* next = nullptr;
};

class alignas(cache_line) Store {
public:
    // A domain is a range, or its sorted values when it has holes.
    struct Domain {
        Value low, high;
        std::vector<Value> values;
        bool exact;
    };
    // `spare` is how many variables add_boolean() can make. Their room is reserved now, since the
    // trail holds pointers to the variables.
    Store(const std::vector<Domain>& domains, std::size_t spare);
    Store(const Store&) = delete;

    int variables() const { return int(vars_.size()); }

    // A new variable, until the next restore(); or -1 if there is no room.
    int add_boolean();

    // A narrow variable's domain is one word: bit i stands for base + i.
    bool narrow(int x) const { return !vars_[x].wide; }
    Value base(int x) const { return vars_[x].base; }
    const Word& bits(int x) const { return vars_[x].bits; }
    // An inexact variable keeps only its bounds. A defined variable with a very wide range is one.
    bool exact(int x) const { return narrow(x) || vars_[x].wide->exact(); }

    Value min(int x) const {
        const Variable& v = vars_[x];
        return v.wide ? v.wide->min() : v.base + lowest(v.bits);
    }
    Value max(int x) const {
        const Variable& v = vars_[x];
        return v.wide ? v.wide->max() : v.base + highest(v.bits);
    }
    Value size(int x) const {
        const Variable& v = vars_[x];
        return v.wide ? v.wide->size() : std::popcount(v.bits);
    }
    bool fixed(int x) const {
        const Variable& v = vars_[x];
        return v.wide ? v.wide->fixed() : single(v.bits);
    }
    bool contains(int x, Value value) const {
        const Variable& v = vars_[x];
        if (v.wide) return v.wide->contains(value);
        Word i = Word(value - v.base);
        return i < 64 && (v.bits >> i & 1);
    }
    // The least member above value; more than max(x) if there is none.
    Value after(int x, Value value) const;
    // The members among from..from+63, as bits.
    Word window(int x, Value from) const {
        const Variable& v = vars_[x];
        return v.wide ? v.wide->window(from) : shifted(v.bits, v.base - from);
    }
    bool overlap(int x, int y) const;

    // For narrow variables only.
    bool keep(int x, Word mask) {
        Variable& v = vars_[x];
        Word old = v.bits, now = old & mask;
        if (now == old) return true;
        if (!now) return false;
        trail.set(v.bits, now);
        changed(x, event_between(old, now));
        return true;
    }
    bool assign(int x, Value v) {
        return narrow(x) ? keep(x, shifted(1, v - base(x))) : assign_wide(x, v);
    }
    // On an inexact variable, removing a value that is not a bound succeeds and does nothing.
    bool remove(int x, Value v) {
        return narrow(x) ? keep(x, ~shifted(1, v - base(x))) : remove_wide(x, v);
    }
    bool at_least(int x, Value v) {
        return narrow(x) ? keep(x, ~below(v - base(x))) : v <= min(x) || raise_wide(x, v);
    }
    bool at_most(int x, Value v) {
        return narrow(x) ? keep(x, below(v - base(x) + 1)) : v >= max(x) || lower_wide(x, v);
    }
    bool between(int x, Value low, Value high) { return at_least(x, low) && at_most(x, high); }
    // Keeps only the given values, which are sorted.
    bool keep_values(int x, std::span<const Value> values);
    // Removes from x what y lacks.
    bool keep_common(int x, int y);

    // Propagators and watches added below a save() go away at its restore().
    template <class P, class... Args>
    P& add(Args&&... args) {
        auto* p = new P(std::forward<Args>(args)...);
        propagators_.emplace_back(p);
        schedule(*p);
        return *p;
    }
    // Keeps an object alive as long as the store, because the trail may point into it.
    void keep_alive(std::shared_ptr<void> owner) { owners_.push_back(std::move(owner)); }
    static constexpr int queue_it = -1;
    // Wakes p at this event on x: by queueing it, or with a tag by calling its advise() at once.
    // The watch is skipped while *guard & mask is zero, which by default means once p is retired.
    void watch(int x, Event e, Propagator& p, int tag = queue_it, const Word* guard = nullptr,
               Word mask = 1);
    // A watch that also puts x in p's scope.
    void subscribe(int x, Event e, Propagator& p, int tag = queue_it, const Word* guard = nullptr,
                   Word mask = 1);
    void schedule(Propagator& p) {
        if (p.queued) return;
        p.queued = true;
        p.next = nullptr;
        Queue& q = queues_[p.priority];
        (q.head ? q.tail->next : q.head) = &p;
        q.tail = &p;
    }
    // Stops p from running again below this node, and returns true. The domains as they now are
    // must guarantee the constraint. A remove() from an inexact variable does not.
    bool retire(Propagator& p) {
        trail.set(p.alive, 0);
        return true;
    }

    // Binary constraints on narrow variables become masks, merged per pair: see arcs.cpp.
    bool can_relate(std::span<const int> xs) const;
    bool relate(int x, int y, const std::function<bool(Value, Value)>& allowed);

    // Clauses on Booleans get watched literals: see clauses.cpp. Literal 2x + v says that x is v.
    bool can_add_clause(std::span<const int> xs) const;
    bool add_clause(std::vector<int> literals);

    bool propagate();
    void save();
    void restore();
    int depth() const { return int(saved_.size()); }

    // Long loops call this, so that a time limit or Ctrl-C can throw from poll.
    void tick(int work = 1) {
        if ((fuse_ -= work) < 0) [[unlikely]] check_clock();
    }
    void check_clock();
    // The ticks so far: a measure of time that is the same on every run.
    std::int64_t work() const { return work_ - fuse_; }
    // Counts work that is too short to need a look at the clock.
    void exert(std::int64_t work) { exerted_ += work; }
    // The ticks and that work together. A unit takes about as long in any model.
    std::int64_t effort() const { return work() + exerted_; }
    std::function<void()> poll;

    Trail trail;
    std::vector<Word> weights;  // constraints on each variable, plus failures while weighing
    bool weighing = false;
    bool replaying = false;  // this node is known to pass the tests that only prune

private:
    struct Variable {
        Word bits = 0;
        Value base = 0;
        WideDomain* wide = nullptr;
        std::uint8_t pending = 0;           // 1 + the strongest event not yet dispatched
        std::uint8_t wanted = event_count;  // the weakest event that anyone has watched
        std::uint8_t arc_reach = 1;         // arcs can prune while the domain is this small
        bool in_clause = false;
    };
    struct Watch {
        Propagator* propagator;
        const Word* guard;
        Word mask;
        int tag;
    };
    struct Watches {
        std::vector<Watch> items;
        Word size = 0;
    };
    struct Listeners {
        Watches on[event_count];
        std::vector<int> neighbours;
        std::vector<Word> masks;  // [own bit][neighbour]
    };
    struct ClauseWatch {
        int blocker;  // another literal of the clause: while it is true, the clause is not read
        int clause;
    };
    struct Queue {
        Propagator *head = nullptr, *tail = nullptr;
    };
    struct SavePoint {
        std::size_t trail, propagators, variables;
    };

    static Event event_between(Word old, Word now) {
        Word gone = old ^ now;
        return single(now) ? on_fixed : gone > now || (gone & old & -old) ? on_bounds : on_domain;
    }
    void changed(int x, Event e) {
        Variable& v = vars_[x];
        if (e < v.wanted) return;
        if (!v.pending) changed_.push_back(x);
        v.pending = std::max<std::uint8_t>(v.pending, e + 1);
    }
    bool assign_wide(int x, Value v);
    bool remove_wide(int x, Value v);
    bool raise_wide(int x, Value v);
    bool lower_wide(int x, Value v);
    bool dispatch(int x);
    bool follow_arcs(int x);
    bool follow_clauses(int x);
    bool is_true(int literal) const { return bits(literal >> 1) == Word(1 + (literal & 1)); }
    bool is_false(int literal) const { return is_true(literal ^ 1); }
    bool add_arc(int x, int y, const std::function<bool(Value, Value)>& allowed);
    void compile_arcs();
    bool blame(const Propagator& p);
    void clear_queues();

    std::vector<Variable> vars_;
    std::vector<Listeners> listeners_;
    std::vector<std::unique_ptr<WideDomain>> wide_;
    std::vector<std::unique_ptr<Propagator>> propagators_;
    std::vector<std::shared_ptr<void>> owners_;
    std::vector<int> changed_;
    Queue queues_[priority_count];
    std::vector<SavePoint> saved_;
    std::unordered_map<int, std::unordered_map<int, std::vector<Word>>> new_arcs_;
    std::size_t arc_words_ = 0;
    std::vector<Word> merged_masks_;
    std::vector<int> clauses_;                              // their literals, and -1 after each
    std::vector<std::vector<ClauseWatch>> clause_watches_;  // for each literal
    std::int64_t exerted_ = 0;
    int fuse_ = 0;
    std::int64_t work_ = 0;  // the ticks so far, plus the fuse_ that are left until the next check
    std::chrono::steady_clock::time_point polled_{};
};

}  // namespace tv
