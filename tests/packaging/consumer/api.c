/* The only short tour is 0 1 3 2. A transposed matrix would give it backwards. */
#include <atsp.h>
#include <stdio.h>
#include <string.h>

int main(void) {
    const int32_t costs[] = {0, 1, 9, 9, 9, 0, 9, 2, 4, 9, 0, 9, 9, 9, 3, 0}, shortest[] = {0, 1, 3, 2};
    int32_t tour[4];
    atsp_instance *instance = NULL;
    atsp_result *result = NULL;
    if (atsp_instance_from_i32(4, costs, 0, ATSP_ROW_MAJOR, &instance) || atsp_solve(instance, NULL, &result) ||
        atsp_result_tour(result, tour, 4)) {
        fprintf(stderr, "%s\n", atsp_last_error());
        return 1;
    }
    const int right = atsp_result_length(result) == 10 && memcmp(tour, shortest, sizeof tour) == 0;
    printf("length %g: %d %d %d %d\n", atsp_result_length(result), (int)tour[0], (int)tour[1], (int)tour[2], (int)tour[3]);
    atsp_result_free(result);
    atsp_instance_free(instance);
    return !right;
}
