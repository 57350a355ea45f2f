#include <atsp.h>
#include <stdio.h>

int main(void) {
    const int32_t costs[4 * 4] = {0, 9, 1, 9,  9, 0, 9, 2,  9, 3, 0, 9,  4, 9, 9, 0};
    atsp_instance *instance;
    atsp_result *result;
    int32_t tour[4];
    if (atsp_instance_from_i32(4, costs, 0, ATSP_ROW_MAJOR, &instance) ||
        atsp_solve(instance, NULL, &result) || atsp_result_tour(result, tour, 4))
        return fprintf(stderr, "%s\n", atsp_last_error()), 1;
    printf("%d %d %d %d: length %g\n", tour[0], tour[1], tour[2], tour[3], atsp_result_length(result));
    atsp_result_free(result);
    atsp_instance_free(instance);
}
