/* solve_file FILE [OPTION VALUE]...
   Solves any file that the library reads. Ctrl-C prints the best tour so far. */
#include <atsp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

static atsp_interrupt *interrupt;

static void on_ctrl_c(int signal_number) {
    (void)signal_number;
    atsp_interrupt_set(interrupt);
}

static void check(atsp_status status) {
    if (status == ATSP_OK) return;
    fprintf(stderr, "solve_file: %s\n", atsp_last_error());
    exit(EXIT_FAILURE);
}

static void print_result(const atsp_instance *instance, const atsp_result *result) {
    size_t n = atsp_result_size(result);
    int32_t *tour = malloc(n * sizeof *tour);
    check(atsp_result_tour(result, tour, n));
    printf("length %.15g\nlower bound %.15g\ntour", atsp_result_length(result),
           atsp_result_lower_bound(result));
    for (size_t i = 0; i < n; i++) {
        const char *name = atsp_instance_city_name(instance, tour[i]);
        if (name) printf(" \"%s\"", name);
        else printf(" %d", tour[i]);
    }
    printf("\n");
    free(tour);
}

int main(int argc, char **argv) {
    if (argc % 2 != 0) {
        fprintf(stderr, "usage: solve_file FILE [OPTION VALUE]...\n");
        for (size_t i = 0; atsp_option_name(i); i++)
            fprintf(stderr, "  %-16s %s\n", atsp_option_name(i), atsp_option_help(i));
        return EXIT_FAILURE;
    }

    atsp_instance *instance;
    atsp_options *options;
    atsp_result *result;
    check(atsp_instance_read_file(argv[1], &instance));
    check(atsp_options_new(&options));
    for (int i = 2; i < argc; i += 2) check(atsp_options_set_string(options, argv[i], argv[i + 1]));

    check(atsp_interrupt_new(&interrupt));
    check(atsp_options_set_interrupt(options, interrupt));
    signal(SIGINT, on_ctrl_c);
    check(atsp_solve(instance, options, &result));
    signal(SIGINT, SIG_DFL);
    print_result(instance, result);

    atsp_result_free(result);
    atsp_interrupt_free(interrupt);
    atsp_options_free(options);
    atsp_instance_free(instance);
    return EXIT_SUCCESS;
}
