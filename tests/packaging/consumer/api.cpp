// Every part of atsp.hpp, through the installed library.
#include <atsp.hpp>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <fstream>
#include <iostream>
#include <thread>

using namespace std::chrono_literals;
using atsp::City, atsp::Instance, atsp::Options, atsp::Status, atsp::StopReason, atsp::Tour;

namespace {

int passed = 0, failed = 0;

void record(bool holds, const char *claim, int line) {
    ++(holds ? passed : failed);
    if (!holds) std::cerr << "line " << line << ": " << claim << '\n';
}
#define CHECK(...) record((__VA_ARGS__), #__VA_ARGS__, __LINE__)

template <class Call> bool fails(Status status, const std::string &words, Call call) {
    try {
        call();
    } catch (const atsp::Error &error) {
        if (error.status() == status && std::string(error.what()).find(words) != std::string::npos) return true;
        std::cerr << atsp::name(error.status()) << ": " << error.what() << '\n';
    }
    return false;
}

struct Thrown {
    int value;
};

template <class Call> bool rethrows(int value, Call call) {
    try {
        call();
    } catch (const Thrown &thrown) {
        return thrown.value == value;
    }
    return false;
}

// The only short tour has length 10. A transposed matrix gives it backwards.
const Tour shortest = {0, 1, 3, 2}, backwards = {0, 2, 3, 1};
template <class Cost> std::vector<std::vector<Cost>> rows() { return {{0, 1, 9, 9}, {9, 0, 9, 2}, {4, 9, 0, 9}, {9, 9, 3, 0}}; }

template <class Cost> void nested_vectors() {
    const atsp::Result best = atsp::solve(rows<Cost>());
    CHECK(best.tour == shortest && best.length == 10 && best.optimal && best.lower_bound == 10 && best.gap == 0);
    if (std::is_integral_v<Cost>) CHECK(best.exact_length == 10);
}

template <class Cost> void pointers() {
    const Cost padded[] = {0, 1, 9, 9, -7, 9, 0, 9, 2, -7, 4, 9, 0, 9, -7, 9, 9, 3, 0};
    CHECK(atsp::solve(Instance::from_matrix(4, padded, 5)).tour == shortest);
    CHECK(atsp::solve(Instance::borrow_matrix(4, padded, 5)).tour == shortest);
    CHECK(atsp::solve(Instance::from_matrix(4, padded, 5, atsp::Layout::column_major)).tour == backwards);
    CHECK(atsp::solve(Instance::borrow_matrix(4, padded, 5, atsp::Layout::column_major)).tour == backwards);
}

template <class Cost> void missing_arcs() {
    auto costs = rows<Cost>();
    costs[0][1] = costs[0][2] = costs[0][3] = atsp::no_arc<Cost>;
    CHECK(fails(Status::infeasible, "", [&] { atsp::solve(costs); }));
    CHECK(std::isinf(Instance::from_callback(4, [&](City from, City to) { return costs[from][to]; }).cost(0, 1)));
}

void matrices() {
    nested_vectors<int>(), nested_vectors<long long>(), nested_vectors<double>();
    nested_vectors<float>(), nested_vectors<std::uint8_t>(), nested_vectors<std::size_t>();
    pointers<int>(), pointers<long>(), pointers<long long>(), pointers<double>();
    missing_arcs<int>(), missing_arcs<unsigned>(), missing_arcs<std::int64_t>(), missing_arcs<std::uint64_t>(), missing_arcs<float>();

    const std::int64_t large = (std::int64_t{1} << 54) + 1;
    const Instance wide(std::vector<std::vector<std::int64_t>>{{0, large}, {2, 0}});
    CHECK(atsp::solve(wide).exact_length == large + 2 && wide.exact_tour_length({1, 0}) == large + 2);
    CHECK(!atsp::solve({{0.0, 0.5}, {0.25, 0.0}}).exact_length);
    CHECK(atsp::solve(Instance({{0, 1, 9}, {9, 0, 2}, {3, 9, 0}})).length == 6);
}

void constraints() {
    Instance path(rows<int>()), required(rows<int>()), forbidden(rows<int>());
    path.set_path(3);
    CHECK(atsp::solve(path).tour == Tour{3, 2, 0, 1});
    path.set_path(atsp::any_city, 0);
    CHECK(atsp::solve(path).tour == Tour{1, 3, 2, 0});
    required.require_arc(0, 2);
    CHECK(atsp::solve(required).tour[1] == 2);
    forbidden.forbid_arc(0, 1);
    CHECK(atsp::solve(forbidden).tour[1] != 1);
}

void arcs_and_callbacks() {
    const std::vector<atsp::Arc> arcs = {{0, 1, 1}, {1, 3, 2}, {3, 2, 3}};
    CHECK(atsp::solve(Instance::from_arcs(4, arcs, 20)).tour == shortest);
    CHECK(atsp::solve(Instance::from_arcs(4, arcs, 20)).length == 26);
    CHECK(fails(Status::infeasible, "", [&] { atsp::solve(Instance::from_arcs(4, arcs)); }));

    auto owned = std::make_unique<std::vector<std::vector<int>>>(rows<int>());
    Instance first = Instance::from_callback(4, [costs = std::move(owned)](City from, City to) { return (*costs)[from][to]; });
    const Instance moved = std::move(first);
    CHECK(atsp::solve(moved).tour == shortest);

    // Too large to be cached, so the function is called during the solve.
    constexpr City n = 20000;
    std::atomic<bool> broken = false;
    const auto ring = [&](City from, City to) { return broken ? throw Thrown{2} : (to - from + n) % n; };
    std::vector<std::pair<City, City>> candidates;
    for (City city = 0; city < n; ++city) candidates.emplace_back(city, (city + 1) % n);
    for (const auto threads : {atsp::Threads::calling, atsp::Threads::any}) {
        broken = false;
        Instance large = Instance::from_callback(n, ring, threads);
        large.set_candidates(candidates);
        CHECK(atsp::solve(large, Options().target_length(n)).length == n);
        broken = true;
        CHECK(rethrows(2, [&] { atsp::solve(large); }));
        CHECK(fails(Status::invalid_argument, "", [&] { large.require_arc(0, n); }));
    }
    CHECK(rethrows(1, [] { atsp::solve(Instance::from_callback(5, [](City, City) -> double { throw Thrown{1}; })); }));
    CHECK(fails(Status::invalid_argument, "NaN", [] { atsp::solve(Instance::from_callback(5, [](City, City) { return NAN; })); }));
}

void budgets() {
    const Instance hard = Instance::generate("coin", 300, 1);
    const auto endless = [] { return Options().time_limit(1min); };
    CHECK(atsp::solve(hard, Options().time_limit(20ms)).stop_reason == StopReason::time_limit);
    CHECK(atsp::solve(hard, Options().iterations(2)).stop_reason == StopReason::iterations);
    CHECK(atsp::solve(hard, Options().algorithm("i3opt").stall(1)).stop_reason == StopReason::stall);
    CHECK(atsp::solve(hard, endless().target_gap(100)).gap <= 100);

    double reported = 0;
    const auto stopped = atsp::solve(hard, endless().on_progress([&](const atsp::Progress &now) { return reported = now.length, true; }));
    CHECK(stopped.length <= reported && stopped.elapsed < 1min);
    CHECK(rethrows(3, [&] { atsp::solve(hard, endless().on_progress([](const atsp::Progress &) { throw Thrown{3}; })); }));

    atsp::Interrupt flag;
    std::thread other([flag] { flag.set(); });
    CHECK(atsp::solve(hard, endless().interrupt(flag)).stop_reason == StopReason::interrupted);
    other.join();
    flag.clear();

    const Options few = Options().interrupt(flag).iterations(3).seed(7).threads(1).bound("ap");
    const atsp::Result good = atsp::solve(hard, few);
    CHECK(good.stop_reason == StopReason::iterations && good.tour == atsp::solve(hard, Options(few).threads(2)).tour);
    CHECK(good.iterations == 3 && good.length == hard.tour_length(good.tour) && good.lower_bound >= atsp::bound(hard, "ap"));
    const atsp::Result poor = atsp::solve(hard, Options().algorithm("nn"));
    CHECK(poor.length > good.length);
    CHECK(atsp::solve(hard, Options().algorithm("nn").start_tour(poor.tour).add_start_tour(good.tour)).length <= good.length);
}

void questions() {
    const std::string path = "api-" + std::to_string(std::chrono::steady_clock::now().time_since_epoch().count()) + ".csv";
    std::ofstream(path) << ",a,b,c\na,0,1,9\nb,9,0,2\nc,3,9,0\n";
    const Instance named = Instance::read_file(path), plain(rows<int>());
    std::remove(path.c_str());
    CHECK(named.size() == 3 && named.cost(1, 2) == 2 && named.city_name(1) == "b" && !plain.city_name(1));
    CHECK(plain.metric("asymmetry") > 0 && atsp::bound(plain, "hk") == 10);

    const auto has = [](const auto &names, const char *name) { return std::count(names.begin(), names.end(), name) == 1; };
    CHECK(has(atsp::algorithms(), "eax") && has(atsp::generators(), "crane"));
    CHECK(atsp::options().front().name == "algorithm" && atsp::options().front().default_value == "auto");
    CHECK(atsp::version().substr(0, 2) == std::to_string(ATSP_VERSION_MAJOR) + ".");
    CHECK(atsp::name(StopReason::time_limit) == "time_limit" && atsp::name(Status::io_error) == "io_error");
}

void errors() {
    using Rows = std::vector<std::vector<std::uint64_t>>;
    CHECK(fails(Status::invalid_argument, "row 1 has 1", [] { atsp::solve(Rows{{0, 1}, {1}}); }));
    CHECK(fails(Status::invalid_argument, "does not fit", [] { atsp::solve(Rows{{0, 1ull << 63}, {1, 0}}); }));
    CHECK(fails(Status::invalid_argument, "", [] { atsp::solve(Rows{}); }));
    CHECK(fails(Status::invalid_argument, "time_limit", [] { Options().set("time_limt", 1.5); }));
    CHECK(fails(Status::invalid_argument, "time_limit", [] { Options().time_limit(-1s); }));
    Instance for_people(rows<int>());
    for_people.count_from_one_in_messages();
    CHECK(fails(Status::invalid_argument, "city 5", [&] { for_people.forbid_arc(0, 4); }));
    CHECK(fails(Status::io_error, "no-such-file", [] { Instance::read_file("no-such-file"); }));
}

} // namespace

int main() {
    for (auto test : {matrices, constraints, arcs_and_callbacks, budgets, questions, errors}) test();
    std::cout << passed << " passed, " << failed << " failed\n";
    return failed != 0;
}
