/* When threads cannot be started, a solve carries on with fewer and finds the same tour. */
#include "check.h"
#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>

static atomic_int attempts, allowed;

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *),
                   void *argument) {
    __typeof__(pthread_create) *real = dlsym(RTLD_NEXT, "pthread_create");
    return attempts++ < allowed ? real(thread, attributes, start, argument) : EAGAIN;
}

int main(void) {
    const char *algorithm;
    atsp_instance *small = town(30, 5), *large = town(THREADED_SIZE, 5);
    EACH_ALGORITHM(algorithm) {
        CASE("%s starts no thread for a small instance", algorithm);
        short_run_tour(small, algorithm, 0);
        CHECK(attempts == 0);
    }
    uint64_t expected = short_run_tour(large, "eax", 1);
    CHECK(attempts == 0);

    for (allowed = 0; allowed < 3; allowed++) {
        CASE("%d threads allowed", allowed);
        attempts = 0;
        CHECK(short_run_tour(large, "eax", 4) == expected);
        CHECK(attempts > allowed);
        CHECK(is_only_thread());
    }
    atsp_instance_free(small);
    atsp_instance_free(large);
}
