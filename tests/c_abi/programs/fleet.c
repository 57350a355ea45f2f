/* Vehicles, loads, calendars and a caller's own plans, with good arguments and with bad ones. */
#include "check.h"

/* The cities lie along a road, 10 apart. */
enum { N = 6, NEXT = ATSP_NEXT_ROUTE };

static double along_the_road(void *user, int32_t from, int32_t to) { return abs(to - from) * *(double *)user; }

static atsp_instance *road(double step) {
    atsp_instance *instance;
    double places[N];
    for (int city = 0; city < N; city++) places[city] = step * city;
    OK(atsp_instance_from_points(N, 1, places, NULL, "euclidean", &instance));
    return instance;
}

#define EVALUATE(instance, objective, ...) \
    evaluate(instance, objective, (int32_t[]){__VA_ARGS__}, COUNT(((int32_t[]){__VA_ARGS__})))

static atsp_result *evaluate(const atsp_instance *instance, const char *objective, const int32_t *plan, size_t count) {
    atsp_options *options;
    atsp_result *result;
    OK(atsp_options_new(&options));
    OK(atsp_options_set_string(options, "objective", objective));
    OK(atsp_evaluate(instance, options, plan, count, &result));
    atsp_options_free(options);
    return result;
}

static double part(const atsp_result *result, const char *name) {
    double value;
    OK(atsp_result_part(result, name, &value));
    return value;
}

static bool breaks(const atsp_result *result, size_t index, const char *words, int32_t city, double amount) {
    int32_t found_city;
    double found_amount;
    const char *message = atsp_result_violation(result, index, &found_city, &found_amount);
    CASE("%s", message ? message : "no violation");
    return message && strstr(message, words) && found_city == city && found_amount == amount;
}

static void a_line_keeps_its_calendar(void) {
    atsp_instance *line = road(10), *copy;
    double starts[N], ends[N], lateness[N];
    OK(atsp_instance_set_path(line, 0, ATSP_ANY_CITY));
    OK(atsp_instance_set_speed(line, 2));
    for (int32_t job = 1; job < N; job++) OK(atsp_instance_set_service_time(line, job, 10));
    OK(atsp_instance_add_break(line, 10, 12, true));
    OK(atsp_instance_add_break(line, 30, 40, false));
    OK(atsp_instance_add_window(line, 3, 70, 80));
    OK(atsp_instance_add_window(line, 3, 0, 50));
    OK(atsp_instance_set_due(line, 5, 100, 3));
    OK(atsp_instance_copy(line, &copy));
    OK(atsp_instance_add_precedences(line, (int32_t[]){4, 5}, 2, (int32_t[]){1, 2}, 2));

    atsp_result *plan = EVALUATE(copy, "penalty", 0, 1, 2, 3, 4, 5);
    atsp_instance_free(copy);
    OK(atsp_result_start_times(plan, starts, N));
    OK(atsp_result_end_times(plan, ends, N));
    OK(atsp_result_lateness(plan, lateness, N));
    CHECK(!memcmp(starts, (double[]){0, 5, 40, 70, 85, 100}, sizeof starts));
    CHECK(!memcmp(ends, (double[]){0, 17, 50, 80, 95, 110}, sizeof ends));
    CHECK(!memcmp(lateness, (double[]){0, 0, 0, 0, 0, 10}, sizeof lateness));
    CHECK(atsp_result_length(plan) == 30 && part(plan, "lateness") == 30 && part(plan, "arcs") == 50);
    CHECK(!atsp_result_violation(plan, 0, NULL, NULL) && atsp_result_route_count(plan) == 1);
    CHECK(atsp_result_lower_bound(plan) == -INFINITY && !atsp_result_is_optimal(plan));
    INVALID("unknown part", atsp_result_part(plan, "tolls", starts));
    INVALID("6 times", atsp_result_lateness(plan, lateness, N - 1));
    atsp_result_free(plan);

    plan = EVALUATE(line, "makespan", 0, 1, 2, 4, 5, 3);
    CHECK(breaks(plan, 0, "city 5 must come before city 1", 1, 1) && breaks(plan, 1, "before city 2", 2, 1));
    CHECK(breaks(plan, 2, "last window closes at 80", 3, 15) && !atsp_result_violation(plan, 3, NULL, NULL));
    CHECK(part(plan, "time") == 105);
    atsp_result_free(plan);

    INVALID("weight of city 1", atsp_instance_set_due(line, 1, 0, -1));
    INVALID("holds no time", atsp_instance_add_window(line, 1, 5, 4));
    INVALID("from 5 to 4", atsp_instance_add_break(line, 5, 4, true));
    INVALID("speed", atsp_instance_set_speed(line, 0));
    INVALID("before itself", atsp_instance_add_precedences(line, (int32_t[]){1, 2}, 2, (int32_t[]){2}, 1));
    INVALID("`after` is NULL", atsp_instance_add_precedences(line, (int32_t[]){1}, 1, NULL, 1));
    INVALID("no vehicles", atsp_evaluate(line, NULL, (int32_t[]){0, NEXT, 1}, 3, &plan));
    CHECK(!plan);
    atsp_instance_free(line);
}

/* Two vans from city 0, and a slow and dear lorry with open ends. */
static atsp_instance *delivery_round(void) {
    atsp_instance *round = road(10), *dear = road(20), *slow;
    atsp_vehicle *van, *lorry;
    int32_t first, last;
    OK(atsp_instance_ends(round, &first, &last));
    OK(atsp_vehicle_new(first, last, &van));
    OK(atsp_vehicle_set_capacity(van, (double[]){10, INFINITY}, 2));
    OK(atsp_vehicle_set_max_length(van, 80));
    OK(atsp_vehicle_set_fixed_cost(van, 100));
    OK(atsp_instance_add_vehicles(round, van, 2));

    OK(atsp_instance_from_callback(N, along_the_road, &(double){30}, 0, &slow));
    OK(atsp_vehicle_new(ATSP_ANY_CITY, ATSP_ANY_CITY, &lorry));
    OK(atsp_vehicle_set_costs(lorry, dear));
    OK(atsp_vehicle_set_travel_times(lorry, slow));
    atsp_instance_free(dear), atsp_instance_free(slow);
    OK(atsp_vehicle_set_service_times(lorry, (double[]){0, 1, 2, 3, 4, 5}, N));
    OK(atsp_vehicle_set_shift(lorry, 100, 150));
    OK(atsp_vehicle_add_break(lorry, 110, 115, true));
    OK(atsp_vehicle_set_allowed(lorry, (int32_t[]){5, 4}, 2));
    OK(atsp_vehicle_set_must_be_used(lorry, true));
    OK(atsp_instance_add_vehicles(round, lorry, 1));
    atsp_vehicle_free(van), atsp_vehicle_free(lorry);

    OK(atsp_instance_set_demand(round, 1, (double[]){6, 1}, 2));
    OK(atsp_instance_set_demand(round, 2, (double[]){6, 1}, 2));
    OK(atsp_instance_set_supply(round, 3, (double[]){7, 0}, 2));
    OK(atsp_instance_add_pair(round, 4, 5, (double[]){50, 9}, 2));
    return round;
}

static atsp_instance *saved_and_read(atsp_instance *instance) {
    char path[] = "/tmp/atsp-XXXXXX";
    CHECK(close(mkstemp(path)) == 0);
    OK(atsp_instance_write_file(instance, path));
    REFUSED(ATSP_IO_ERROR, "no-such-folder", atsp_instance_write_file(instance, "no-such-folder/round.json"));
    atsp_instance_free(instance);
    OK(atsp_instance_read_file(path, &instance));
    CHECK(unlink(path) == 0);
    return instance;
}

static void routes_are_judged(atsp_instance *round) {
    size_t offset, count;
    double length, start, end, load[2];
    atsp_result *plan = EVALUATE(round, "length", 1, NEXT, 2, 3, NEXT, 4, 5);
    CHECK(atsp_instance_vehicle_count(round) == 3 && atsp_result_route_count(plan) == 3);
    CHECK(atsp_result_length(plan) == 300 && part(plan, "fixed") == 200 && !atsp_result_violation(plan, 0, NULL, NULL));
    OK(atsp_result_route(plan, 2, &offset, &count, &length, &start, &end));
    CHECK(offset == 5 && count == 2 && length == 20 && start == 100 && end == 144);
    OK(atsp_result_peak_load(plan, 1, load, 2));
    CHECK(atsp_result_load_dimensions(plan) == 2 && load[0] == 7 && load[1] == 1);
    OK(atsp_result_route(plan, 0, NULL, NULL, NULL, NULL, NULL));
    INVALID("routes are 0 to 2", atsp_result_route(plan, 3, NULL, NULL, NULL, NULL, NULL));
    INVALID("`capacity` is 1", atsp_result_peak_load(plan, 0, load, 1));
    atsp_result_free(plan);

    plan = EVALUATE(round, "length", 1, 2, 5);
    CHECK(breaks(plan, 0, "missing city 3", 3, 1) && breaks(plan, 1, "missing city 4", 4, 1));
    CHECK(breaks(plan, 2, "not its pickup", 4, 1) && breaks(plan, 3, "max_length", ATSP_ANY_CITY, 20));
    CHECK(breaks(plan, 4, "carries 12 in dimension 0 at its start", 0, 2));
    CHECK(breaks(plan, 5, "vehicle 2 must be used", ATSP_ANY_CITY, 1) && atsp_result_size(plan) == 5);
    OK(atsp_result_route(plan, 1, NULL, &count, &length, &start, NULL));
    CHECK(count == 0 && length == 0 && isnan(start));
    atsp_result_free(plan);

    plan = EVALUATE(round, "length", 1, NEXT, 2, NEXT, 3, 4, 5);
    CHECK(breaks(plan, 0, "not allowed", 3, 1) && breaks(plan, 1, "shift ends at 150", ATSP_ANY_CITY, 27));
    atsp_result_free(plan);

    INVALID("without ends", atsp_evaluate(round, NULL, (int32_t[]){0, 1}, 2, &plan));
    INVALID("4 routes", atsp_evaluate(round, NULL, (int32_t[]){NEXT, NEXT, NEXT}, 3, &plan));
    INVALID("city 6 is out of range", atsp_evaluate(round, NULL, (int32_t[]){N}, 1, &plan));
    INVALID("negative", atsp_evaluate(round, NULL, (int32_t[]){ATSP_ANY_CITY}, 1, &plan));
    atsp_instance_free(round);
}

static int32_t count_routes(void *user, const int32_t *cities, size_t count, double length) {
    (void)length;
    *(int *)user = 1;
    for (size_t at = 0; at < count; at++) *(int *)user += cities[at] == NEXT;
    return 0;
}

static void routes_are_found(void) {
    atsp_instance *round = delivery_round();
    atsp_options *options;
    atsp_result *best;
    int32_t plan[7];
    int routes = 0;
    double length;
    OK(atsp_options_new(&options));
    OK(atsp_options_set_tour_callback(options, count_routes, &routes));
    OK(atsp_options_set_start_tour(options, (int32_t[]){2, NEXT, 1, 3, NEXT, 4, 5}, 7));
    OK(atsp_options_add_partial_tour(options, (int32_t[]){NEXT, 3}, 2));
    OK(atsp_solve(round, options, &best));
    OK(atsp_result_tour(best, plan, COUNT(plan)));
    OK(atsp_instance_tour_length(round, plan, COUNT(plan), &length));
    CHECK(length == 300 && atsp_result_length(best) == 300 && routes == 3);
    atsp_result_free(best);

    OK(atsp_instance_set_demand(round, 0, (double[]){1, 0}, 2));
    INVALID("city 0 is the end of a vehicle", atsp_solve(round, options, &best));
    atsp_options_free(options), atsp_instance_free(round);
}

static void bad_vehicles_change_nothing(void) {
    atsp_instance *round = road(10);
    atsp_vehicle *van;
    INVALID("negative", atsp_vehicle_new(-3, 0, &van));
    CHECK(!van);
    OK(atsp_vehicle_new(0, N, &van));
    INVALID("city 6 is out of range", atsp_instance_add_vehicles(round, van, 1));
    atsp_vehicle_free(van);

    OK(atsp_vehicle_new(0, 1, &van));
    INVALID("capacity", atsp_vehicle_set_capacity(van, (double[]){NAN}, 1));
    INVALID("holds no time", atsp_vehicle_set_shift(van, 2, 1));
    INVALID("max_length", atsp_vehicle_set_max_length(van, NAN));
    INVALID("fixed cost", atsp_vehicle_set_fixed_cost(van, INFINITY));
    INVALID("service times", atsp_vehicle_set_service_times(van, (double[]){-1}, 1));
    INVALID("`costs` is NULL", atsp_vehicle_set_costs(van, NULL));
    INVALID("count", atsp_instance_add_vehicles(round, van, 0));
    INVALID("count", atsp_instance_add_vehicles(round, van, SIZE_MAX));
    INVALID("demand of city 2", atsp_instance_set_demand(round, 2, (double[]){-1}, 1));
    INVALID("both the pickup and the delivery", atsp_instance_add_pair(round, 2, 2, NULL, 0));
    OK(atsp_instance_set_supply(round, 2, (double[]){1}, 1));
    OK(atsp_vehicle_set_capacity(van, (double[]){1, 2}, 2));
    INVALID("2 dimensions", atsp_instance_add_vehicles(round, van, 1));
    OK(atsp_vehicle_set_service_times(van, (double[]){1}, 1));
    INVALID("for 1 cities", atsp_instance_add_vehicles(round, van, 1));
    CHECK(atsp_instance_vehicle_count(round) == 0);

    INVALID("`vehicle` is NULL", atsp_instance_add_vehicles(round, NULL, 1));
    INVALID("`vehicle` is NULL", atsp_vehicle_set_must_be_used(NULL, true));
    INVALID("`instance` is NULL", atsp_instance_copy(NULL, &(atsp_instance *){0}));
    CHECK(!atsp_result_route_count(NULL) && !atsp_result_load_dimensions(NULL) && !atsp_instance_vehicle_count(NULL));
    CHECK(!atsp_result_violation(NULL, 0, NULL, NULL));
    atsp_vehicle_free(NULL), atsp_vehicle_free(van), atsp_instance_free(round);
}

int main(void) {
    a_line_keeps_its_calendar();
    routes_are_judged(delivery_round());
    routes_are_judged(saved_and_read(delivery_round()));
    bad_vehicles_change_nothing();
    routes_are_found();
}
