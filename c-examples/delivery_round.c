/* A van leaves the depot, calls at every stop and ends its shift at the last one.
   The town lies on a slope and has one-way streets, so the way there and the way back differ. */
#include <atsp.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { STOPS = 60, DEPOT = 0, PHARMACY = 17, CLINIC = 42 };

static double minutes[STOPS][STOPS];

/* A real program would ask its routing server. */
static void look_up_driving_times(void) {
    for (int from = 0; from < STOPS; from++) {
        for (int to = 0; to < STOPS; to++) {
            int east = to * 37 % 101 - from * 37 % 101, north = to * to % 89 - from * from % 89;
            double detour = (from + 2 * to) % 5 == 0 ? 1.5 : 0.0;
            minutes[from][to] = 0.1 * abs(east) + (north > 0 ? 0.15 : 0.08) * abs(north) + detour;
        }
    }
    minutes[DEPOT][30] = INFINITY; /* a closed bridge */
}

static void check(atsp_status status) {
    if (status != ATSP_OK) {
        fprintf(stderr, "%s: %s\n", atsp_status_name(status), atsp_last_error());
        exit(EXIT_FAILURE);
    }
}

static int32_t show_progress(void *user, double length, double lower_bound, double seconds) {
    double *shown = user;
    if (length < *shown) {
        printf("%6.3f s: %.2f minutes, and none under %.2f\n", seconds, length, lower_bound);
        *shown = length;
    }
    return 0; /* anything else would stop the search */
}

static bool is_valid_round(const int32_t *round, double length) {
    bool visited[STOPS] = {[DEPOT] = true};
    for (int i = 1; i < STOPS; i++) {
        if (visited[round[i]] || (round[i] == CLINIC) != (round[i - 1] == PHARMACY)) return false;
        visited[round[i]] = true;
        length -= minutes[round[i - 1]][round[i]];
    }
    return round[0] == DEPOT && fabs(length) < 1e-9;
}

int main(void) {
    look_up_driving_times();

    atsp_instance *town;
    check(atsp_instance_from_f64(STOPS, &minutes[0][0], 0, ATSP_ROW_MAJOR, &town));
    check(atsp_instance_set_path(town, DEPOT, ATSP_ANY_CITY));
    check(atsp_instance_require_arc(town, PHARMACY, CLINIC)); /* chilled goods go straight on */

    atsp_options *options;
    double shown = INFINITY;
    check(atsp_options_new(&options));
    check(atsp_options_set_double(options, "time_limit", 0.5));
    check(atsp_options_set_progress(options, show_progress, &shown));

    atsp_result *result;
    int32_t round[STOPS];
    check(atsp_solve(town, options, &result));
    check(atsp_result_tour(result, round, STOPS));
    double length = atsp_result_length(result);

    printf("%.2f minutes (%s):", length, atsp_stop_reason_name(atsp_result_stop_reason(result)));
    for (int i = 0; i < STOPS; i++) printf(" %d", round[i]);
    printf("\n");

    atsp_result_free(result);
    atsp_options_free(options);
    atsp_instance_free(town);
    return is_valid_round(round, length) ? EXIT_SUCCESS : EXIT_FAILURE;
}
