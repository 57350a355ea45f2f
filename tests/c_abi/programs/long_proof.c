/* A proof whose tree outgrows the address space (ulimit -v) ends with its best tour. */
#include "address_limit.h"

enum { SIZE = 200, STEP = 1000 * 1000, PLENTY = 100 * STEP };

static atsp_instance *instance;

/* Whether the search had got as far as its tree. */
static int prove(const char *algorithm) {
    atsp_options *options;
    atsp_result *result;
    OK(atsp_options_new(&options));
    OK(atsp_options_set_string(options, "algorithm", algorithm));
    OK(atsp_options_set_int(options, "threads", 1));
    atsp_status status = atsp_solve(instance, options, &result);
    if (status == ATSP_OUT_OF_MEMORY) return false;
    CHECK(status == ATSP_OK && atsp_result_stop_reason(result) == ATSP_STOP_MEMORY_LIMIT);
    bool has_tree = has_phase(result, "branch and cut");
    take_tour(instance, result);
    return has_tree;
}

int main(void) {
    OK(atsp_instance_generate("stilt", SIZE, 1, &instance));
    int trees = 0;
    for (rlim_t spare = STEP; trees < 3; spare += STEP) {
        CASE("%lu bytes to spare", (unsigned long)spare);
        CHECK(spare < PLENTY);
        trees += with_spare(spare, prove, "exact");
    }
    atsp_instance_free(instance);
}
