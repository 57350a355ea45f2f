// Orders the basic blocks of a function so that as many jumps as possible fall through.
//
// Putting block b right after block a saves every jump from a to b that the profile counted, and
// any other pair saves nothing. So the instance is sparse: one arc for each jump, costing minus its
// count, and 0 for all the others. Its memory is linear in the profile, however many blocks there are.
#include <atsp.hpp>

#include <algorithm>
#include <iostream>
#include <numeric>

struct Jump {
    atsp::City from, to;
    long count;
};

long fall_throughs(const std::vector<Jump> &profile, const atsp::Tour &layout) {
    std::vector<std::size_t> position(layout.size());
    for (std::size_t k = 0; k < layout.size(); ++k) position[layout[k]] = k;
    long total = 0;
    for (const Jump &jump : profile) total += position[jump.to] == position[jump.from] + 1 ? jump.count : 0;
    return total;
}

atsp::Result lay_out(std::size_t blocks, atsp::City entry, const std::vector<Jump> &profile) {
    std::vector<atsp::Arc> arcs;
    for (const Jump &jump : profile) {
        if (jump.from != jump.to) arcs.push_back({jump.from, jump.to, -static_cast<double>(jump.count)});
    }
    auto instance = atsp::Instance::from_arcs(blocks, arcs, 0);
    instance.set_path(entry);
    return atsp::solve(instance);
}

int main() {
    enum : atsp::City { entry, bad_input, loop_test, load, slow_path, fast_path, grow, store, leave };
    const std::vector<std::string> names = {"entry",     "bad_input", "loop_test", "load", "slow_path",
                                            "fast_path", "grow",      "store",     "leave"};
    const std::vector<Jump> profile = {
        {entry, bad_input, 2},   {entry, loop_test, 98},  {bad_input, leave, 2},    {loop_test, load, 9000},
        {loop_test, leave, 98},  {load, slow_path, 700},  {load, fast_path, 8300},  {slow_path, grow, 40},
        {slow_path, store, 660}, {grow, grow, 120},       {grow, store, 40},        {fast_path, store, 8300},
        {store, loop_test, 9000},
    };
    const atsp::Result best = lay_out(names.size(), entry, profile);

    atsp::Tour layout(names.size());
    std::iota(layout.begin(), layout.end(), 0);
    for (atsp::City block : best.tour) std::cout << names[block] << ' ';
    std::cout << '\n' << -best.length << " jumps fall through, against " << fall_throughs(profile, layout) << " in source order\n";

    // The check: few enough blocks to try every layout.
    long most = 0;
    do most = std::max(most, fall_throughs(profile, layout));
    while (std::next_permutation(layout.begin() + 1, layout.end()));
    const bool right = best.tour.front() == entry && fall_throughs(profile, best.tour) == most && best.length == -most;
    if (!right) std::cerr << "the best layout has " << most << '\n';
    return right ? 0 : 1;
}
