// Every part of atsp.hpp, through the installed library.
#include <atsp.hpp>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <fstream>
#include <iostream>
#include <thread>
#if __has_include(<span>) && __cplusplus >= 202002L
#include <span>
#endif
#if __has_include(<mdspan>) && __cplusplus > 202002L
#include <mdspan>
#endif
#ifdef WITH_EIGEN
#include <Eigen/Core>
#endif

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

template <class Cost> void flat_and_nested() {
    const std::vector<Cost> flat = {0, 1, 9, 9, 9, 0, 9, 2, 4, 9, 0, 9, 9, 9, 3, 0};
    const std::array<std::array<Cost, 4>, 4> nested = {{{0, 1, 9, 9}, {9, 0, 9, 2}, {4, 9, 0, 9}, {9, 9, 3, 0}}};
    const Cost plain[4][4] = {{0, 1, 9, 9}, {9, 0, 9, 2}, {4, 9, 0, 9}, {9, 9, 3, 0}};
    CHECK(atsp::solve(flat).tour == shortest && atsp::solve(nested).tour == shortest && atsp::solve(plain).tour == shortest);
    CHECK(atsp::solve(Instance::from_matrix(4, flat)).tour == shortest);
    CHECK(atsp::solve(Instance::from_matrix(4, flat.data(), 0, atsp::Layout::column_major)).tour == backwards);
    CHECK(fails(Status::invalid_argument, "3 costs", [] { atsp::solve(std::vector<Cost>(3)); }));
    CHECK(fails(Status::invalid_argument, "16 costs", [&] { Instance::from_matrix(5, flat); }));
#ifdef __cpp_lib_span
    CHECK(atsp::solve(std::span(flat)).tour == shortest);
#endif
#ifdef __cpp_lib_mdspan
    CHECK(atsp::solve(std::mdspan(flat.data(), 4, 4)).tour == shortest);
    CHECK(atsp::solve(std::mdspan<const Cost, std::dextents<int, 2>, std::layout_left>(flat.data(), 4, 4)).tour == backwards);
#endif
}

void matrix_classes() {
    struct Table {
        int rows() const { return 4; }
        short operator()(int from, int to) const { return ::rows<short>()[from][to]; }
    };
    CHECK(atsp::solve(Table()).tour == shortest);
#ifdef WITH_EIGEN
    Eigen::MatrixXf costs(4, 4);
    costs << 0, 1, 9, 9, 9, 0, 9, 2, 4, 9, 0, 9, 9, 9, 3, 0;
    CHECK(atsp::solve(costs).tour == shortest && atsp::solve(costs.transpose()).tour == backwards);
    CHECK(atsp::solve(Instance::from_matrix(4, costs)).tour == shortest && atsp::solve(2 * costs).length == 20);
    CHECK(fails(Status::invalid_argument, "3 by 4", [&] { atsp::solve(costs.topRows(3)); }));
#endif
}

void points() {
    const std::vector<std::array<int, 2>> corners = {{0, 0}, {3, 4}, {3, 0}, {0, 4}}, moved = {{0, 1}, {3, 5}, {3, 1}, {0, 5}};
    CHECK(atsp::solve(Instance::from_points(corners)).length == 14);
    CHECK(Instance::from_points({{0, 0}, {3, 4}}, "manhattan").cost(0, 1) == 7);
    CHECK(Instance::from_points(corners, moved, "chebyshev").cost(0, 3) == 3);
    CHECK(fails(Status::invalid_argument, "row 1 has 1", [] { Instance::from_points({{0, 0}, {3}}); }));
    Instance strokes = Instance::from_strokes({{0, 0}, {9, 1}}, {{9, 0}, {0, 1}});
    strokes.set_path(1);
    CHECK(atsp::solve(strokes).tour == Tour{1, 3});
}

void rules() {
    Instance ordered(rows<int>()), timed(rows<int>()), chosen(rows<int>());
    ordered.set_depot(1);
    ordered.add_precedence(2, 3);
    CHECK(atsp::solve(ordered).tour == Tour{1, 2, 3, 0});
    timed.set_travel_times(std::vector<int>(16, 1));
    timed.set_service_time(1, 2);
    timed.set_window(3, 7, 8);
    CHECK(atsp::solve(timed).start_times == std::vector<double>{0, 1, 7, 8});
    CHECK(atsp::solve(timed, Options().objective("makespan")).length == 8);
    CHECK(rethrows(5, [&] { timed.set_travel_times(Instance::from_callback(4, [](City, City) -> int { throw Thrown{5}; })); }));
    chosen.add_group({1, 2});
    chosen.set_skip_cost(3, 0.5);
    const atsp::Result best = atsp::solve(chosen);
    CHECK(best.tour == Tour{0, 1} && best.skipped == Tour{3} && best.length == 10.5 && best.start_times.empty());
    chosen.set_names({"a", "b", "c", "d"});
    CHECK(fails(Status::invalid_argument, "\"c\"", [&] { chosen.add_group({2, 3}); }));
}

void watching() {
    const Instance hard = Instance::generate("coin", 300, 1);
    std::string log;
    Tour last;
    const auto keep = [&](const Tour &tour, double length) { last = tour, CHECK(hard.tour_length(tour) == length); };
    const atsp::Result best = atsp::solve(hard, Options().iterations(2).on_tour(keep).on_log([&](std::string_view line) { log += line; }));
    CHECK(best.tour == last && best.phases.back().length == best.length && log.find(best.phases.back().name) != log.npos);

    const auto endless = [] { return Options().time_limit(1min); };
    CHECK(atsp::solve(hard, endless().on_tour([](const Tour &, double) { return true; })).stop_reason == StopReason::callback);
    CHECK(atsp::solve(hard, endless().on_poll([] { return true; })).stop_reason == StopReason::interrupted);
    CHECK(rethrows(4, [&] { atsp::solve(hard, endless().on_log([](const std::string &) { throw Thrown{4}; })); }));

    const auto reason = [&](auto deadline) { return atsp::solve(hard, Options().iterations(1).deadline(deadline)).stop_reason; };
    CHECK(reason(std::chrono::system_clock::now() - 1s) == StopReason::time_limit);
    CHECK(reason(std::chrono::steady_clock::time_point::max()) == StopReason::iterations);
    CHECK(atsp::solve(rows<int>(), Options().seed(~std::uint64_t{0}).add_partial_tour({3, 1})).tour == shortest);
    CHECK(fails(Status::invalid_argument, "city 4", [] { atsp::solve(rows<int>(), Options().add_partial_tour({4})); }));
}

void matrices() {
    flat_and_nested<float>(), flat_and_nested<std::uint32_t>(), flat_and_nested<int>(), matrix_classes();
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

// Six cities along a road.
Instance road(double step) {
    return Instance::from_callback(6, [step](City from, City to) { return step * std::abs(to - from); });
}

void calendars() {
    using Times = std::vector<double>;
    Instance line = road(10);
    line.set_path(0);
    line.set_speed(2);
    for (City job = 1; job < 6; ++job) line.set_service_time(job, 10);
    line.add_break(10, 12);
    line.add_break(30, 40, false);
    line.add_window(3, 70, 80);
    line.add_window(3, 0, 50);
    line.set_due(5, 100, 3);
    const Instance copy = line.copy();
    line.add_precedences({4, 5}, {1});
    const Tour in_order = {0, 1, 2, 3, 4, 5};
    const auto broken = atsp::evaluate(line, in_order).violations;
    CHECK(broken.size() == 1 && broken[0].city == 1 && broken[0].message.find("precedence") != std::string::npos);
    CHECK(line.ends() == std::pair(0, atsp::any_city));

    line = road(1);
    const atsp::Result plan = atsp::evaluate(copy, in_order, Options().objective("penalty"));
    CHECK(plan.start_times == Times{0, 5, 40, 70, 85, 100} && plan.end_times == Times{0, 17, 50, 80, 95, 110});
    CHECK(plan.lateness.back() == 10 && plan.length == 30 && plan.parts.lateness == 30 && plan.parts.arcs == 50);
    CHECK(plan.violations.empty() && plan.routes.size() == 1 && plan.routes[0].cities == in_order);
    CHECK(rethrows(4, [] { atsp::evaluate(Instance::from_callback(2, [](City, City) -> double { throw Thrown{4}; }).copy(), {0, 1}); }));
}

void fleets() {
    Instance round = road(10);
    round.add_vehicles(atsp::Vehicle(0, 0).capacity(10).max_length(80).fixed_cost(100), 2);
    atsp::Vehicle lorry(atsp::any_city, atsp::any_city);
    lorry.costs(road(20)).travel_times(road(30)).service_times({0, 1, 2, 3, 4, 5});
    round.add_vehicles(lorry.shift(100, 150).add_break(110, 115).allowed({4, 5}).must_be_used());
    round.set_demand(1, 6);
    round.set_demand(2, atsp::Load{6});
    round.set_supply(3, 7);
    round.add_pair(4, 5, 50);
    CHECK(round.vehicle_count() == 3 && fails(Status::invalid_argument, "2 dimensions", [&] { round.set_supply(3, {1, 2}); }));

    const atsp::Routes routes = {{1}, {2, 3}, {4, 5}};
    const atsp::Result plan = atsp::evaluate_routes(round, routes);
    const atsp::Route &last = plan.routes.at(2);
    CHECK(plan.length == 300 && plan.parts.fixed == 200 && plan.violations.empty() && atsp::split(plan.tour) == routes);
    CHECK(last.cities == routes[2] && last.length == 20 && last.start_time == 100 && last.end_time == 144);
    CHECK(last.start_times.at(1) == 139 && last.end_times.at(0) == 104 && last.peak_load == atsp::Load{50});
    const atsp::Result poor = atsp::evaluate_routes(round, {{}, {1, 2, 3}, {4, 5}});
    CHECK(poor.violations.size() == 1 && poor.violations[0].amount == 2 && !poor.routes[0].start_time);

    const atsp::Result best = atsp::solve(round, Options().start_routes({{2}, {1, 3}, {4, 5}}).add_partial_routes({{}, {3}}));
    CHECK(best.length == 300 && best.routes.at(2).cities == routes[2]);
}

void budgets() {
    const Instance hard = Instance::generate("coin", 300, 1);
    const auto endless = [] { return Options().time_limit(1min); };
    CHECK(atsp::solve(hard, Options().time_limit(20ms)).stop_reason == StopReason::time_limit);
    CHECK(atsp::solve(hard, Options().work_limit(0.001)).stop_reason == StopReason::work_limit);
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
    CHECK(named.notes().empty() && Instance::read_file(path, {{"transpose", "true"}}).cost(2, 1) == 2);
    named.write_file(path + ".json");
    CHECK(Instance::read_file(path + ".json").city_name(2) == "c");
    std::remove((path + ".json").c_str());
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
    for (auto test : {matrices, points, rules, calendars, fleets, watching, constraints, arcs_and_callbacks, budgets, questions, errors}) test();
    std::cout << passed << " passed, " << failed << " failed\n";
    return failed != 0;
}
