#include "completion.hpp"

namespace tv {

void Completion::record(bool read) {
    if (objective_ >= 0) cost_ = store_.min(objective_);
    for (std::size_t i = 0; read && i < reported_.size(); ++i) row_[i] = store_.min(reported_[i]);
}

bool Completion::complete(bool read) {
    if (!open_) {
        record(read);
        return true;
    }
    Store& s = store_;
    const int depth = s.depth();
    bool found = false, consistent = true;
    stack_.clear();
    s.save();
    for (;;) {
        s.tick();
        if (!consistent) {
            if (stack_.empty()) break;
            Decision d = stack_.back();
            stack_.pop_back();
            s.restore();
            consistent = s.remove(d.x, d.value) && (!found || s.at_most(objective_, cost_ - 1)) && s.propagate();
        } else if (auto d = brancher_.choose()) {
            stack_.push_back(*d);
            s.save();
            consistent = s.assign(d->x, d->value) && s.propagate();
        } else {
            record(read);
            found = true;
            if (objective_ < 0) break;
            consistent = false;
        }
    }
    while (s.depth() > depth) s.restore();
    return found;
}

}  // namespace tv
