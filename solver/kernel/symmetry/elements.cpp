#include "elements.hpp"

#include "../propagators/lex.hpp"

namespace tv {
namespace {

// The assignment is no greater than its image, in which literal p holds if source(p) holds now.
// It relies on the element being a symmetry: a solution's image gives each variable one value.
class ImageLex : public Propagator {
public:
    ImageLex(std::shared_ptr<const Literals> literals, const std::vector<int>& moved,
             const std::vector<int>& images, std::shared_ptr<Word> ties)
        : literals_(std::move(literals)), ties_(std::move(ties)) {
        const Literals& l = *literals_;
        for (std::size_t k = 0; k < moved.size(); ++k) {
            int i = l.position[moved[k]];
            if (steps_.empty() || steps_.back().position != i) {
                steps_.push_back({i, int(sources_.size()) - l.first[i]});
                for (int p = l.first[i]; p < l.first[i + 1]; ++p) sources_.push_back(p);
            }
            sources_[steps_.back().offset + moved[k]] = images[k];
        }
    }

    bool propagate(Store& s) override {
        const Literals& l = *literals_;
        for (std::size_t k = first_; k < steps_.size(); ++k) {
            const int i = steps_[k].position, x = l.vars[i];
            auto source = [&](int p) { return sources_[steps_[k].offset + p]; };
            int least = l.first[i];
            for (; !l.possible(s, least); ++least)
                if (!l.remove(s, source(least))) return false;
            int most = l.first[i + 1] - 1;
            if (!s.fixed(x))
                for (; most > least && !l.possible(s, source(most)); --most)
                    if (!l.remove(s, most)) return false;
            if (!l.possible(s, least)) {
                --k;  // those removals reached x itself: look again
                continue;
            }
            const int rival = source(least), y = l.variable(rival);
            const bool tied = l.possible(s, rival);
            if (tied && s.fixed(y)) {
                if (!s.assign(x, l.values[least])) return false;
                continue;
            }
            if (!tied && s.fixed(x)) return s.retire(*this);
            if (k != first_) s.trail.set(first_, k);
            watch(s, watched_[0], x);
            watch(s, watched_[1], y);
            return true;
        }
        s.trail.set(*ties_, *ties_ + 1);
        return s.retire(*this);
    }

private:
    void watch(Store& s, Word& watched, int x) {
        if (watched == Word(x)) return;
        s.trail.set(watched, Word(x));
        s.watch(x, on_bounds, *this);
    }
    struct Step {
        int position, offset;
    };
    std::shared_ptr<const Literals> literals_;
    std::shared_ptr<Word> ties_;
    std::vector<Step> steps_;
    std::vector<int> sources_;
    Word first_ = 0, watched_[2] = {all_bits, all_bits};
};

}  // namespace

void Elements::post(Store& s, const std::vector<int>& moved, const std::vector<int>& images) {
    s.add<ImageLex>(literals_, moved, images, ties_);
}

void Elements::post_on_variables(Store& s, const std::vector<int>& moved, const std::vector<int>& images) {
    Lex::Pairs pairs;
    for (std::size_t k = 0; k < moved.size(); ++k) {
        // The second half of a swap repeats a comparison that has come out equal.
        auto back = std::ranges::lower_bound(moved, images[k]) - moved.begin();
        if (images[k] < moved[k] && images[back] == moved[k]) continue;
        int x = literals_->vars[moved[k]], y = literals_->vars[images[k]];
        pairs.push_back(literals_->descending ? std::pair{y, x} : std::pair{x, y});
    }
    s.add<Lex>(s, std::move(pairs), true, ties_.get());
    s.keep_alive(ties_);
}

}  // namespace tv
