// Orders the basic blocks of each function so that as many jumps as possible fall through.
//
// Usage: block_layout [FILE]
// Each line of the file is a function: its name, its numbers of blocks and of jumps, and then each
// jump's two blocks and count. Block 0 is the entry. With no file, it lays out one small function.
#include <atsp.hpp>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <map>
#include <numeric>
#include <sstream>

struct Function {
    std::string name;
    std::size_t blocks = 0;
    // How often each jump is taken, by its two blocks.
    std::map<std::pair<atsp::City, atsp::City>, double> jumps;
};

// Putting block b right after block a saves every jump from a to b, and any other pair saves
// nothing. So each jump is an arc that costs minus its count, and all other arcs cost 0.
atsp::Tour most_fall_through(const Function &function) {
    std::vector<atsp::Arc> arcs;
    for (const auto &[ends, count] : function.jumps) arcs.push_back({ends.first, ends.second, -count});
    auto instance = atsp::Instance::from_arcs(function.blocks, arcs, 0);
    instance.set_path(0);
    // Unlike a time limit, this gives the same layout in every build.
    atsp::Options options;
    options.set("work_limit", 0.01).set("threads", 1);
    return atsp::solve(instance, options).tour;
}

// The runs of blocks that fall through. Any order of them keeps those jumps, so they can be put in
// one that keeps the other jumps short.
class Chains {
public:
    Chains(const Function &function, const atsp::Tour &layout) : places(layout.size()) {
        for (std::size_t at = 0; at < layout.size(); ++at) {
            if (at == 0 || !function.jumps.count({layout[at - 1], layout[at]})) {
                order.push_back(chains.size());
                chains.push_back({static_cast<long>(at), {}, {}});
            }
            places[layout[at]] = {chains.size() - 1, static_cast<long>(chains.back().blocks.size())};
            chains.back().blocks.push_back(layout[at]);
        }
        for (const auto &[ends, count] : function.jumps) {
            const auto [from, to] = ends;
            if (places[from].chain == places[to].chain) continue;
            chains[places[from].chain].jumps.push_back({from, to, count});
            chains[places[to].chain].jumps.push_back({to, from, count});
        }
    }

    // Moves each chain to its best place nearby. The entry's stays first.
    void shorten_jumps() {
        for (int pass = 0; pass < passes; ++pass) {
            for (std::size_t chain = 1; chain < chains.size(); ++chain) sift(chain);
        }
    }

    atsp::Tour layout() const {
        atsp::Tour blocks;
        for (std::size_t chain : order) {
            blocks.insert(blocks.end(), chains[chain].blocks.begin(), chains[chain].blocks.end());
        }
        return blocks;
    }

private:
    static constexpr int passes = 3;
    static constexpr std::size_t reach = 50;

    struct Place {
        std::size_t chain;
        long offset;
    };
    struct Jump {
        atsp::City own, other;
        double count;
    };
    struct Chain {
        long start;
        std::vector<atsp::City> blocks;
        std::vector<Jump> jumps;
    };
    std::vector<Place> places;
    std::vector<Chain> chains;
    std::vector<std::size_t> order;

    long address(atsp::City block) const { return chains[places[block].chain].start + places[block].offset; }

    // How far the jumps into and out of two chains go, all in all.
    double distance(std::size_t one, std::size_t other) const {
        const auto length = [&](const Jump &jump) {
            return jump.count * static_cast<double>(std::labs(address(jump.own) - address(jump.other)));
        };
        double sum = 0;
        for (const Jump &jump : chains[one].jumps) sum += length(jump);
        for (const Jump &jump : chains[other].jumps) sum += places[jump.other].chain == one ? 0 : length(jump);
        return sum;
    }

    // Swaps the chain at this place with the next, and returns how much longer the jumps get.
    double swap(std::size_t at) {
        const std::size_t left = order[at], right = order[at + 1];
        const double before = distance(left, right);
        chains[right].start = chains[left].start;
        chains[left].start += static_cast<long>(chains[right].blocks.size());
        std::swap(order[at], order[at + 1]);
        return distance(left, right) - before;
    }

    void sift(std::size_t chain) {
        std::size_t at = std::find(order.begin(), order.end(), chain) - order.begin();
        const std::size_t first = at > reach ? at - reach : 1, last = std::min(at + reach, order.size() - 1);
        std::size_t best = at;
        double change = 0, least = 0;
        while (at > first) change += swap(--at);
        while (true) {
            if (change < least) {
                least = change;
                best = at;
            }
            if (at == last) break;
            change += swap(at++);
        }
        while (at > best) swap(--at);
    }
};

struct Score {
    double fallen = 0, taken = 0, distance = 0;

    void add(const Function &function, const atsp::Tour &layout) {
        std::vector<long> address(layout.size());
        for (std::size_t at = 0; at < layout.size(); ++at) address[layout[at]] = static_cast<long>(at);
        for (const auto &[ends, count] : function.jumps) {
            const long step = address[ends.second] - address[ends.first];
            (step == 1 ? fallen : taken) += count;
            distance += step == 1 ? 0 : count * static_cast<double>(std::labs(step));
        }
    }
};

std::ostream &operator<<(std::ostream &out, const Score &score) {
    return out << 100 * score.fallen / std::max(score.fallen + score.taken, 1.0) << "% of the jumps fall through, and the others go "
               << score.distance / std::max(score.taken, 1.0) << " blocks on average";
}

Function parse(const std::string &line) {
    std::istringstream words(line);
    Function function;
    std::size_t count = 0;
    words >> function.name >> function.blocks >> count;
    for (std::size_t k = 0; k < count && words; ++k) {
        atsp::City from = 0, to = 0;
        double taken = 0;
        words >> from >> to >> taken;
        // Several cases of a switch may share a target.
        function.jumps[{from, to}] += taken;
    }
    if (!words) throw std::runtime_error("the line of \"" + function.name + "\" lacks a number");
    return function;
}

void lay_out(std::istream &lines) {
    Score in_source, laid_out;
    for (std::string line; std::getline(lines >> std::ws, line);) {
        const Function function = parse(line);
        Chains chains(function, most_fall_through(function));
        chains.shorten_jumps();
        atsp::Tour layout = chains.layout();
        std::cout << function.name << ':';
        for (atsp::City block : layout) std::cout << ' ' << block;
        std::cout << '\n';
        laid_out.add(function, layout);
        std::iota(layout.begin(), layout.end(), 0);
        in_source.add(function, layout);
    }
    std::cout << "in source order: " << in_source << "\nlaid out: " << laid_out << '\n';
}

int main(int argc, char **argv) try {
    if (argc < 2) {
        std::istringstream sample("copy_items 9 12  0 1 2  0 2 98  1 8 2  2 3 9000  2 8 98  3 4 700  3 5 8300"
                                  "  4 6 40  4 7 660  5 7 8300  6 7 40  7 2 9000");
        lay_out(sample);
        return 0;
    }
    std::ifstream file(argv[1]);
    if (!file) throw std::runtime_error(std::string("cannot open ") + argv[1]);
    lay_out(file);
    return 0;
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
