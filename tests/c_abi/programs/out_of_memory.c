/* Fails each large allocation of each call in turn. The call reports it or makes do, and frees
   all else. */
#include "check.h"
#include <errno.h>
#include <malloc.h>
#include <stdatomic.h>

/* A block is large from 1 KB a city. address_space.c deals with the smaller ones. */
enum { SIZE = 400, LARGE = 1024 * SIZE };

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t), __libc_free(void *);

static atomic_long requests, first_failure = -1, large_blocks;

static bool refuse(size_t size) {
    return size >= LARGE && first_failure >= 0 && requests++ >= first_failure;
}
static bool is_large(void *block) { return malloc_usable_size(block) >= LARGE; }
static void *counted(void *block) {
    large_blocks += is_large(block);
    return block;
}

void *malloc(size_t size) { return refuse(size) ? NULL : counted(__libc_malloc(size)); }
void *calloc(size_t count, size_t size) {
    return refuse(count * size) ? NULL : counted(__libc_calloc(count, size));
}
void *realloc(void *block, size_t size) {
    /* Shrinking a block takes no memory. */
    if (size > malloc_usable_size(block) && refuse(size)) return NULL;
    large_blocks -= is_large(block);
    return counted(__libc_realloc(block, size));
}
int posix_memalign(void **block, size_t alignment, size_t size) {
    return refuse(size) || !(*block = counted(__libc_memalign(alignment, size))) ? ENOMEM : 0;
}
void free(void *block) {
    large_blocks -= is_large(block);
    __libc_free(block);
}

static int32_t *costs;
static double *float_costs;
static atsp_instance *instance;

static atsp_status solve_and_free(atsp_instance *made, const char *algorithm) {
    atsp_options *options = short_run(algorithm, 2);
    atsp_result *result;
    atsp_status status = atsp_solve(made, options, &result);
    atsp_result_free(result);
    atsp_options_free(options);
    if (made != instance) atsp_instance_free(made);
    return status;
}

static double look_up(void *user, int32_t from, int32_t to) {
    return ((double *)user)[from * SIZE + to];
}

static atsp_status make_and_solve(const char *source) {
    atsp_instance *made;
    atsp_status status =
        !strcmp(source, "i32")   ? atsp_instance_from_i32(SIZE, costs, 0, ATSP_COLUMN_MAJOR, &made)
        : !strcmp(source, "f64") ? atsp_instance_from_f64(SIZE, float_costs, 0, 0, &made)
        : !strcmp(source, "callback") ? atsp_instance_from_callback(SIZE, look_up, float_costs, 0, &made)
                                      : atsp_instance_generate(source, SIZE, 1, &made);
    if (status != ATSP_OK) return status;
    OK(atsp_instance_set_path(made, 3, ATSP_ANY_CITY));
    OK(atsp_instance_require_arc(made, 5, 6));
    return solve_and_free(made, "patch");
}

static double on_a_grid(void *user, int32_t from, int32_t to) {
    (void)user;
    int32_t rise = to / 200 - from / 200;
    return abs(to % 200 - from % 200) + (rise > 0 ? 3 * rise : -rise);
}

/* With so many cities, the arrays of a solve past the matrix are large blocks. */
static atsp_status solve_large(const char *source) {
    enum { CITIES = 30000 };
    static int32_t tails[2 * CITIES], heads[2 * CITIES];
    static double savings[2 * CITIES];
    for (int32_t i = 0; i < 2 * CITIES; i++) {
        tails[i] = i / 2;
        heads[i] = (i / 2 + 1 + i % 2 * (1 + i % 7)) % CITIES;
        savings[i] = -1 - i * 37 % 101;
    }
    atsp_instance *made;
    atsp_status status =
        !strcmp(source, "arcs")
            ? atsp_instance_from_arcs(CITIES, 2 * CITIES, tails, heads, savings, 0, &made)
            : atsp_instance_from_callback(CITIES, on_a_grid, NULL, ATSP_THREAD_SAFE, &made);
    if (status != ATSP_OK) return status;
    OK(atsp_instance_set_candidates(made, CITIES / 10, tails, heads));
    return solve_and_free(made, "auto");
}

/* Evaluation is tried with so many cities that each list of a rule is a large block. */
static atsp_status plan_a_fleet(const char *task) {
    enum { VANS = 20, MOST = 60000 };
    static double places[2 * MOST];
    static int32_t jobs[MOST];
    int32_t n = !strcmp(task, "evaluate") ? MOST : SIZE;
    for (int32_t city = 0; city < n; city++) places[2 * city] = city % 97, places[2 * city + 1] = city % 89, jobs[city] = city + 1;
    atsp_instance *made = NULL, *copy = NULL;
    atsp_result *result = NULL;
    atsp_vehicle *van;
    atsp_options *options = short_run("auto", 2);
    OK(atsp_vehicle_new(0, 0, &van));
    OK(atsp_vehicle_set_capacity(van, &(double){SIZE / 10}, 1));
    atsp_status status = atsp_instance_from_points(n, 2, places, NULL, "manhattan", &made);
    if (!status) status = atsp_vehicle_set_costs(van, n == SIZE ? instance : made);
    if (!status) status = atsp_vehicle_set_service_times(van, places, n);
    if (!status) status = atsp_vehicle_set_allowed(van, jobs, n - 1);
    if (!status) status = atsp_instance_add_vehicles(made, van, VANS);
    if (!status) status = atsp_instance_add_precedences(made, jobs, 2, jobs + 2, n == SIZE ? 2 : n - 3);
    for (int32_t city = 1; city < n && !status; city++) {
        status = atsp_instance_set_demand(made, city, &(double){1}, 1);
        if (!status) status = atsp_instance_add_window(made, city, 0, 1e6);
        if (!status) status = atsp_instance_set_due(made, city, 1e5, 1);
    }
    if (!status) status = atsp_instance_copy(made, &copy);
    if (!status) status = n == SIZE ? atsp_solve(copy, options, &result) : atsp_evaluate(copy, NULL, jobs, n - 1, &result);
    atsp_result_free(result), atsp_options_free(options), atsp_vehicle_free(van);
    atsp_instance_free(made), atsp_instance_free(copy);
    return status;
}

static atsp_status solve(const char *algorithm) { return solve_and_free(instance, algorithm); }

static atsp_status bound(const char *kind) {
    double value;
    return atsp_bound(instance, kind, NULL, &value);
}

static atsp_status metric(const char *name) {
    double value;
    return atsp_instance_metric(instance, name, &value);
}

/* Returns how many attempts ended for lack of memory. */
static int starve(atsp_status (*call)(const char *), const char *argument) {
    int refusals = 0;
    for (long failure = 0;; failure += 1 + failure / 4) {
        CASE("%s, failing from large block %ld on", argument, failure);
        long before = large_blocks;
        requests = 0;
        first_failure = failure;
        atsp_status status = call(argument);
        first_failure = -1;
        CHECK(large_blocks == before);
        bool was_starved = requests > failure;
        if (status != ATSP_OK) {
            REFUSED(ATSP_OUT_OF_MEMORY, "memory", status);
            CHECK(was_starved);
            refusals++;
        }
        if (!was_starved) return refusals;
    }
}

int main(void) {
    const char *algorithm, *sources[] = {"i32", "f64", "callback", "tmat", "crane"};
    costs = town_costs(SIZE, 9);
    float_costs = malloc(SIZE * SIZE * sizeof *float_costs);
    for (size_t i = 0; i < SIZE * SIZE; i++) float_costs[i] = costs[i] / 7.0;
    OK(atsp_instance_from_i32(SIZE, costs, 0, ATSP_BORROW, &instance));

    for (size_t i = 0; i < COUNT(sources); i++) CHECK(starve(make_and_solve, sources[i]) > 0);
    CHECK(starve(solve_large, "arcs") > 0);
    CHECK(starve(solve_large, "callback") > 0);
    CHECK(starve(plan_a_fleet, "evaluate") > 0);
    CHECK(starve(plan_a_fleet, "solve") > 0);
    starve(metric, "triangle");
    starve(bound, "ap");
    starve(bound, "hk");
    EACH_ALGORITHM(algorithm) starve(solve, algorithm);
    atsp_instance_free(instance);
}
