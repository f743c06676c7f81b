// The undo log. All state that backtracks is a Word written through Trail::set.
#pragma once
#include <cstddef>
#include <vector>

#include "bits.hpp"

namespace tv {

class Trail {
public:
    struct Entry {
        Word* cell;
        Word old;
    };

    void set(Word& cell, Word value) {
        *room(1) = {&cell, cell};
        ++top_;
        cell = value;
    }
    std::size_t size() const { return static_cast<std::size_t>(top_ - entries_.data()); }
    void undo(std::size_t size) {
        Entry* top = top_;
        for (Entry* stop = entries_.data() + size; top != stop;) {
            --top;
            *top->cell = top->old;
        }
        top_ = top;
    }
    void forget() { top_ = entries_.data(); }

    // For loops that write entries themselves: room() gives space for n, and commit() says how far
    // they got.
    Entry* room(std::size_t n) {
        if (static_cast<std::size_t>(end_ - top_) < n) [[unlikely]] grow(n);
        return top_;
    }
    void commit(Entry* top) { top_ = top; }

private:
    [[gnu::noinline]] void grow(std::size_t n) {
        std::size_t used = size();
        entries_.resize(2 * (used + n) + 1024);
        top_ = entries_.data() + used;
        end_ = entries_.data() + entries_.size();
    }

    std::vector<Entry> entries_;
    Entry* top_ = nullptr;
    Entry* end_ = nullptr;
};

}  // namespace tv
