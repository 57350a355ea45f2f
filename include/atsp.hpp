// libatsp for C++17. Cities count from 0. atsp.h documents the call behind each function.
//
//     atsp::Instance instance({{0, 1, 9}, {9, 0, 2}, {3, 9, 0}});
//     atsp::Result best = atsp::solve(instance, atsp::Options().time_limit(1s));
#ifndef ATSP_HPP
#define ATSP_HPP

#if __cplusplus < 201703L && !(defined(_MSVC_LANG) && _MSVC_LANG >= 201703L)
#error "atsp.hpp needs C++17 or later: compile with -std=c++17, or use atsp.h"
#else

#include <atsp.h>

#include <array>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <limits>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

namespace atsp {

using City = std::int32_t;
using Tour = std::vector<City>;
/// The jobs of each vehicle in order, without its ends.
using Routes = std::vector<Tour>;
/// A number for each dimension, such as weight and volume.
using Load = std::vector<double>;
using Seconds = std::chrono::duration<double>;

inline constexpr City any_city = ATSP_ANY_CITY;
/// With vehicles, this stands between two routes in a `Tour`.
inline constexpr City next_route = ATSP_NEXT_ROUTE;

inline Tour join(const Routes &routes) {
    Tour tour;
    for (const Tour &route : routes) {
        if (&route != routes.data()) tour.push_back(next_route);
        tour.insert(tour.end(), route.begin(), route.end());
    }
    return tour;
}

inline Routes split(const Tour &tour) {
    Routes routes(1);
    for (const City city : tour) {
        if (city == next_route) routes.emplace_back();
        else routes.back().push_back(city);
    }
    return routes;
}

/// The cost of an arc that does not exist.
template <class Cost, std::enable_if_t<sizeof(Cost) >= 4, int> = 0>
inline constexpr Cost no_arc = std::numeric_limits<Cost>::has_infinity ? std::numeric_limits<Cost>::infinity()
                                                                       : (std::numeric_limits<Cost>::max)();

enum class Status : std::int32_t {
    invalid_argument = ATSP_INVALID_ARGUMENT,
    infeasible = ATSP_INFEASIBLE,
    no_tour_found = ATSP_NO_TOUR_FOUND,
    io_error = ATSP_IO_ERROR,
    parse_error = ATSP_PARSE_ERROR,
    out_of_memory = ATSP_OUT_OF_MEMORY,
    internal_error = ATSP_INTERNAL_ERROR,
};

enum class StopReason : std::int32_t {
    completed = ATSP_STOP_COMPLETED,
    optimal = ATSP_STOP_OPTIMAL,
    time_limit = ATSP_STOP_TIME_LIMIT,
    iterations = ATSP_STOP_ITERATIONS,
    stall = ATSP_STOP_STALL,
    target_length = ATSP_STOP_TARGET_LENGTH,
    target_gap = ATSP_STOP_TARGET_GAP,
    interrupted = ATSP_STOP_INTERRUPTED,
    callback = ATSP_STOP_CALLBACK,
    memory_limit = ATSP_STOP_MEMORY_LIMIT,
    work_limit = ATSP_STOP_WORK_LIMIT,
};

enum class Layout : std::uint32_t { row_major = ATSP_ROW_MAJOR, column_major = ATSP_COLUMN_MAJOR };

/// Which threads may call a cost function.
enum class Threads : std::uint32_t { calling = 0, any = ATSP_THREAD_SAFE };

struct Arc {
    City from;
    City to;
    double cost;
};

struct Progress {
    double length;
    double lower_bound;
    Seconds elapsed;
};

/// A stretch of a solve that was spent on one technique, with the length and the bound at its end.
struct Phase {
    std::string name;
    Seconds elapsed{};
    double length = 0;
    double lower_bound = 0;
};

/// One vehicle's part of a result. With no vehicles, the tour is the only route.
struct Route {
    /// Without the vehicle's ends; empty if it is not used.
    Tour cities;
    /// The sum of its costs, those from and to the vehicle's ends included.
    double length = 0;
    /// Set if there are times and the vehicle is used.
    std::optional<double> start_time, end_time;
    /// For each of its cities; empty if there are no times.
    std::vector<double> start_times, end_times, lateness;
    Load peak_load;
};

/// The objective's parts. `arcs` counts only to the objective "length". `time` is the makespan or the
/// duration if that is the objective, and otherwise 0.
struct Parts {
    double arcs = 0, time = 0, lateness = 0, skips = 0, fixed = 0;
};

/// A rule that a plan breaks.
struct Violation {
    std::string message;
    /// `any_city` for a whole route.
    City city = any_city;
    /// By how much a time, a load or a length is over its limit; 1 for any other rule.
    double amount = 0;
};

struct Result {
    /// A round trip starts at its depot, a path at its first city. With vehicles, the joined routes.
    Tour tour;
    double length = 0;
    /// The length with no rounding, if the costs are integers.
    std::optional<std::int64_t> exact_length;
    double lower_bound = 0;
    double gap = 0;
    bool optimal = false;
    StopReason stop_reason{};
    std::int64_t iterations = 0;
    Seconds elapsed{};
    /// When service starts at each stop of the tour; empty if there are no times.
    std::vector<double> start_times{};
    /// The cities left out at their skip costs.
    std::vector<City> skipped{};
    std::vector<Phase> phases{};
    /// When each service ends, and by how much that is after its due date; empty if there are no times.
    std::vector<double> end_times{}, lateness{};
    std::vector<Route> routes{};
    Parts parts{};
    /// Only `evaluate` finds any.
    std::vector<Violation> violations{};
};

struct OptionInfo {
    std::string_view name, type, default_value, help;
};

class Error : public std::runtime_error {
public:
    Error(Status status, const std::string &message) : std::runtime_error(message), status_(status) {}
    Status status() const noexcept { return status_; }

private:
    Status status_;
};

namespace detail {

inline void check(atsp_status status) {
    if (status != ATSP_OK) throw Error(static_cast<Status>(status), atsp_last_error());
}

[[noreturn]] inline void refuse(const std::string &message) { throw Error(Status::invalid_argument, message); }

struct Free {
    void operator()(atsp_instance *handle) const noexcept { atsp_instance_free(handle); }
    void operator()(atsp_options *handle) const noexcept { atsp_options_free(handle); }
    void operator()(atsp_result *handle) const noexcept { atsp_result_free(handle); }
    void operator()(atsp_vehicle *handle) const noexcept { atsp_vehicle_free(handle); }
    void operator()(atsp_interrupt *handle) const noexcept { atsp_interrupt_free(handle); }
};
template <class Handle> using Owned = std::unique_ptr<Handle, Free>;

/// Owns what `constructor(arguments..., &handle)` makes.
template <class Handle, class Constructor, class... Arguments>
Owned<Handle> make(Constructor constructor, Arguments... arguments) {
    Handle *handle = nullptr;
    check(constructor(arguments..., &handle));
    return Owned<Handle>(handle);
}

inline std::vector<std::string_view> names(const char *(*name_at)(std::size_t)) {
    std::vector<std::string_view> all;
    while (const char *name = name_at(all.size())) all.emplace_back(name);
    return all;
}

/// The type in which the library takes costs of type `Cost`.
template <class Cost>
using Stored = std::conditional_t<std::is_floating_point_v<Cost>, double,
                                  std::conditional_t<(std::numeric_limits<Cost>::digits < 32), std::int32_t, std::int64_t>>;

/// Whether the two have one representation, as `long` and `long long` may.
template <class Cost>
inline constexpr bool is_stored = std::is_signed_v<Cost> && sizeof(Cost) == sizeof(Stored<Cost>);

template <class Cost> Stored<Cost> to_stored(Cost cost) {
    if constexpr (std::is_unsigned_v<Cost> && sizeof(Cost) >= 4) {
        if (cost == no_arc<Cost>) return no_arc<std::int64_t>;
        if constexpr (sizeof(Cost) >= 8) {
            if (cost >= static_cast<Cost>(no_arc<std::int64_t>))
                refuse("the cost " + std::to_string(cost) + " does not fit a signed 64-bit integer");
        }
    }
    return static_cast<Stored<Cost>>(cost);
}

template <class Cost>
Owned<atsp_instance> make_matrix(std::size_t n, const Cost *costs, std::size_t stride, std::uint32_t flags) {
    static_assert(is_stored<Cost>, "costs that are borrowed must be int32_t, int64_t or double");
    const auto *stored = reinterpret_cast<const Stored<Cost> *>(costs);
    if constexpr (std::is_floating_point_v<Cost>) return make<atsp_instance>(atsp_instance_from_f64, n, stored, stride, flags);
    else if constexpr (sizeof(Cost) == 4) return make<atsp_instance>(atsp_instance_from_i32, n, stored, stride, flags);
    else return make<atsp_instance>(atsp_instance_from_i64, n, stored, stride, flags);
}

/// Copies `cell(from, to)`.
template <class Cell> Owned<atsp_instance> copy_cells(std::size_t n, std::size_t columns, Cell cell) {
    using Cost = std::decay_t<decltype(cell(n, n))>;
    static_assert(std::is_arithmetic_v<Cost>, "costs must be numbers");
    if (n != columns) refuse("the matrix must be square, not " + std::to_string(n) + " by " + std::to_string(columns));
    std::vector<Stored<Cost>> costs;
    costs.reserve(n * n);
    for (std::size_t from = 0; from < n; ++from)
        for (std::size_t to = 0; to < n; ++to) costs.push_back(from == to ? Stored<Cost>() : to_stored<Cost>(cell(from, to)));
    return make_matrix(n, costs.data(), 0, ATSP_ROW_MAJOR);
}

template <class Cost> Owned<atsp_instance> copy_flat(std::size_t n, const Cost *costs, std::size_t stride, Layout layout) {
    if constexpr (is_stored<Cost>) {
        return make_matrix(n, costs, stride, static_cast<std::uint32_t>(layout));
    } else {
        if (stride == 0) stride = n;
        if (!costs || stride < n) refuse(costs ? "the stride is less than the number of cities" : "`costs` is NULL");
        return copy_cells(n, n, [&](std::size_t from, std::size_t to) {
            return layout == Layout::row_major ? costs[from * stride + to] : costs[to * stride + from];
        });
    }
}

template <class Range> using Item = std::decay_t<decltype(*std::begin(std::declval<const Range &>()))>;
template <class Range> using Row = std::remove_reference_t<decltype(*std::begin(std::declval<const Range &>()))>;

/// The numbers in rows of `width` each, row after row.
template <class Number, class Rows, class Convert>
std::vector<Number> flatten(const Rows &rows, std::size_t width, const char *what, Convert convert) {
    std::vector<Number> numbers;
    std::size_t done = 0;
    for (const auto &row : rows) {
        if (std::size(row) != width)
            refuse(std::string("each row must have ") + std::to_string(width) + what + ", but row " + std::to_string(done) +
                   " has " + std::to_string(std::size(row)));
        if (done++ == 0) numbers.reserve(std::size(rows) * width);
        for (const auto &number : row) numbers.push_back(convert(number));
    }
    return numbers;
}

template <class Matrix, class = void> inline constexpr bool has_rows = false;
template <class Matrix> inline constexpr bool has_rows<Matrix, std::void_t<decltype(std::declval<const Matrix &>().rows())>> = true;

// Each kind of matrix has its `copy_matrix`. Where a type is of several kinds, the highest rank wins.
template <int rank> struct Rank : Rank<rank - 1> {};
template <> struct Rank<0> {};

template <class Matrix> auto count_columns(const Matrix &matrix, Rank<1>) -> decltype(matrix.cols()) { return matrix.cols(); }
template <class Matrix> auto count_columns(const Matrix &matrix, Rank<0>) { return matrix.rows(); }

/// Eigen's, and others like it.
template <class Matrix, class Index = decltype(std::declval<const Matrix &>().rows()),
          class = decltype(std::declval<const Matrix &>()(Index(), Index()))>
Owned<atsp_instance> copy_matrix(const Matrix &matrix, Rank<3>) {
    return copy_cells(static_cast<std::size_t>(matrix.rows()), static_cast<std::size_t>(count_columns(matrix, Rank<1>())),
                      [&](std::size_t from, std::size_t to) { return matrix(static_cast<Index>(from), static_cast<Index>(to)); });
}

/// `std::mdspan`, in any layout.
template <class Span, std::enable_if_t<Span::rank() == 2, int> = 0> Owned<atsp_instance> copy_matrix(const Span &span, Rank<2>) {
    return copy_cells(static_cast<std::size_t>(span.extent(0)), static_cast<std::size_t>(span.extent(1)),
                      [&](std::size_t from, std::size_t to) { return span[std::array<std::size_t, 2>{from, to}]; });
}

/// Rows in any container.
template <class Rows, class Cost = Item<Row<Rows>>, std::enable_if_t<std::is_arithmetic_v<Cost>, int> = 0>
Owned<atsp_instance> copy_matrix(const Rows &rows, Rank<1>) {
    const std::size_t n = std::size(rows);
    return make_matrix(n, flatten<Stored<Cost>>(rows, n, " costs", to_stored<Cost>).data(), 0, ATSP_ROW_MAJOR);
}

/// A vector, array or span of n * n costs, row after row. A string is none.
template <class Flat, class Cost = std::decay_t<decltype(*std::data(std::declval<const Flat &>()))>,
          std::enable_if_t<std::is_arithmetic_v<Cost> && !std::is_same_v<Cost, char>, int> = 0>
Owned<atsp_instance> copy_matrix(const Flat &costs, Rank<0>) {
    const std::size_t count = std::size(costs), n = static_cast<std::size_t>(std::sqrt(static_cast<double>(count) + 0.5));
    if (n * n != count) refuse(std::to_string(count) + " costs do not make a square matrix");
    return copy_flat(n, std::data(costs), 0, Layout::row_major);
}

/// Calls a constructor that takes two lists of points.
template <class Constructor, class Points>
Owned<atsp_instance> make_points(Constructor constructor, const Points &ones, const Points *others, const std::string &metric) {
    const std::size_t n = std::size(ones), dimensions = n ? std::size(*std::begin(ones)) : 0;
    const auto flat = [&](const Points &points) {
        if (std::size(points) != n) refuse("the two lists of points differ in length");
        return flatten<double>(points, dimensions, " coordinates", [](auto number) { return static_cast<double>(number); });
    };
    return make<atsp_instance>(constructor, n, dimensions, flat(ones).data(), others ? flat(*others).data() : nullptr, metric.c_str());
}

/// A callback that may return nothing, as one that returns whether to stop.
template <class Function> auto stopping(Function function) {
    return [function = std::move(function)](const auto &...arguments) mutable {
        if constexpr (std::is_void_v<decltype(function(arguments...))>) return function(arguments...), false;
        else return static_cast<bool>(function(arguments...));
    };
}

/// A cost function, and the exceptions it throws. They must not unwind through the library, so they
/// become a NaN, which fails the call, and are thrown again once it has returned.
class CostFunction {
public:
    virtual ~CostFunction() = default;

    template <class Call> auto rethrowing(Call call) {
        const std::size_t earlier = latest().second;
        try {
            return call();
        } catch (const Error &) {
            const auto [exception, count] = latest();
            if (count != earlier) std::rethrow_exception(exception);
            throw;
        }
    }

protected:
    double keep_exception() noexcept {
        const std::lock_guard<std::mutex> lock(mutex_);
        latest_ = {std::current_exception(), latest_.second + 1};
        return std::numeric_limits<double>::quiet_NaN();
    }

private:
    using CountedException = std::pair<std::exception_ptr, std::size_t>;

    CountedException latest() {
        const std::lock_guard<std::mutex> lock(mutex_);
        return latest_;
    }

    std::mutex mutex_;
    CountedException latest_;
};

template <class Function> class CostFunctionOf final : public CostFunction {
public:
    explicit CostFunctionOf(Function function) : function_(std::move(function)) {}

    static double call(void *user, City from, City to) noexcept {
        auto &self = *static_cast<CostFunctionOf *>(user);
        try {
            const auto cost = self.function_(from, to);
            using Cost = std::remove_const_t<decltype(cost)>;
            if constexpr (std::is_integral_v<Cost> && sizeof(Cost) >= 4) {
                if (cost == no_arc<Cost>) return no_arc<double>;
            }
            return static_cast<double>(cost);
        } catch (...) {
            return self.keep_exception();
        }
    }

private:
    Function function_;
};

class Call;

} // namespace detail

class Vehicle;

/// Costs and constraints. It can be moved, and many threads may solve it at once.
class Instance {
public:
    /// Copies a square matrix of any number type. That may be rows, as `matrix[from][to]`; a flat
    /// vector, array or `std::span` of rows; a `std::mdspan`; or anything with `matrix(from, to)`
    /// and `rows()`, as Eigen's matrices have.
    template <class Matrix, class = decltype(detail::copy_matrix(std::declval<const Matrix &>(), detail::Rank<3>()))>
    Instance(const Matrix &matrix) : handle_(detail::copy_matrix(matrix, detail::Rank<3>())) {}
    template <class Cost>
    Instance(std::initializer_list<std::initializer_list<Cost>> rows) : handle_(detail::copy_matrix(rows, detail::Rank<1>())) {}

    /// Copies `costs[from * stride + to]`, or its transpose if column-major. Stride 0 means `n`.
    template <class Cost>
    static Instance from_matrix(std::size_t n, const Cost *costs, std::size_t stride = 0, Layout layout = Layout::row_major) {
        return Instance(detail::copy_flat(n, costs, stride, layout));
    }

    /// The same from a vector, array or span of `n * n` costs. A matrix with `rows()` knows its own layout.
    template <class Flat, class = decltype(std::declval<const Flat &>().size())>
    static Instance from_matrix(std::size_t n, const Flat &costs, Layout layout = Layout::row_major) {
        if (static_cast<std::size_t>(costs.size()) != n * n)
            detail::refuse(std::to_string(costs.size()) + " costs were given for " + std::to_string(n) + " cities");
        if constexpr (detail::has_rows<Flat>) return Instance(costs);
        else return from_matrix(n, costs.data(), 0, layout);
    }

    /// The same with no copy of a row-major matrix. `costs` must outlive the instance, unchanged.
    template <class Cost>
    static Instance borrow_matrix(std::size_t n, const Cost *costs, std::size_t stride = 0, Layout layout = Layout::row_major) {
        return Instance(detail::make_matrix(n, costs, stride, static_cast<std::uint32_t>(layout) | ATSP_BORROW));
    }

    /// Every arc that is not listed costs `other_cost`.
    static Instance from_arcs(std::size_t n, const std::vector<Arc> &arcs, double other_cost = no_arc<double>) {
        std::vector<City> tails, heads;
        std::vector<double> costs;
        for (const Arc &arc : arcs) {
            tails.push_back(arc.from);
            heads.push_back(arc.to);
            costs.push_back(arc.cost);
        }
        return Instance(detail::make<atsp_instance>(atsp_instance_from_arcs, n, arcs.size(), tails.data(), heads.data(),
                                                    costs.data(), other_cost));
    }

    /// Keeps `cost(from, to)`. What it throws ends the call that needed the cost, and is rethrown.
    template <class Function> static Instance from_callback(std::size_t n, Function cost, Threads threads = Threads::calling) {
        using Kept = detail::CostFunctionOf<Function>;
        auto kept = std::make_unique<Kept>(std::move(cost));
        Instance instance(kept->rethrowing([&] {
            return detail::make<atsp_instance>(atsp_instance_from_callback, n, &Kept::call, static_cast<void *>(kept.get()),
                                               static_cast<std::uint32_t>(threads));
        }));
        instance.cost_function_ = std::move(kept);
        return instance;
    }

    /// The costs are the distances between points, each of which is a container of coordinates.
    /// `metric` is "euclidean", "manhattan", "chebyshev" or "great_circle".
    template <class Points = std::vector<std::vector<double>>>
    static Instance from_points(const Points &points, const std::string &metric = "euclidean") {
        return Instance(detail::make_points(atsp_instance_from_points, points, static_cast<const Points *>(nullptr), metric));
    }

    /// The cost from i to j is the distance from `ends[i]` to `starts[j]`.
    template <class Points>
    static Instance from_points(const Points &starts, const Points &ends, const std::string &metric = "euclidean") {
        return Instance(detail::make_points(atsp_instance_from_points, starts, &ends, metric));
    }

    /// Items that may be done from either end: city 2i is item i forwards, and 2i + 1 backwards.
    template <class Points = std::vector<std::vector<double>>>
    static Instance from_strokes(const Points &first_ends, const Points &second_ends, const std::string &metric = "euclidean") {
        return Instance(detail::make_points(atsp_instance_from_strokes, first_ends, &second_ends, metric));
    }

    /// `settings` are for what the file cannot say itself, such as `{{"symmetric", "true"}}`.
    static Instance read_file(const std::string &path, const std::multimap<std::string, std::string> &settings = {}) {
        std::vector<const char *> names, values;
        for (const auto &[name, value] : settings) {
            names.push_back(name.c_str());
            values.push_back(value.c_str());
        }
        return Instance(detail::make<atsp_instance>(atsp_instance_read_file_with, path.c_str(), names.data(), values.data(), names.size()));
    }

    static Instance generate(const std::string &generator, std::size_t n, std::uint64_t seed = 0) {
        return Instance(detail::make<atsp_instance>(atsp_instance_generate, generator.c_str(), n, seed));
    }

    /// With all rules and names. A borrowed matrix is copied too, and a cost function is shared.
    Instance copy() const {
        Instance made(detail::make<atsp_instance>(atsp_instance_copy, handle_.get()));
        made.cost_function_ = cost_function_;
        return made;
    }

    /// Saves the instance with all its rules and names, for `read_file`.
    void write_file(const std::string &path) const { call(atsp_instance_write_file, path.c_str()); }

    /// Asks for an open path in place of a cycle.
    void set_path(City first = any_city, City last = any_city) { call(atsp_instance_set_path, first, last); }
    void require_arc(City from, City to) { call(atsp_instance_require_arc, from, to); }
    void forbid_arc(City from, City to) { call(atsp_instance_forbid_arc, from, to); }

    void set_depot(City city) { call(atsp_instance_set_depot, city); }
    void add_precedence(City before, City after) { call(atsp_instance_add_precedence, before, after); }
    /// Every visited city of `before` comes earlier than every visited one of `after`.
    void add_precedences(const std::vector<City> &before, const std::vector<City> &after) {
        call(atsp_instance_add_precedences, before.data(), before.size(), after.data(), after.size());
    }
    /// Service starts between `earliest` and `latest`; who comes early waits.
    void set_window(City city, double earliest, double latest) { call(atsp_instance_set_window, city, earliest, latest); }
    /// One more window. Service starts in any of them.
    void add_window(City city, double earliest, double latest) { call(atsp_instance_add_window, city, earliest, latest); }
    /// Each unit of time by which service ends after `time` adds `weight` to any objective.
    void set_due(City city, double time, double weight = 1) { call(atsp_instance_set_due, city, time, weight); }
    /// Travel pauses. Service pauses too if it may be split, and must otherwise lie wholly outside.
    void add_break(double from, double to, bool may_split_service = true) { call(atsp_instance_add_break, from, to, may_split_service); }
    /// An arc takes its cost divided by `speed`, where no travel times are given.
    void set_speed(double speed) { call(atsp_instance_set_speed, speed); }
    void set_service_time(City city, double duration) { call(atsp_instance_set_service_time, city, duration); }
    /// Copies the costs of `times` as the travel times, which are otherwise this instance's own costs.
    void set_travel_times(const Instance &times) {
        times.call([&](const atsp_instance *handle) { return atsp_instance_set_travel_times(handle_.get(), handle); });
    }
    /// Exactly one of these cities is visited.
    void add_group(const std::vector<City> &cities) { call(atsp_instance_add_group, cities.data(), cities.size()); }
    /// The city may be left out, which adds `cost` to the length.
    void set_skip_cost(City city, double cost) { call(atsp_instance_set_skip_cost, city, cost); }

    /// Each of the `count` copies gets one route.
    void add_vehicles(const Vehicle &vehicle, std::size_t count = 1);
    /// What is brought to the city from the start of its route.
    void set_demand(City city, const Load &load) { call(atsp_instance_set_demand, city, load.data(), load.size()); }
    void set_demand(City city, double load) { set_demand(city, Load{load}); }
    /// What is taken from the city to the end of its route.
    void set_supply(City city, const Load &load) { call(atsp_instance_set_supply, city, load.data(), load.size()); }
    void set_supply(City city, double load) { set_supply(city, Load{load}); }
    /// Both or neither, on one route and in this order, with the load on board between them.
    void add_pair(City pickup, City delivery, const Load &load = {}) { call(atsp_instance_add_pair, pickup, delivery, load.data(), load.size()); }
    void add_pair(City pickup, City delivery, double load) { add_pair(pickup, delivery, Load{load}); }

    /// Names the promising arcs, as (from, to), of a large instance that has a cost function.
    void set_candidates(const std::vector<std::pair<City, City>> &arcs) {
        std::vector<City> tails, heads;
        for (const auto &[from, to] : arcs) {
            tails.push_back(from);
            heads.push_back(to);
        }
        call(atsp_instance_set_candidates, arcs.size(), tails.data(), heads.data());
    }

    /// Messages then use these names.
    void set_names(const std::vector<std::string> &names) {
        std::vector<const char *> texts;
        for (const std::string &name : names) texts.push_back(name.c_str());
        call(atsp_instance_set_names, texts.data(), texts.size());
    }

    /// For messages that people read. Arguments and results still count from 0.
    void count_from_one_in_messages() { call(atsp_instance_count_from_one_in_messages); }

    std::size_t size() const noexcept { return atsp_instance_size(handle_.get()); }
    std::size_t vehicle_count() const noexcept { return atsp_instance_vehicle_count(handle_.get()); }
    /// As `Vehicle` takes them: a round trip's depot twice, or the ends of a path.
    std::pair<City, City> ends() const {
        std::pair<City, City> both;
        call(atsp_instance_ends, &both.first, &both.second);
        return both;
    }
    double cost(City from, City to) const { return ask<double>(atsp_instance_cost, from, to); }
    double tour_length(const Tour &tour) const { return ask<double>(atsp_instance_tour_length, tour.data(), tour.size()); }
    std::int64_t exact_tour_length(const Tour &tour) const {
        return ask<std::int64_t>(atsp_instance_tour_length_i64, tour.data(), tour.size());
    }
    /// `name` is "asymmetry" or "triangle".
    double metric(const std::string &name) const { return ask<double>(atsp_instance_metric, name.c_str()); }
    std::optional<std::string> city_name(City city) const {
        const char *name = atsp_instance_city_name(handle_.get(), city);
        return name ? std::optional<std::string>(name) : std::nullopt;
    }
    /// What the reader of a file had to guess or leave out.
    std::vector<std::string> notes() const {
        std::vector<std::string> all;
        while (const char *note = atsp_instance_note(handle_.get(), all.size())) all.emplace_back(note);
        return all;
    }

private:
    friend class detail::Call;
    friend class Vehicle;

    explicit Instance(detail::Owned<atsp_instance> handle) : handle_(std::move(handle)) {}

    template <class Function, class... Arguments> void call(Function function, Arguments... arguments) const {
        const auto checked = [&] { detail::check(function(handle_.get(), arguments...)); };
        cost_function_ ? cost_function_->rethrowing(checked) : checked();
    }

    template <class Answer, class Function, class... Arguments> Answer ask(Function function, Arguments... arguments) const {
        Answer answer{};
        call(function, arguments..., &answer);
        return answer;
    }

    std::shared_ptr<detail::CostFunction> cost_function_;
    detail::Owned<atsp_instance> handle_;
};

/// A vehicle or a machine, with chained setters. It can be moved, and added to any number of instances.
class Vehicle {
public:
    /// Its ends are no jobs. One that is `any_city` is open.
    Vehicle(City first, City last) : handle_(detail::make<atsp_vehicle>(atsp_vehicle_new, first, last)) {}

    Vehicle &capacity(const Load &most) { return set(atsp_vehicle_set_capacity, most.data(), most.size()); }
    Vehicle &capacity(double most) { return capacity(Load{most}); }
    Vehicle &shift(double start, double end) { return set(atsp_vehicle_set_shift, start, end); }
    Vehicle &max_length(double length) { return set(atsp_vehicle_set_max_length, length); }
    Vehicle &fixed_cost(double cost) { return set(atsp_vehicle_set_fixed_cost, cost); }
    Vehicle &must_be_used(bool must = true) { return set(atsp_vehicle_set_must_be_used, must); }
    /// The only cities that it may serve.
    Vehicle &allowed(const std::vector<City> &cities) { return set(atsp_vehicle_set_allowed, cities.data(), cities.size()); }
    Vehicle &add_break(double from, double to, bool may_split_service = true) { return set(atsp_vehicle_add_break, from, to, may_split_service); }

    // These three stand in for the instance's, and are copied.
    Vehicle &costs(const Instance &own) { return take(atsp_vehicle_set_costs, own); }
    Vehicle &travel_times(const Instance &own) { return take(atsp_vehicle_set_travel_times, own); }
    Vehicle &service_times(const std::vector<double> &own) { return set(atsp_vehicle_set_service_times, own.data(), own.size()); }

private:
    friend class Instance;

    template <class Function, class... Arguments> Vehicle &set(Function function, Arguments... arguments) {
        detail::check(function(handle_.get(), arguments...));
        return *this;
    }

    template <class Function> Vehicle &take(Function function, const Instance &source) {
        source.call([&](const atsp_instance *costs_handle) { return function(handle_.get(), costs_handle); });
        return *this;
    }

    detail::Owned<atsp_vehicle> handle_;
};

inline void Instance::add_vehicles(const Vehicle &vehicle, std::size_t count) { call(atsp_instance_add_vehicles, vehicle.handle_.get(), count); }

/// Stops solves from another thread or a signal handler. Copies share one flag.
class Interrupt {
public:
    Interrupt() : handle_(detail::make<atsp_interrupt>(atsp_interrupt_new)) {}
    void set() const noexcept { atsp_interrupt_set(handle_.get()); }
    void clear() const noexcept { atsp_interrupt_clear(handle_.get()); }

private:
    friend class detail::Call;
    std::shared_ptr<atsp_interrupt> handle_;
};

/// A value with chained setters. A bad name or value throws when it is set.
class Options {
public:
    Options &algorithm(const std::string &name) { return set("algorithm", name); }
    Options &time_limit(Seconds limit) { return set("time_limit", limit.count()); }
    /// In counted work, whose unit is about a second of one core. It gives the same tour on any machine.
    Options &work_limit(double limit) { return set("work_limit", limit); }
    Options &iterations(std::int64_t count) { return set("iterations", count); }
    Options &stall(std::int64_t count) { return set("stall", count); }
    Options &target_length(double length) { return set("target_length", length); }
    Options &target_gap(double gap) { return set("target_gap", gap); }
    Options &bound(const std::string &kind) { return set("bound", kind); }
    Options &seed(std::int64_t value) { return set("seed", value); }
    template <class Bits, std::enable_if_t<std::is_unsigned_v<Bits>, int> = 0> Options &seed(Bits value) { return set("seed", value); }
    /// "length", "makespan", "duration" or "penalty".
    Options &objective(const std::string &name) { return set("objective", name); }
    Options &threads(std::int64_t count) { return set("threads", count); }

    /// A moment of any clock. One that has passed leaves time for the first tour only.
    template <class Clock, class Duration> Options &deadline(std::chrono::time_point<Clock, Duration> moment) {
        time_left_ = [moment] { return Seconds(moment.time_since_epoch()) - Seconds(Clock::now().time_since_epoch()); };
        return *this;
    }

    /// Sets any option that `atsp::options()` lists to an integer, a floating-point number or a string.
    template <class Type> Options &set(const std::string &name, const Type &value) {
        Value stored;
        if constexpr (std::is_integral_v<Type>) stored = static_cast<std::int64_t>(value);
        else if constexpr (std::is_floating_point_v<Type>) stored = static_cast<double>(value);
        else stored = std::string(value);
        apply(detail::make<atsp_options>(atsp_options_new).get(), name, stored);
        values_[name] = std::move(stored);
        return *this;
    }

    /// Starts from this tour, in place of any given before. An empty one removes them all.
    Options &start_tour(Tour tour) {
        start_tours_.clear();
        return tour.empty() ? *this : add_start_tour(std::move(tour));
    }
    Options &add_start_tour(Tour tour) {
        start_tours_.push_back(std::move(tour));
        return *this;
    }

    /// Starts from an order of some of the cities, such as yesterday's. The solver puts in the others.
    Options &add_partial_tour(Tour tour) {
        partial_tours_.push_back(std::move(tour));
        return *this;
    }

    Options &start_routes(const Routes &routes) { return start_tour(join(routes)); }
    Options &add_partial_routes(const Routes &routes) { return add_partial_tour(join(routes)); }

    // These four are called on the solving thread. All but the log may return `true` to stop the
    // solve. What they throw stops it, and is rethrown.

    /// Calls `report(const Progress &)` at each better tour, and a few times a second.
    template <class Function> Options &on_progress(Function report) {
        progress_ = detail::stopping(std::move(report));
        return *this;
    }
    /// Calls `found(const Tour &, double length)` with each better tour.
    template <class Function> Options &on_tour(Function found) {
        tour_ = detail::stopping(std::move(found));
        return *this;
    }
    /// Calls `line` with each line of the log, which has no line break.
    Options &on_log(std::function<void(const std::string &)> line) {
        log_ = std::move(line);
        return *this;
    }
    /// Calls `poll()` about 40 times a second, for an event loop or a `std::stop_token`.
    template <class Function> Options &on_poll(Function poll) {
        poll_ = detail::stopping(std::move(poll));
        return *this;
    }

    Options &interrupt(const Interrupt &flag) {
        interrupt_ = flag;
        return *this;
    }

private:
    friend class detail::Call;
    using Value = std::variant<std::int64_t, double, std::string>;

    static void apply(atsp_options *handle, const std::string &name, const Value &value) {
        if (const auto *integer = std::get_if<std::int64_t>(&value)) detail::check(atsp_options_set_int(handle, name.c_str(), *integer));
        if (const auto *number = std::get_if<double>(&value)) detail::check(atsp_options_set_double(handle, name.c_str(), *number));
        if (const auto *text = std::get_if<std::string>(&value)) detail::check(atsp_options_set_string(handle, name.c_str(), text->c_str()));
    }

    std::map<std::string, Value> values_;
    std::vector<Tour> start_tours_, partial_tours_;
    std::function<Seconds()> time_left_;
    std::function<bool(const Progress &)> progress_;
    std::function<bool(const Tour &, double)> tour_;
    std::function<void(const std::string &)> log_;
    std::function<bool()> poll_;
    std::optional<Interrupt> interrupt_;
};

namespace detail {

/// One solve, bound or evaluation. It has its own C options, so an exception from a callback
/// reaches the right caller when threads share their `Options`.
class Call {
public:
    explicit Call(const Options &options) : chosen_(options), options_(make<atsp_options>(atsp_options_new)) {
        for (const auto &[name, value] : options.values_) Options::apply(options_.get(), name, value);
        for (const Tour &tour : options.start_tours_) check(atsp_options_add_start_tour(options_.get(), tour.data(), tour.size()));
        if (options.interrupt_) check(atsp_options_set_interrupt(options_.get(), options.interrupt_->handle_.get()));
        for (const Tour &tour : options.partial_tours_) check(atsp_options_add_partial_tour(options_.get(), tour.data(), tour.size()));
        if (options.time_left_) check(atsp_options_set_deadline_in(options_.get(), options.time_left_().count()));
        if (options.progress_) check(atsp_options_set_progress(options_.get(), &report, this));
        if (options.tour_) check(atsp_options_set_tour_callback(options_.get(), &show_tour, this));
        if (options.log_) check(atsp_options_set_log(options_.get(), &write_line, this));
        // The log cannot stop a solve when it throws, so the poll does.
        if (options.poll_ || options.log_) check(atsp_options_set_poll(options_.get(), &poll, this));
    }

    /// Owns what `function(instance, options, arguments..., &result)` makes.
    template <class Function, class... Arguments> Owned<atsp_result> result(Function function, const Instance &instance, Arguments... arguments) {
        Owned<atsp_result> owned;
        run(instance, [&](const atsp_instance *handle) {
            atsp_result *made = nullptr;
            const atsp_status status = function(handle, options_.get(), arguments..., &made);
            owned.reset(made);
            return status;
        });
        return owned;
    }

    double bound(const Instance &instance, const std::string &kind) {
        double value = 0;
        run(instance, [&](const atsp_instance *handle) { return atsp_bound(handle, kind.c_str(), options_.get(), &value); });
        return value;
    }

private:
    template <class Function> void run(const Instance &instance, Function function) {
        instance.call([&](const atsp_instance *handle) {
            const atsp_status status = function(handle);
            if (exception_) std::rethrow_exception(exception_);
            return status;
        });
    }

    /// Whether `tell(options)` asks to stop, or any callback has thrown.
    template <class Tell> static std::int32_t guarded(void *user, Tell tell) noexcept {
        auto &self = *static_cast<Call *>(user);
        try {
            return self.exception_ || tell(self.chosen_);
        } catch (...) {
            self.exception_ = std::current_exception();
            return 1;
        }
    }

    static std::int32_t report(void *user, double length, double lower_bound, double seconds) noexcept {
        return guarded(user, [&](const Options &chosen) { return chosen.progress_(Progress{length, lower_bound, Seconds(seconds)}); });
    }
    static std::int32_t show_tour(void *user, const City *cities, std::size_t count, double length) noexcept {
        return guarded(user, [&](const Options &chosen) { return chosen.tour_(Tour(cities, cities + count), length); });
    }
    static void write_line(void *user, const char *text) noexcept {
        guarded(user, [&](const Options &chosen) { return chosen.log_(text), false; });
    }
    static std::int32_t poll(void *user) noexcept {
        return guarded(user, [](const Options &chosen) { return chosen.poll_ && chosen.poll_(); });
    }

    const Options &chosen_;
    Owned<atsp_options> options_;
    std::exception_ptr exception_;
};

/// The list that `copy(result, arguments..., items, count)` fills.
template <class Item, class Copy, class... Arguments>
std::vector<Item> read_list(std::size_t count, Copy copy, const atsp_result *handle, Arguments... arguments) {
    std::vector<Item> items(count);
    check(copy(handle, arguments..., items.data(), count));
    return items;
}

/// `whole` has its tour and times already.
inline Route read_route(const atsp_result *handle, std::size_t index, const Result &whole) {
    Route route;
    std::size_t offset = 0, count = 0;
    double start = 0, end = 0;
    check(atsp_result_route(handle, index, &offset, &count, &route.length, &start, &end));
    const auto part_of = [&](const auto &list) {
        using List = std::decay_t<decltype(list)>;
        return list.empty() ? List() : List(list.data() + offset, list.data() + offset + count);
    };
    route.cities = part_of(whole.tour);
    route.start_times = part_of(whole.start_times);
    route.end_times = part_of(whole.end_times);
    route.lateness = part_of(whole.lateness);
    if (!route.start_times.empty()) {
        route.start_time = start;
        route.end_time = end;
    }
    route.peak_load = read_list<double>(atsp_result_load_dimensions(handle), atsp_result_peak_load, handle, index);
    return route;
}

inline Parts read_parts(const atsp_result *handle) {
    const auto part = [&](const char *name) {
        double value = 0;
        check(atsp_result_part(handle, name, &value));
        return value;
    };
    return {part("arcs"), part("time"), part("lateness"), part("skips"), part("fixed")};
}

inline Result read_result(const atsp_result *handle) {
    Result result;
    const std::size_t size = atsp_result_size(handle);
    result.tour = read_list<City>(size, atsp_result_tour, handle);
    result.length = atsp_result_length(handle);
    if (std::int64_t exact = 0; atsp_result_length_i64(handle, &exact) == ATSP_OK) result.exact_length = exact;
    result.lower_bound = atsp_result_lower_bound(handle);
    result.gap = atsp_result_gap(handle);
    result.optimal = atsp_result_is_optimal(handle);
    result.stop_reason = static_cast<StopReason>(atsp_result_stop_reason(handle));
    result.iterations = atsp_result_iterations(handle);
    result.elapsed = Seconds(atsp_result_seconds(handle));
    if (atsp_result_has_start_times(handle)) {
        result.start_times = read_list<double>(size, atsp_result_start_times, handle);
        result.end_times = read_list<double>(size, atsp_result_end_times, handle);
        result.lateness = read_list<double>(size, atsp_result_lateness, handle);
    }
    result.skipped = read_list<City>(atsp_result_skipped_count(handle), atsp_result_skipped, handle);
    result.parts = read_parts(handle);
    for (std::size_t index = 0; index < atsp_result_route_count(handle); ++index) result.routes.push_back(read_route(handle, index, result));
    double seconds = 0, length = 0, lower_bound = 0, amount = 0;
    while (const char *phase = atsp_result_phase(handle, result.phases.size(), &seconds, &length, &lower_bound))
        result.phases.push_back({phase, Seconds(seconds), length, lower_bound});
    City city = any_city;
    while (const char *message = atsp_result_violation(handle, result.violations.size(), &city, &amount))
        result.violations.push_back({message, city, amount});
    return result;
}

} // namespace detail

/// A budget that runs out is no error: the result holds the best tour so far.
inline Result solve(const Instance &instance, const Options &options = {}) {
    return detail::read_result(detail::Call(options).result(atsp_solve, instance).get());
}

/// What a plan of yours is worth in the objective of `options`, whether or not it keeps the rules.
inline Result evaluate(const Instance &instance, const Tour &tour, const Options &options = {}) {
    return detail::read_result(detail::Call(options).result(atsp_evaluate, instance, tour.data(), tour.size()).get());
}

inline Result evaluate_routes(const Instance &instance, const Routes &routes, const Options &options = {}) {
    return evaluate(instance, join(routes), options);
}

/// `kind` is "ap" (assignment) or "hk" (Held-Karp).
inline double bound(const Instance &instance, const std::string &kind, const Options &options = {}) {
    return detail::Call(options).bound(instance, kind);
}

inline std::string_view version() { return atsp_version(); }
inline std::string_view name(Status status) { return atsp_status_name(static_cast<atsp_status>(status)); }
inline std::string_view name(StopReason reason) { return atsp_stop_reason_name(static_cast<std::int32_t>(reason)); }
inline std::vector<std::string_view> algorithms() { return detail::names(atsp_algorithm_name); }
inline std::vector<std::string_view> generators() { return detail::names(atsp_generator_name); }

inline std::vector<OptionInfo> options() {
    std::vector<OptionInfo> all;
    for (std::size_t i = 0; atsp_option_name(i); ++i)
        all.push_back({atsp_option_name(i), atsp_option_type(i), atsp_option_default(i), atsp_option_help(i)});
    return all;
}

} // namespace atsp

#endif // C++17
#endif
