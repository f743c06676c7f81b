// Builds a Gecode model, counts its solutions on one thread, and prints one JSON object.
#pragma once

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <gecode/int.hh>
#include <gecode/minimodel.hh>
#include <gecode/search.hh>

template <class Model, class... Arguments>
void enumerate(double time_limit, Arguments... arguments) {
    const auto start = std::chrono::steady_clock::now();
    Gecode::Search::TimeStop stop(static_cast<unsigned long>(time_limit * 1000));
    Gecode::Search::Options options;
    options.threads = 1;
    options.stop = &stop;
    // On all three problems, copying at every node beats the default of recomputing.
    options.c_d = 1;

    Model model(arguments...);
    Gecode::DFS<Model> search(&model, options);
    long long solutions = 0;
    while (Model* solution = search.next()) {
        ++solutions;
        delete solution;
    }
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    std::printf("{\"seconds\": %.6f, \"solutions\": %lld, \"finished\": %s}\n", elapsed.count(),
                solutions, search.stopped() ? "false" : "true");
}
