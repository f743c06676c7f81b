// The propagators, by the names of their kinds. Each states that `result` is some function of
// `args`. For a constraint the function is its truth, and result is usually the constant 1.
#pragma once
#include <string>

#include "../store.hpp"

namespace tv {

struct Posting {
    int result;
    std::vector<int> args;
    std::vector<Value> data;
};

// Returns false if the constraint is already seen to fail.
using Post = bool (*)(Store&, const Posting&);

inline std::unordered_map<std::string, Post>& registry() {
    static std::unordered_map<std::string, Post> posts;
    return posts;
}

struct Register {
    Register(const char* name, Post post) { registry()[name] = post; }
};

using Predicate = std::function<bool(const std::vector<Value>&)>;
bool post_predicate(Store& s, int result, const std::vector<int>& args, Predicate holds);

}  // namespace tv
