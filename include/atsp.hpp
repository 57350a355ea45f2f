// libatsp for C++17. Cities count from 0. atsp.h documents the call behind each function.
//
//     atsp::Instance instance({{0, 1, 9}, {9, 0, 2}, {3, 9, 0}});
//     atsp::Result best = atsp::solve(instance, atsp::Options().time_limit(1s));
#ifndef ATSP_HPP
#define ATSP_HPP

#include <atsp.h>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <initializer_list>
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
using Seconds = std::chrono::duration<double>;

inline constexpr City any_city = ATSP_ANY_CITY;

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

struct Result {
    /// A cycle starts at city 0, a path at its first city.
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

struct Free {
    void operator()(atsp_instance *handle) const noexcept { atsp_instance_free(handle); }
    void operator()(atsp_options *handle) const noexcept { atsp_options_free(handle); }
    void operator()(atsp_result *handle) const noexcept { atsp_result_free(handle); }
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
                throw Error(Status::invalid_argument, "the cost " + std::to_string(cost) + " does not fit a signed 64-bit integer");
        }
    }
    return static_cast<Stored<Cost>>(cost);
}

template <class Cost>
Owned<atsp_instance> make_matrix(std::size_t n, const Cost *costs, std::size_t stride, std::uint32_t flags) {
    static_assert(is_stored<Cost>, "costs behind a pointer must be int32_t, int64_t or double");
    const auto *stored = reinterpret_cast<const Stored<Cost> *>(costs);
    if constexpr (std::is_floating_point_v<Cost>) return make<atsp_instance>(atsp_instance_from_f64, n, stored, stride, flags);
    else if constexpr (sizeof(Cost) == 4) return make<atsp_instance>(atsp_instance_from_i32, n, stored, stride, flags);
    else return make<atsp_instance>(atsp_instance_from_i64, n, stored, stride, flags);
}

template <class Cost, class Rows> Owned<atsp_instance> copy_rows(const Rows &rows) {
    static_assert(std::is_arithmetic_v<Cost>, "costs must be numbers");
    const std::size_t n = rows.size();
    std::vector<Stored<Cost>> costs;
    for (const auto &row : rows) {
        if (row.size() != n)
            throw Error(Status::invalid_argument, "the matrix has " + std::to_string(n) + " rows, but row " +
                        std::to_string(costs.size() / n) + " has " + std::to_string(row.size()) + " costs");
        costs.reserve(n * n);
        for (Cost cost : row) costs.push_back(to_stored(cost));
    }
    return make_matrix(n, costs.data(), 0, ATSP_ROW_MAJOR);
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

/// Costs and constraints. It can be moved, and many threads may solve it at once.
class Instance {
public:
    /// Copies a square matrix of any number type: `rows[from][to]`.
    template <class Cost> Instance(const std::vector<std::vector<Cost>> &rows) : handle_(detail::copy_rows<Cost>(rows)) {}
    template <class Cost>
    Instance(std::initializer_list<std::initializer_list<Cost>> rows) : handle_(detail::copy_rows<Cost>(rows)) {}

    /// Copies `costs[from * stride + to]`, or its transpose if column-major. Stride 0 means `n`.
    template <class Cost>
    static Instance from_matrix(std::size_t n, const Cost *costs, std::size_t stride = 0, Layout layout = Layout::row_major) {
        return Instance(detail::make_matrix(n, costs, stride, static_cast<std::uint32_t>(layout)));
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

    static Instance read_file(const std::string &path) {
        return Instance(detail::make<atsp_instance>(atsp_instance_read_file, path.c_str()));
    }

    static Instance generate(const std::string &generator, std::size_t n, std::uint64_t seed = 0) {
        return Instance(detail::make<atsp_instance>(atsp_instance_generate, generator.c_str(), n, seed));
    }

    /// Asks for an open path in place of a cycle.
    void set_path(City first = any_city, City last = any_city) { call(atsp_instance_set_path, first, last); }
    void require_arc(City from, City to) { call(atsp_instance_require_arc, from, to); }
    void forbid_arc(City from, City to) { call(atsp_instance_forbid_arc, from, to); }

    /// Names the promising arcs, as (from, to), of a large instance that has a cost function.
    void set_candidates(const std::vector<std::pair<City, City>> &arcs) {
        std::vector<City> tails, heads;
        for (const auto &[from, to] : arcs) {
            tails.push_back(from);
            heads.push_back(to);
        }
        call(atsp_instance_set_candidates, arcs.size(), tails.data(), heads.data());
    }

    /// For messages that people read. Arguments and results still count from 0.
    void count_from_one_in_messages() { call(atsp_instance_count_from_one_in_messages); }

    std::size_t size() const noexcept { return atsp_instance_size(handle_.get()); }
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

private:
    friend class detail::Call;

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

    std::unique_ptr<detail::CostFunction> cost_function_;
    detail::Owned<atsp_instance> handle_;
};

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
    Options &iterations(std::int64_t count) { return set("iterations", count); }
    Options &stall(std::int64_t count) { return set("stall", count); }
    Options &target_length(double length) { return set("target_length", length); }
    Options &target_gap(double gap) { return set("target_gap", gap); }
    Options &bound(const std::string &kind) { return set("bound", kind); }
    Options &seed(std::int64_t value) { return set("seed", value); }
    Options &threads(std::int64_t count) { return set("threads", count); }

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

    /// Calls `report(const Progress &)` on the solving thread. It may return `true` to stop the
    /// solve, and what it throws stops the solve and is rethrown.
    template <class Function> Options &on_progress(Function report) {
        progress_ = [report = std::move(report)](const Progress &progress) mutable {
            if constexpr (std::is_void_v<decltype(report(progress))>) return report(progress), false;
            else return static_cast<bool>(report(progress));
        };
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
    std::vector<Tour> start_tours_;
    std::function<bool(const Progress &)> progress_;
    std::optional<Interrupt> interrupt_;
};

namespace detail {

/// One solve or bound. It has its own C options, so an exception from the progress function
/// reaches the right caller when threads share their `Options`.
class Call {
public:
    explicit Call(const Options &options) : progress_(options.progress_), options_(make<atsp_options>(atsp_options_new)) {
        for (const auto &[name, value] : options.values_) Options::apply(options_.get(), name, value);
        for (const Tour &tour : options.start_tours_) check(atsp_options_add_start_tour(options_.get(), tour.data(), tour.size()));
        if (options.interrupt_) check(atsp_options_set_interrupt(options_.get(), options.interrupt_->handle_.get()));
        if (progress_) check(atsp_options_set_progress(options_.get(), &report, this));
    }

    Owned<atsp_result> solve(const Instance &instance) {
        Owned<atsp_result> result;
        run(instance, [&](const atsp_instance *handle) {
            atsp_result *made = nullptr;
            const atsp_status status = atsp_solve(handle, options_.get(), &made);
            result.reset(made);
            return status;
        });
        return result;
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

    static std::int32_t report(void *user, double length, double lower_bound, double seconds) noexcept {
        auto &self = *static_cast<Call *>(user);
        try {
            return self.exception_ || self.progress_(Progress{length, lower_bound, Seconds(seconds)});
        } catch (...) {
            self.exception_ = std::current_exception();
            return 1;
        }
    }

    const std::function<bool(const Progress &)> &progress_;
    Owned<atsp_options> options_;
    std::exception_ptr exception_;
};

} // namespace detail

/// A budget that runs out is no error: the result holds the best tour so far.
inline Result solve(const Instance &instance, const Options &options = {}) {
    const auto handle = detail::Call(options).solve(instance);
    Result result;
    result.tour.resize(atsp_result_size(handle.get()));
    detail::check(atsp_result_tour(handle.get(), result.tour.data(), result.tour.size()));
    result.length = atsp_result_length(handle.get());
    if (std::int64_t exact = 0; atsp_result_length_i64(handle.get(), &exact) == ATSP_OK) result.exact_length = exact;
    result.lower_bound = atsp_result_lower_bound(handle.get());
    result.gap = atsp_result_gap(handle.get());
    result.optimal = atsp_result_is_optimal(handle.get());
    result.stop_reason = static_cast<StopReason>(atsp_result_stop_reason(handle.get()));
    result.iterations = atsp_result_iterations(handle.get());
    result.elapsed = Seconds(atsp_result_seconds(handle.get()));
    return result;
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

#endif
