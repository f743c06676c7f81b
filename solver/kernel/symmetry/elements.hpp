// The lex-leader constraint for a listed group. Each element becomes one lex constraint, which
// wakes only when the first position that could differ is narrowed.
#pragma once
#include "literals.hpp"

namespace tv {

class alignas(cache_line) Elements : public StabiliserCounter {
public:
    explicit Elements(std::shared_ptr<const Literals> literals) : literals_(std::move(literals)) {}

    // An element is given by the literals it moves, in order, and their images.
    void post(Store& s, const std::vector<int>& moved, const std::vector<int>& images);
    // The same for an element that only moves variables, given on their positions.
    void post_on_variables(Store& s, const std::vector<int>& moved, const std::vector<int>& images);

    // Counts the elements that tie. That is the order only if all but the identity were posted.
    const Order& stabiliser_order() override {
        order_.factors[0] = *ties_ + 1;
        return order_;
    }

private:
    std::shared_ptr<const Literals> literals_;
    std::shared_ptr<Word> ties_ = std::make_shared<Word>(0);
    Order order_;
};

}  // namespace tv
