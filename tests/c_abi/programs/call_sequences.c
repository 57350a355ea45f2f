/* call_sequences [COUNT]: seeded random calls, wrong ones among them, checked against a model of
   what the handles should hold. A failure is shrunk to the few calls that show it. Given a COUNT,
   that many sequences run in this one process, for Valgrind. */
#include "check.h"
#include <sys/wait.h>

enum { MOST = 7, CALLS = 40 };

static uint64_t state;
static int32_t roll(int32_t limit) { return random_below(&state, limit); }

static atsp_instance *instance;
static atsp_options *options;
static atsp_interrupt *interrupt;

static struct {
    int32_t n, first, last, start[MOST], start_size;
    double costs[MOST][MOST];
    bool is_path, required[MOST][MOST], forbidden[MOST][MOST];
} model;

/* Mostly a city of the instance. */
static int32_t any_city(void) {
    const int32_t odd[] = {-1, -2, model.n, INT32_MAX, INT32_MIN};
    return model.n && roll(8) ? roll(model.n) : odd[roll(COUNT(odd))];
}

static bool is_city(int32_t city) { return city >= 0 && city < model.n; }

static bool expect(bool is_valid, atsp_status status) {
    CHECK(status == (is_valid ? ATSP_OK : ATSP_INVALID_ARGUMENT));
    CHECK(is_valid || *atsp_last_error());
    return is_valid;
}

static bool has_each_city_once(const int32_t *tour, int32_t size) {
    int seen = 0;
    for (int32_t i = 0; i < size; i++) seen |= is_city(tour[i]) ? 1 << tour[i] : 0;
    return size == model.n && seen == (1 << model.n) - 1;
}

/* INFINITY if the order breaks a constraint. Costs are quarters, so sums are exact. */
static double length_of(const int32_t *tour) {
    int32_t n = model.n, arcs = model.is_path || n == 1 ? n - 1 : n, unused = 0;
    double length = 0;
    for (int32_t i = 0; i < n * n; i++) unused += model.required[i / n][i % n];
    for (int32_t i = 0; i < arcs; i++) {
        int32_t from = tour[i], to = tour[(i + 1) % n];
        length += model.forbidden[from][to] ? INFINITY : model.costs[from][to];
        unused -= model.required[from][to];
    }
    bool ends_fit = !model.is_path || ((model.first < 0 || model.first == tour[0]) &&
                                       (model.last < 0 || model.last == tour[n - 1]));
    return unused == 0 && ends_fit ? length : INFINITY;
}

static double brute_force(int32_t *tour, int32_t placed, int used) {
    double best = placed == model.n ? length_of(tour) : INFINITY;
    for (int32_t city = 0; city < model.n; city++) {
        if (used >> city & 1) continue;
        tour[placed] = city;
        best = fmin(best, brute_force(tour, placed + 1, used | 1 << city));
    }
    return best;
}

static void random_tour(int32_t *tour) {
    for (int32_t i = 0; i < model.n; i++) {
        int32_t other = roll(i + 1);
        tour[i] = i, tour[i] = tour[other], tour[other] = i;
    }
    if (model.n && !roll(6)) tour[roll(model.n)] = any_city();
}

static double model_cost(void *user, int32_t from, int32_t to) {
    CHECK(user == &model && is_city(from) && is_city(to) && from != to);
    return model.costs[from][to];
}

static void make_instance(void) {
    int32_t n = roll(MOST + 1), tails[MOST * MOST], heads[MOST * MOST], missing = roll(5);
    double listed[MOST * MOST];
    size_t count = 0;
    for (int32_t i = 0; i < MOST * MOST; i++) {
        int32_t from = i / MOST, to = i % MOST;
        model.costs[from][to] = roll(10) < missing ? INFINITY : (roll(40) - 10) / 4.0;
        model.required[from][to] = model.forbidden[from][to] = model.is_path = false;
        if (from >= n || to >= n || from == to || isinf(model.costs[from][to])) continue;
        tails[count] = from, heads[count] = to, listed[count++] = model.costs[from][to];
    }
    atsp_instance_free(instance);
    model.n = n;
    int32_t source = roll(4);
    expect(n > 0, source == 0   ? atsp_instance_from_arcs(n, count, tails, heads, listed, INFINITY, &instance)
                  : source == 1 ? atsp_instance_from_callback(n, model_cost, &model, 0, &instance)
                                : atsp_instance_from_f64(n, &model.costs[0][0], MOST,
                                                         roll(2) * ATSP_BORROW, &instance));
    CHECK(atsp_instance_size(instance) == (size_t)n);
}

static void make_options(void) {
    atsp_options_free(options);
    options = NULL;
    model.start_size = 0;
    if (roll(4)) OK(atsp_options_new(&options));
}

static void set_path(void) {
    int32_t first = roll(3) ? any_city() : ATSP_ANY_CITY, last = roll(3) ? any_city() : ATSP_ANY_CITY;
    bool is_valid = instance && (first == -1 || is_city(first)) && (last == -1 || is_city(last)) &&
                    (first != last || first == -1 || model.n == 1);
    if (expect(is_valid, atsp_instance_set_path(instance, first, last)))
        model.is_path = true, model.first = first, model.last = last;
}

static void constrain_arc(void) {
    int32_t from = any_city(), to = any_city();
    bool is_arc = is_city(from) && is_city(to);
    if (roll(2)) {
        if (expect(is_arc, atsp_instance_forbid_arc(instance, from, to))) model.forbidden[from][to] = true;
    } else if (expect(is_arc && from != to, atsp_instance_require_arc(instance, from, to))) {
        model.required[from][to] = true;
    }
}

static void set_option(void) {
    static const struct { const char *name, *value; bool is_valid; } settings[] = {
        {"time_limit", "0", true},   {"time_limit", "none", true}, {"time_limit", "-1", false},
        {"iterations", "0", true},   {"iterations", "5", true},    {"iterations", "1.5", false},
        {"stall", "1", true},        {"stall", "0", false},        {"target_length", "5", true},
        {"target_gap", "0.5", true}, {"target_gap", "nan", false}, {"bound", "hk", true},
        {"bound", "ap", true},       {"bound", "", false},         {"threads", "3", true},
        {"population", "2", true},   {"memory_limit", "1", true},  {"hyperopt_arcs", "4", true},
        {"seed", "77", true},        {"cop_threshold", "9", true}, {"", "1", false},
    };
    int32_t i = roll(COUNT(settings));
    expect(options && settings[i].is_valid, atsp_options_set_string(options, settings[i].name, settings[i].value));
}

static void set_algorithm(void) {
    const char *name = atsp_algorithm_name((size_t)roll(20));
    expect(options && name, atsp_options_set_string(options, "algorithm", name));
}

static void set_start_tour(void) {
    int32_t tour[MOST], size = roll(4) ? model.n : roll(model.n + 1);
    bool is_negative = false;
    random_tour(tour);
    for (int32_t i = 0; i < size; i++) is_negative |= tour[i] < 0;
    if (expect(options && !is_negative, atsp_options_set_start_tour(options, tour, (size_t)size)))
        model.start_size = size, memcpy(model.start, tour, sizeof tour);
}

/* The host may call the library from a callback. */
static int32_t stop_at_once(void *user, double length, double lower_bound, double seconds) {
    CHECK(lower_bound <= length && seconds >= 0 && user == &model);
    expect(false, atsp_instance_cost(instance, 0, model.n, &length));
    return -1;
}

static void set_stop(void) {
    expect(options, atsp_options_set_progress(options, roll(3) ? NULL : stop_at_once, &model));
    expect(options, atsp_options_set_interrupt(options, roll(2) ? interrupt : NULL));
    (roll(3) ? atsp_interrupt_clear : atsp_interrupt_set)(interrupt);
}

static void measure_tour(void) {
    int32_t tour[MOST];
    double length;
    random_tour(tour);
    bool is_tour = instance && has_each_city_once(tour, model.n) && isfinite(length_of(tour));
    if (expect(is_tour, atsp_instance_tour_length(instance, tour, (size_t)model.n, &length)))
        CHECK(length == length_of(tour));
}

static void compute_bound(void) {
    int32_t tour[MOST];
    double bound = NAN;
    atsp_status status = atsp_bound(instance, roll(2) ? "ap" : "hk", options, &bound);
    if (status == ATSP_INFEASIBLE) CHECK(isinf(brute_force(tour, 0, 0)));
    else if (expect(instance, status)) CHECK(bound <= brute_force(tour, 0, 0));
}

static void solve(void) {
    int32_t tour[MOST];
    atsp_result *result;
    atsp_status status = atsp_solve(instance, options, &result);
    CHECK((status == ATSP_OK) == (result != NULL));
    if (!instance || (model.start_size && !has_each_city_once(model.start, model.start_size))) {
        expect(false, status);
        return;
    }
    double optimum = brute_force(tour, 0, 0), start = model.start_size ? length_of(model.start) : INFINITY;
    if (status == ATSP_NO_TOUR_FOUND && options && isinf(start)) return;
    CHECK(status == (isinf(optimum) ? ATSP_INFEASIBLE : ATSP_OK));
    if (!result) return;
    double length = atsp_result_length(result);
    OK(atsp_result_tour(result, tour, MOST));
    CHECK(has_each_city_once(tour, model.n) && (model.is_path || tour[0] == 0));
    CHECK(length == length_of(tour) && length <= start);
    CHECK(atsp_result_lower_bound(result) <= optimum);
    CHECK(length == optimum || (options && !atsp_result_is_optimal(result)));
    atsp_result_free(result);
}

#define NAMED(call) {call, #call}
static const struct { void (*make)(void); const char *name; } KINDS[] = {
    NAMED(make_instance), NAMED(make_options),  NAMED(set_path),       NAMED(constrain_arc),
    NAMED(set_option),    NAMED(set_algorithm), NAMED(set_start_tour), NAMED(set_stop),
    NAMED(measure_tour),  NAMED(compute_bound), NAMED(solve),          NAMED(solve),
};

/* Makes the calls whose bits are set. Each has its own seed, so it survives the removal of others. */
static void run(int sequence, uint64_t calls, bool show) {
    OK(atsp_interrupt_new(&interrupt));
    for (int call = 0; call < CALLS; call++) {
        if (!(calls >> call & 1)) continue;
        state = (uint64_t)(sequence * CALLS + call) * 0x9E3779B97F4A7C15u;
        state ^= state >> 29;
        int32_t kind = call < 2 ? call : roll(COUNT(KINDS));
        if (show) fprintf(stderr, "sequence %d, call %d: %s\n", sequence, call, KINDS[kind].name);
        KINDS[kind].make();
    }
    atsp_interrupt_free(interrupt);
    atsp_options_free(options);
    atsp_instance_free(instance);
    options = NULL, instance = NULL, model.n = model.start_size = 0;
}

/* Runs it in a child, so that a crash counts as a failure too. */
static bool fails(int sequence, uint64_t calls) {
    int status;
    if (fork() == 0) {
        CHECK(freopen("/dev/null", "w", stderr));
        run(sequence, calls, false);
        _exit(EXIT_SUCCESS);
    }
    return wait(&status) < 0 || status != 0;
}

int main(int argc, char **argv) {
    if (argc > 1) {
        for (int sequence = 0; sequence < atoi(argv[1]); sequence++) run(sequence, ~UINT64_C(0), false);
        return EXIT_SUCCESS;
    }
    for (int sequence = 0; sequence < 1000; sequence++) {
        uint64_t calls = ~UINT64_C(0);
        if (!fails(sequence, calls)) continue;
        for (int call = CALLS - 1; call >= 0; call--)
            if (fails(sequence, calls ^ UINT64_C(1) << call)) calls ^= UINT64_C(1) << call;
        run(sequence, calls, true);
        return EXIT_FAILURE;
    }
}
