/* call_sequences [COUNT]: seeded random calls, wrong ones among them, checked against a model of
   what the handles should hold. A failure is shrunk to the few calls that show it. Given a COUNT,
   that many sequences run in this one process, for Valgrind. */
#include "check.h"
#include "model.h"
#include <sys/wait.h>

enum { CALLS = 40 };

static uint64_t state;
static int32_t roll(int32_t limit) { return random_below(&state, limit); }

static atsp_instance *instance;
static atsp_options *options;
static atsp_interrupt *interrupt;

/* What the options should hold. */
static struct {
    int32_t start[MOST], start_size, partial_cities;
    bool has_bad_partial_tour, is_by_name;
} chosen;

/* Mostly a city of the instance. */
static int32_t any_city(void) {
    const int32_t odd[] = {-1, -3, model.n, INT32_MAX, INT32_MIN};
    return model.n && roll(8) ? roll(model.n) : odd[roll(COUNT(odd))];
}

static bool expect(bool is_valid, atsp_status status) {
    CHECK(status == (is_valid ? ATSP_OK : ATSP_INVALID_ARGUMENT));
    CHECK(is_valid || *atsp_last_error());
    return is_valid;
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

static void make_matrix(void) {
    int32_t n = model.n, tails[MOST * MOST], heads[MOST * MOST], missing = roll(5);
    double listed[MOST * MOST];
    size_t count = 0;
    model.has_negative_cost = roll(2);
    for (int32_t i = 0; i < MOST * MOST; i++) {
        int32_t from = i / MOST, to = i % MOST;
        model.costs[from][to] = roll(10) < missing ? INFINITY : (roll(40) - 10 * model.has_negative_cost) / 4.0;
        if (from >= n || to >= n || from == to || isinf(model.costs[from][to])) continue;
        tails[count] = from, heads[count] = to, listed[count++] = model.costs[from][to];
    }
    int32_t source = roll(4);
    expect(n > 0, source == 0   ? atsp_instance_from_arcs(n, count, tails, heads, listed, INFINITY, &instance)
                  : source == 1 ? atsp_instance_from_callback(n, model_cost, &model, 0, &instance)
                                : atsp_instance_from_f64(n, &model.costs[0][0], MOST,
                                                         roll(2) * ATSP_BORROW, &instance));
}

static void make_points(void) {
    double starts[MOST][2], ends[MOST][2], firsts[MOST][2], seconds[MOST][2];
    bool are_strokes = model.n % 2 == 0 && roll(2), has_ends = are_strokes || roll(2);
    for (int32_t city = 0; city < model.n; city++) {
        for (int axis = 0; axis < 2; axis++) {
            starts[city][axis] = roll(20) / 4.0;
            ends[city][axis] = has_ends ? roll(20) / 4.0 : starts[city][axis];
            if (!are_strokes || city % 2 == 0) continue;
            firsts[city / 2][axis] = ends[city][axis] = starts[city - 1][axis];
            seconds[city / 2][axis] = starts[city][axis] = ends[city - 1][axis];
        }
        if (are_strokes) model.group_of[city] = city / 2, model.groups = model.n / 2;
    }
    for (int32_t from = 0; from < model.n; from++)
        for (int32_t to = 0; to < model.n; to++)
            model.costs[from][to] = fabs(ends[from][0] - starts[to][0]) + fabs(ends[from][1] - starts[to][1]);
    expect(model.n > 0,
           are_strokes ? atsp_instance_from_strokes(model.n / 2, 2, *firsts, *seconds, "manhattan", &instance)
                       : atsp_instance_from_points(model.n, 2, *starts, has_ends ? *ends : NULL, "manhattan", &instance));
}

static void make_instance(void) {
    atsp_instance_free(instance);
    reset_model(roll(MOST + 1));
    (roll(4) ? make_matrix : make_points)();
    CHECK(atsp_instance_size(instance) == (size_t)model.n && !atsp_instance_note(instance, 0));
}

static void make_options(void) {
    atsp_options_free(options);
    options = NULL;
    memset(&chosen, 0, sizeof chosen);
    if (roll(4)) OK(atsp_options_new(&options));
}

static void name_cities(void) {
    const char *names[MOST] = {"a", "b", "c", "d", "e", "f", roll(2) ? "g" : NULL};
    int32_t count = roll(4) ? model.n : roll(MOST);
    bool is_valid = instance && count == model.n && names[count - 1];
    if (expect(is_valid, atsp_instance_set_names(instance, names, (size_t)count)))
        CHECK(!strcmp(atsp_instance_city_name(instance, count - 1), names[count - 1]));
}

static void set_path(void) {
    int32_t first = roll(3) ? any_city() : ATSP_ANY_CITY, last = roll(3) ? any_city() : ATSP_ANY_CITY;
    bool is_valid = instance && (first == -1 || is_city(first)) && (last == -1 || is_city(last)) &&
                    (first != last || first == -1 || model.n == 1) && model.depot < 0;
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

static void set_order(void) {
    int32_t a = any_city(), b = any_city();
    if (roll(3) == 0) {
        if (expect(is_city(a) && !model.is_path, atsp_instance_set_depot(instance, a))) model.depot = a;
    } else if (expect(is_city(a) && is_city(b) && a != b, atsp_instance_add_precedence(instance, a, b))) {
        model.has_precedences = model.precedes[a][b] = true;
    }
}

static void order_sets(void) {
    int32_t cities[4] = {any_city(), any_city(), any_city(), any_city()}, before = roll(3), after = roll(3);
    bool is_valid = instance;
    for (int32_t i = 0; i < before + after; i++) is_valid = is_valid && is_city(cities[i]);
    for (int32_t i = 0; i < before * after; i++) is_valid = is_valid && cities[i / after] != cities[before + i % after];
    if (!expect(is_valid, atsp_instance_add_precedences(instance, cities, before, cities + before, after))) return;
    for (int32_t i = 0; i < before * after; i++)
        model.has_precedences = model.precedes[cities[i / after]][cities[before + i % after]] = true;
}

static void add_pair(void) {
    int32_t a = any_city(), b = any_city();
    double load = roll(8) - 1;
    size_t dimensions = roll(2);
    bool is_valid = is_city(a) && is_city(b) && a != b && (load >= 0 || !dimensions);
    if (expect(is_valid, atsp_instance_add_pair(instance, a, b, &load, dimensions)))
        model.has_precedences = model.precedes[a][b] = model.paired[a][b] = true;
}

/* The copy goes on in place of the original. */
static void copy_instance(void) {
    atsp_instance *copy;
    expect(instance, atsp_instance_copy(instance, &copy));
    atsp_instance_free(instance);
    instance = copy;
}

static void set_travel_times(void) {
    int32_t n = roll(8) ? model.n : roll(MOST);
    double travel[MOST][MOST];
    atsp_instance *times;
    for (int32_t i = 0; i < MOST * MOST; i++) travel[i / MOST][i % MOST] = roll(20) / 4.0;
    expect(n > 0, atsp_instance_from_f64(n, *travel, MOST, ATSP_BORROW, &times));
    expect(false, atsp_instance_set_travel_times(instance, instance));
    if (expect(instance && n == model.n, atsp_instance_set_travel_times(instance, times)))
        model.is_timed = model.has_travel = true, memcpy(model.travel, travel, sizeof travel);
    atsp_instance_free(times);
}

static void set_times(void) {
    int32_t city = any_city();
    double earliest = roll(60) / 4.0, duration = (roll(50) - 4) / 4.0;
    if (!roll(4) || (model.has_negative_cost && !model.has_travel)) {
        set_travel_times();
    } else if (!roll(3)) {
        if (expect(is_city(city) && duration >= 0, atsp_instance_set_service_time(instance, city, duration)))
            model.is_timed = true, model.service[city] = duration;
    } else if (!roll(3)) {
        if (expect(is_city(city) && duration >= 0, atsp_instance_set_due(instance, city, earliest - 2, duration)))
            model.is_timed = true, model.due[city] = earliest - 2, model.weight[city] = duration;
    } else if (expect(is_city(city) && (duration >= 0 || earliest == 0 || isfinite(model.skip[city])),
                      atsp_instance_set_window(instance, city, earliest, earliest + 2 * duration))) {
        model.is_timed = true, model.earliest[city] = earliest, model.latest[city] = earliest + 2 * duration;
    }
}

static void set_choice(void) {
    int32_t cities[3] = {any_city(), any_city(), any_city()}, count = roll(4);
    if (roll(2)) {
        double cost = roll(10) ? roll(30) / 4.0 : NAN;
        if (expect(is_city(*cities) && !isnan(cost), atsp_instance_set_skip_cost(instance, *cities, cost)))
            model.skip[*cities] = cost;
        return;
    }
    bool is_valid = set_of(cities, count) > 0;
    for (int32_t i = 0; i < count; i++) is_valid = is_valid && model.group_of[cities[i]] < 0;
    if (!expect(is_valid, atsp_instance_add_group(instance, cities, (size_t)count))) return;
    for (int32_t i = 0; i < count; i++) model.group_of[cities[i]] = model.groups;
    model.groups++;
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
    if (expect(options && name, atsp_options_set_string(options, "algorithm", name)))
        chosen.is_by_name = strcmp(name, "auto") && strcmp(name, "exact");
}

static void set_start_tour(void) {
    int32_t tour[MOST], size = roll(4) ? model.n : roll(model.n + 1);
    bool is_negative = false;
    random_tour(tour);
    for (int32_t i = 0; i < size; i++) is_negative |= tour[i] < 0;
    if (roll(3) == 0) {
        if (!expect(options && !is_negative, atsp_options_add_partial_tour(options, tour, (size_t)size))) return;
        chosen.has_bad_partial_tour |= set_of(tour, size) < 0;
        for (int32_t i = 0; i < size; i++) chosen.partial_cities |= is_city(tour[i]) << tour[i] % MOST;
    } else if (expect(options && !is_negative, atsp_options_set_start_tour(options, tour, (size_t)size))) {
        chosen.start_size = size, memcpy(chosen.start, tour, sizeof tour);
        chosen.partial_cities = chosen.has_bad_partial_tour = 0;
    }
}

/* The host may call the library from a callback. */
static int32_t stop_at_once(void *user, double length, double lower_bound, double seconds) {
    CHECK(lower_bound <= length && seconds >= 0 && user == &model);
    expect(false, atsp_instance_cost(instance, 0, model.n, &length));
    return -1;
}

static double shown_length;

static int32_t check_tour(void *user, const int32_t *cities, size_t count, double length) {
    CHECK(user == &chosen && length == length_of(cities, (int32_t)count) && length < shown_length);
    shown_length = length;
    return 0;
}

static void check_line(void *user, const char *text) { CHECK(user == &chosen && *text); }
static int32_t go_on(void *user) { return user != &chosen; }

static void watch(void) {
    expect(options, atsp_options_set_tour_callback(options, roll(3) ? check_tour : NULL, &chosen));
    expect(options, atsp_options_set_log(options, roll(2) ? check_line : NULL, &chosen));
    expect(options, atsp_options_set_poll(options, roll(2) ? go_on : NULL, &chosen));
}

static void set_stop(void) {
    double left = (double[]){-1, 1e300, INFINITY, NAN}[roll(4)];
    if (roll(4)) expect(options && !isnan(left), atsp_options_set_deadline_in(options, left));
    else expect(options, atsp_options_set_deadline(options, roll(2) ? 0 : INT64_MAX, 0));
    expect(options, atsp_options_set_progress(options, roll(3) ? NULL : stop_at_once, &model));
    expect(options, atsp_options_set_interrupt(options, roll(2) ? interrupt : NULL));
    (roll(3) ? atsp_interrupt_clear : atsp_interrupt_set)(interrupt);
}

static void measure_tour(void) {
    int32_t tour[MOST], size = roll(2) ? model.n : roll(model.n + 1);
    double length;
    random_tour(tour);
    if (expect(isfinite(length_of(tour, size)), atsp_instance_tour_length(instance, tour, (size_t)size, &length)))
        CHECK(length == length_of(tour, size));

    atsp_result *plan;
    bool are_cities = instance;
    for (int32_t i = 0; i < size; i++) are_cities = are_cities && is_city(tour[i]);
    if (!expect(are_cities, atsp_evaluate(instance, options, tour, (size_t)size, &plan))) return;
    CHECK(length_of(tour, size) == (atsp_result_violation(plan, 0, NULL, NULL) ? INFINITY : atsp_result_length(plan)));
    atsp_result_free(plan);
}

static void compute_bound(void) {
    double bound = NAN;
    atsp_status status = atsp_bound(instance, roll(2) ? "ap" : "hk", options, &bound);
    if (status == ATSP_INFEASIBLE) CHECK(isinf(brute_force()));
    else if (expect(instance, status)) CHECK(bound <= brute_force());
}

static void check_result(const atsp_result *result) {
    int32_t tour[MOST], left_out[MOST], size = (int32_t)atsp_result_size(result);
    double times[MOST], length = NAN;
    OK(atsp_result_tour(result, tour, MOST));
    CHECK(atsp_result_length(result) == length_of(tour, size));
    CHECK(model.is_path || (model.depot < 0 ? tour[0] == 0 || !(set_of(tour, size) & 1) : tour[0] == model.depot));
    OK(atsp_result_skipped(result, left_out, MOST));
    CHECK(set_of(left_out, (int32_t)atsp_result_skipped_count(result)) == skipped);
    CHECK(atsp_result_has_start_times(result) == model.is_timed);
    if (expect(model.is_timed, atsp_result_start_times(result, times, MOST)))
        for (int32_t i = 0; i < size; i++) CHECK(times[i] == start_times[i]);
    for (size_t i = 0; atsp_result_phase(result, i, NULL, &length, NULL); i++) continue;
    CHECK(length == atsp_result_length(result));
}

static void solve(void) {
    atsp_result *result;
    shown_length = INFINITY;
    atsp_status status = atsp_solve(instance, options, &result);
    CHECK((status == ATSP_OK) == (result != NULL));
    if (status == ATSP_INFEASIBLE && isinf(brute_force())) return;
    int started = set_of(chosen.start, chosen.start_size);
    bool is_start_bad = started < 0 || (started > 0 && !has_choices() && chosen.start_size < model.n);
    /* A partial tour may be from another instance, with more cities or with fewer. */
    if (chosen.has_bad_partial_tour && status == ATSP_INVALID_ARGUMENT) return;
    if (!instance || is_start_bad || chosen.partial_cities >> model.n) {
        expect(false, status);
        return;
    }
    /* An algorithm that cannot keep a rule refuses it. */
    if (chosen.is_by_name && (has_order_rules() || has_choices()) && status == ATSP_INVALID_ARGUMENT) return;
    double optimum = brute_force(), start = length_of(chosen.start, chosen.start_size);
    if (status == ATSP_NO_TOUR_FOUND && options && isinf(start)) return;
    CHECK(status == ATSP_OK);
    check_result(result);
    double length = atsp_result_length(result);
    CHECK(length <= start && atsp_result_lower_bound(result) <= optimum);
    CHECK(length == optimum || (options && !atsp_result_is_optimal(result)));
    CHECK(length <= shown_length);
    atsp_result_free(result);
}

#define NAMED(call) {call, #call}
static const struct { void (*make)(void); const char *name; } KINDS[] = {
    NAMED(make_instance), NAMED(make_options),  NAMED(set_path),       NAMED(constrain_arc),
    NAMED(set_option),    NAMED(set_algorithm), NAMED(set_start_tour), NAMED(set_stop),
    NAMED(measure_tour),  NAMED(compute_bound), NAMED(solve),          NAMED(solve),
    NAMED(set_order),     NAMED(set_times),     NAMED(set_choice),     NAMED(name_cities),
    NAMED(watch),         NAMED(solve),         NAMED(order_sets),     NAMED(add_pair),
    NAMED(copy_instance), NAMED(set_times),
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
    options = NULL, instance = NULL, model.n = 0;
    memset(&chosen, 0, sizeof chosen);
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
