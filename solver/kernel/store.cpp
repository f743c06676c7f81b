// The propagation loop, and save and restore.
#include "store.hpp"

namespace tv {

void Store::watch(int x, Event e, Propagator& p, int tag, const Word* guard, Word mask) {
    if (fixed(x)) return;
    Watches& list = listeners_[x].on[e];
    Watch w{&p, guard ? guard : &p.alive, mask, tag};
    if (list.size == list.items.size()) list.items.push_back(w);
    else list.items[list.size] = w;
    trail.set(list.size, list.size + 1);
    vars_[x].wanted = std::min<std::uint8_t>(vars_[x].wanted, e);
}

void Store::subscribe(int x, Event e, Propagator& p, int tag, const Word* guard, Word mask) {
    watch(x, e, p, tag, guard, mask);
    p.scope.push_back(x);
    weights[x] += depth() == 0;
}

inline bool Store::follow_arcs(int x) {
    const Listeners& l = listeners_[x];
    const std::size_t n = l.neighbours.size();
    Word own = vars_[x].bits;
    const Word* masks = &l.masks[lowest(own) * n];
    if (!single(own)) {
        if (vars_[x].arc_reach == 1 || std::popcount(own) > vars_[x].arc_reach) return true;
        std::copy_n(masks, n, merged_masks_.data());
        while (own &= own - 1)
            for (std::size_t k = 0; k < n; ++k) merged_masks_[k] |= l.masks[lowest(own) * n + k];
        masks = merged_masks_.data();
    }
    // The processor cannot predict which neighbours change, so this loop has no branch on that. It
    // always writes a trail entry, and keeps it only if the domain changed.
    Trail::Entry *const first = trail.room(n), *top = first;
    Variable* const vars = vars_.data();
    const int* const neighbours = l.neighbours.data();
    for (std::size_t k = 0; k < n; ++k) {
        Word& cell = vars[neighbours[k]].bits;
        Word old = cell, now = old & masks[k];
        *top = {&cell, old};
        top += now != old;
        cell = now;
        if (!now) {
            trail.commit(top);
            if (weighing) ++weights[x], ++weights[neighbours[k]];
            return false;
        }
    }
    trail.commit(top);
    for (const Trail::Entry* e = first; e != top; ++e)
        changed(int(reinterpret_cast<Variable*>(e->cell) - vars), event_between(e->old, *e->cell));
    return true;
}

inline bool Store::dispatch(int x) {
    const int events = vars_[x].pending, wanted = vars_[x].wanted;
    vars_[x].pending = 0;
    Listeners& l = listeners_[x];
    if (!l.neighbours.empty() && !follow_arcs(x)) return false;
    if (vars_[x].in_clause && !follow_clauses(x)) return false;
    for (int e = events - 1; e >= wanted; --e) {
        exert(std::int64_t(l.on[e].size));
        // Advisors add no watches, so the list stays put.
        for (const Watch& w : std::span(l.on[e].items.data(), l.on[e].size)) {
            if (!(*w.guard & w.mask)) continue;
            if (w.tag == queue_it) schedule(*w.propagator);
            else if (!w.propagator->advise(*this, w.tag)) return blame(*w.propagator);
        }
    }
    return true;
}

bool Store::propagate() {
    if (!new_arcs_.empty()) [[unlikely]] compile_arcs();
    for (;;) {
        while (!changed_.empty()) {
            int x = changed_.back();
            changed_.pop_back();
            tick();
            if (!dispatch(x)) return false;
        }
        Queue* q = queues_;
        while (!q->head)
            if (++q == queues_ + priority_count) return true;
        Propagator& p = *q->head;
        q->head = p.next;
        p.queued = false;
        tick();
        if (p.alive && !p.propagate(*this)) return blame(p);
    }
}

bool Store::blame(const Propagator& p) {
    if (weighing)
        for (int x : p.scope) ++weights[x];
    return false;
}

void Store::clear_queues() {
    for (int x : changed_) vars_[x].pending = 0;
    changed_.clear();
    for (Queue& q : queues_)
        for (; q.head; q.head = q.head->next) q.head->queued = false;
}

// The store must be at a fixpoint: restore() drops whatever is still queued.
void Store::save() {
    if (saved_.empty()) trail.forget();
    saved_.push_back({trail.size(), propagators_.size(), vars_.size()});
}

void Store::restore() {
    clear_queues();
    const SavePoint& point = saved_.back();
    exert(4 + std::int64_t(trail.size() - point.trail) / 4);
    trail.undo(point.trail);
    if (propagators_.size() != point.propagators) propagators_.resize(point.propagators);
    if (vars_.size() != point.variables) vars_.resize(point.variables), listeners_.resize(point.variables);
    saved_.pop_back();
}

void Store::check_clock() {
    work_ += 2048 - fuse_;
    fuse_ = 2048;
    auto now = std::chrono::steady_clock::now();
    if (!poll || now - polled_ < std::chrono::milliseconds(25)) return;
    polled_ = now;
    poll();
}

}  // namespace tv
