// A paint line must be cleaned between batches, and going from dark to light takes far longer than
// the reverse. This orders a day's batches, then takes in a rush job and solves again from the
// order it had, so the new plan is never worse than the old one with the job added at its end.
#include <atsp.hpp>

#include <algorithm>
#include <iostream>
#include <numeric>

using namespace std::chrono_literals;

struct Batch {
    std::string colour;
    int darkness;
    bool oil_based;
};

int cleaning_minutes(const Batch &from, const Batch &to) {
    const int lighter_by = from.darkness - to.darkness;
    const int rinse = lighter_by > 0 ? 10 + 4 * lighter_by : 2;
    const int solvent_change = from.oil_based == to.oil_based ? 0 : from.oil_based ? 45 : 20;
    return rinse + solvent_change;
}

int total_minutes(const std::vector<Batch> &batches, const atsp::Tour &order) {
    int total = 0;
    for (std::size_t k = 1; k < order.size(); ++k) total += cleaning_minutes(batches[order[k - 1]], batches[order[k]]);
    return total;
}

atsp::Result plan(const std::vector<Batch> &batches, const atsp::Options &options) {
    std::vector<std::vector<int>> minutes;
    for (const Batch &from : batches) {
        minutes.emplace_back();
        for (const Batch &to : batches) minutes.back().push_back(cleaning_minutes(from, to));
    }
    atsp::Instance instance(minutes);
    instance.set_path(0); // Batch 0 is on the line now, and the day may end with any.

    atsp::Result best = atsp::solve(instance, options);
    std::cout << best.length << " minutes of cleaning:";
    for (atsp::City batch : best.tour) std::cout << ' ' << batches[batch].colour;
    std::cout << '\n';
    return best;
}

// The check: few enough batches to try every order.
int fewest_minutes(const std::vector<Batch> &batches) {
    atsp::Tour order(batches.size());
    std::iota(order.begin(), order.end(), 0);
    int fewest = total_minutes(batches, order);
    while (std::next_permutation(order.begin() + 1, order.end())) fewest = std::min(fewest, total_minutes(batches, order));
    return fewest;
}

int main() {
    std::vector<Batch> batches = {
        {"grey", 5, false}, {"black", 10, true}, {"white", 0, false}, {"navy", 9, false},
        {"cream", 1, true}, {"red", 6, true},    {"yellow", 2, false}, {"green", 7, false},
    };
    const atsp::Result morning = plan(batches, atsp::Options().time_limit(200ms));
    bool right = total_minutes(batches, morning.tour) == fewest_minutes(batches);

    atsp::Tour old_order = morning.tour;
    old_order.push_back(static_cast<atsp::City>(batches.size()));
    batches.push_back({"pink", 3, true});
    const atsp::Result noon = plan(batches, atsp::Options().time_limit(50ms).start_tour(old_order));
    right = right && total_minutes(batches, noon.tour) == fewest_minutes(batches);

    if (!right) std::cerr << "a better order exists\n";
    return right ? 0 : 1;
}
