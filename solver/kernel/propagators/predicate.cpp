// result <=> a function of the caller's, asked once at most one variable is open.
#include "registry.hpp"

namespace tv {
namespace {

class Callback : public Propagator {
public:
    Callback(Store& s, int result, const std::vector<int>& args, Predicate holds)
        : Propagator(costly), result_(result), args_(args), holds_(std::move(holds)), values_(args.size()) {
        s.subscribe(result, on_fixed, *this);
        for (int x : args) s.subscribe(x, on_fixed, *this);
    }
    bool propagate(Store& s) override {
        int open = -1;
        for (int x : args_)
            if (!s.fixed(x) && x != open) {
                if (open >= 0) return true;
                open = x;
            }
        if (open < 0) return s.assign(result_, ask(s, open, 0)) && s.retire(*this);
        if (!s.fixed(result_) || !s.exact(open) || s.size(open) > 1024) return true;
        for (Value v = s.min(open); v <= s.max(open); v = s.after(open, v))
            if (ask(s, open, v) != s.min(result_) && !s.remove(open, v)) return false;
        return s.retire(*this);
    }

private:
    Value ask(Store& s, int open, Value v) {
        for (std::size_t i = 0; i < args_.size(); ++i) values_[i] = args_[i] == open ? v : s.min(args_[i]);
        s.tick(64);
        s.check_clock();  // the function may be slow
        return holds_(values_);
    }
    int result_;
    std::vector<int> args_;
    Predicate holds_;
    std::vector<Value> values_;
};

}  // namespace

bool post_predicate(Store& s, int result, const std::vector<int>& args, Predicate holds) {
    s.add<Callback>(s, result, args, std::move(holds));
    return true;
}

}  // namespace tv
