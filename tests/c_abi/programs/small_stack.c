/* Every algorithm and bound runs on a caller's thread with a 256 KB stack. */
#include "check.h"
#include <pthread.h>

static void *solve_all(void *instance) {
    const char *algorithm;
    double ap, hk;
    EACH_ALGORITHM(algorithm) {
        CASE("%s on %zu cities", algorithm, atsp_instance_size(instance));
        short_run_tour(instance, algorithm, 1);
    }
    OK(atsp_bound(instance, "ap", NULL, &ap));
    OK(atsp_bound(instance, "hk", NULL, &hk));
    CHECK(ap <= hk);
    atsp_instance_free(instance);
    return NULL;
}

/* Pairs of near cities along a line: as many subtours, nested as deeply, as there can be. */
static atsp_instance *pairs_on_a_line(int32_t n) {
    int32_t *costs = malloc((size_t)n * (size_t)n * sizeof *costs);
    atsp_instance *instance;
    for (int32_t i = 0; i < n; i++)
        for (int32_t j = 0; j < n; j++) costs[i * n + j] = 10 * abs(i / 2 - j / 2) + (i < j);
    OK(atsp_instance_from_i32((size_t)n, costs, 0, ATSP_ROW_MAJOR, &instance));
    free(costs);
    return instance;
}

int main(void) {
    atsp_instance *instances[] = {town(12, 4), town(150, 4), pairs_on_a_line(200)};
    pthread_attr_t small_stack;
    pthread_attr_init(&small_stack);
    CHECK(pthread_attr_setstacksize(&small_stack, 256 * 1024) == 0);
    for (size_t i = 0; i < COUNT(instances); i++) {
        pthread_t thread;
        CHECK(pthread_create(&thread, &small_stack, solve_all, instances[i]) == 0);
        pthread_join(thread, NULL);
    }
}
