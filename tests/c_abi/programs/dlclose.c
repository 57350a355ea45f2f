/* dlclose LIBRARY ROUNDS: loads, solves on several threads and unloads, again and again. */
#define NOT_LINKED
#include "check.h"
#include <dlfcn.h>
#include <pthread.h>

#define CALL(function) ((__typeof__(function) *)dlsym(library, #function))

static void *load_solve_unload(void *path) {
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    CHECK(library);
    int32_t *costs = town_costs(THREADED_SIZE, 3);
    atsp_instance *instance;
    atsp_options *options;
    atsp_result *result;
    OK(CALL(atsp_instance_from_i32)(THREADED_SIZE, costs, 0, ATSP_BORROW, &instance));
    OK(CALL(atsp_options_new)(&options));
    OK(CALL(atsp_options_set_string)(options, "algorithm", "eax"));
    OK(CALL(atsp_options_set_int)(options, "threads", 2));
    OK(CALL(atsp_options_set_int)(options, "iterations", 1));
    OK(CALL(atsp_options_set_int)(options, "population", THREADED_POPULATION));
    CHECK(CALL(atsp_options_set_int)(options, "leave a message", 1) == ATSP_INVALID_ARGUMENT);
    OK(CALL(atsp_solve)(instance, options, &result));
    CHECK(CALL(atsp_result_length)(result) > 0);
    CALL(atsp_result_free)(result);
    CALL(atsp_options_free)(options);
    CALL(atsp_instance_free)(instance);
    free(costs);
    CHECK(dlclose(library) == 0);
    return NULL;
}

/* A process has few thread-local keys, and hands out the lowest free one. */
static pthread_key_t next_key(void) {
    pthread_key_t key;
    CHECK(pthread_key_create(&key, NULL) == 0 && pthread_key_delete(key) == 0);
    return key;
}

int main(int argc, char **argv) {
    CHECK(argc == 3);
    pthread_key_t key_after_first_round = 0;
    for (int round = 0, rounds = atoi(argv[2]); round < rounds; round++) {
        if (round < rounds - 2) {
            /* This thread ends after dlclose, when a destructor left on it would have no code. */
            pthread_t thread;
            CHECK(pthread_create(&thread, NULL, load_solve_unload, argv[1]) == 0);
            pthread_join(thread, NULL);
        } else {
            load_solve_unload(argv[1]);
        }
        if (round == 0) key_after_first_round = next_key();
        CHECK(is_only_thread());
    }
    CHECK(next_key() == key_after_first_round);
}
