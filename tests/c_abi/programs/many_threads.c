/* 16 threads solve one instance with one set of options, and each keeps its own error message. */
#include "check.h"
#include <pthread.h>

enum { THREADS = 16 };

static atsp_instance *instance;
static atsp_options *options;
static uint64_t expected;
static pthread_barrier_t all_have_failed;

static void *solve(void *argument) {
    int32_t city = 1000 + (int32_t)(intptr_t)argument;
    char name[16];
    double cost;
    snprintf(name, sizeof name, "%d", city);
    CHECK(strcmp(atsp_last_error(), "") == 0);
    INVALID(name, atsp_instance_cost(instance, 0, city, &cost));
    pthread_barrier_wait(&all_have_failed);
    CHECK(solved_tour(instance, options) == expected);
    CHECK(strstr(atsp_last_error(), name));
    return NULL;
}

int main(void) {
    pthread_t threads[THREADS];
    atsp_instance *twin = town(THREADED_SIZE, 1);
    expected = short_run_tour(twin, "auto", 1);
    atsp_instance_free(twin);

    instance = town(THREADED_SIZE, 1);
    options = short_run("auto", 2);
    pthread_barrier_init(&all_have_failed, NULL, THREADS);
    for (intptr_t i = 0; i < THREADS; i++)
        CHECK(pthread_create(&threads[i], NULL, solve, (void *)i) == 0);
    for (int i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);
    CHECK(is_only_thread());
    atsp_options_free(options);
    atsp_instance_free(instance);
}
