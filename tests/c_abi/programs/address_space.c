/* Under a limit on its address space (ulimit -v), any allocation can be the one that fails.
   Whatever the limit, a solve works or says that memory ran out. */
#include "check.h"
#include <sys/resource.h>
#include <sys/wait.h>

enum { SIZE = 600, STEP = 100 * 1000, PLENTY = 250 * 1000 * 1000 };

static rlim_t bytes_mapped(void) {
    unsigned long pages;
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(file && fscanf(file, "%lu", &pages) == 1);
    fclose(file);
    return pages * (rlim_t)getpagesize();
}

static atsp_status solve_with_spare(rlim_t spare, const int32_t *costs, const char *algorithm) {
    int status;
    if (fork() == 0) {
        atsp_options *options = short_run(algorithm, 2);
        atsp_instance *instance;
        atsp_result *result;
        rlim_t limit = bytes_mapped() + spare;
        CHECK(setrlimit(RLIMIT_AS, &(struct rlimit){limit, limit}) == 0);
        atsp_status made = atsp_instance_from_i32(SIZE, costs, 0, ATSP_ROW_MAJOR, &instance);
        _exit(made == ATSP_OK ? atsp_solve(instance, options, &result) : made);
    }
    CHECK(wait(&status) > 0 && WIFEXITED(status));
    return WEXITSTATUS(status);
}

int main(void) {
    const char *algorithms[] = {"auto", "eax", "zhang", "ikp"};
    int32_t *costs = town_costs(SIZE, 12);
    for (size_t i = 0; i < COUNT(algorithms); i++) {
        /* Past the first success come the limits at which a thread or a linear program fits. */
        int solved = 0;
        for (rlim_t spare = 0; spare < PLENTY; spare += solved ? spare / 4 : STEP) {
            CASE("%s with %lu bytes to spare", algorithms[i], (unsigned long)spare);
            atsp_status status = solve_with_spare(spare, costs, algorithms[i]);
            CHECK(status == ATSP_OUT_OF_MEMORY || (status == ATSP_OK && spare > 0));
            solved += status == ATSP_OK;
        }
        CHECK(solved > 0);
    }
    free(costs);
}
