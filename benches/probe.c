/* The parts of the benchmarks that need a C program. A matrix is N * N native int32_t, by rows.

   probe generate N CLASS SEED > matrix
   probe solve N borrow|copy < matrix
   probe loop N wall|cpu < matrices

   `solve` is one default solve on one thread, in a process that does nothing else, so that its
   memory and instructions can be counted. It prints the bytes by which resident memory peaked
   above its start, and then the tour.

   `loop` times calls too short to time from Python. It prints a line for each matrix: the
   nanoseconds to create, solve, read and free, and then the tour. */
#include <atsp.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void require(bool holds, const char *message) {
    if (!holds) {
        fprintf(stderr, "probe: %s\n", message);
        exit(EXIT_FAILURE);
    }
}

static void check(atsp_status status) {
    if (status != ATSP_OK) {
        require(false, atsp_last_error());
    }
}

static long peak_bytes(void) {
    FILE *status = fopen("/proc/self/status", "r");
    require(status != NULL, "cannot open /proc/self/status");
    char line[256];
    long kibibytes = 0;
    while (fgets(line, sizeof line, status) && sscanf(line, "VmHWM: %ld", &kibibytes) != 1) {
    }
    fclose(status);
    return kibibytes * 1024;
}

static long nanoseconds(clockid_t clock) {
    struct timespec now;
    require(clock_gettime(clock, &now) == 0, "cannot read the clock");
    return now.tv_sec * 1000000000L + now.tv_nsec;
}

static void print_outcome(long figure, const int32_t *tour, size_t n) {
    printf("%ld", figure);
    for (size_t place = 0; place < n; place++) {
        printf(" %" PRId32, tour[place]);
    }
    putchar('\n');
}

static void generate(size_t n, const char *kind, uint64_t seed) {
    atsp_instance *instance;
    check(atsp_instance_generate(kind, n, seed, &instance));
    int32_t *row = malloc(n * sizeof *row);
    require(row != NULL, "out of memory");
    for (size_t tail = 0; tail < n; tail++) {
        for (size_t head = 0; head < n; head++) {
            double cost = 0;
            if (head != tail) {
                check(atsp_instance_cost(instance, (int32_t)tail, (int32_t)head, &cost));
            }
            require(cost >= 0 && cost < INT32_MAX, "a cost does not fit 32 bits");
            row[head] = (int32_t)cost;
        }
        require(fwrite(row, sizeof *row, n, stdout) == n, "cannot write the matrix");
    }
    free(row);
    atsp_instance_free(instance);
}

/* All that a caller does. */
static void call(size_t n, const int32_t *costs, uint32_t flags, int32_t *tour) {
    atsp_instance *instance;
    atsp_options *options;
    atsp_result *result;
    check(atsp_instance_from_i32(n, costs, 0, flags, &instance));
    check(atsp_options_new(&options));
    check(atsp_options_set_int(options, "threads", 1));
    check(atsp_solve(instance, options, &result));
    check(atsp_result_tour(result, tour, n));
    atsp_result_free(result);
    atsp_options_free(options);
    atsp_instance_free(instance);
}

static void solve(size_t n, uint32_t flags) {
    int32_t *costs = malloc(n * n * sizeof *costs);
    int32_t *tour = malloc(n * sizeof *tour);
    require(costs && tour, "out of memory");
    require(fread(costs, sizeof *costs, n * n, stdin) == n * n, "the matrix is short");
    long before = peak_bytes();
    call(n, costs, flags, tour);
    print_outcome(peak_bytes() - before, tour, n);
    free(tour);
    free(costs);
}

static void loop(size_t n, clockid_t clock) {
    int32_t *costs = malloc(n * n * sizeof *costs);
    int32_t *tour = malloc(n * sizeof *tour);
    require(costs && tour, "out of memory");
    while (fread(costs, sizeof *costs, n * n, stdin) == n * n) {
        long start = nanoseconds(clock);
        call(n, costs, ATSP_BORROW, tour);
        print_outcome(nanoseconds(clock) - start, tour, n);
    }
    free(tour);
    free(costs);
}

int main(int argc, char **argv) {
    if (argc == 5 && strcmp(argv[1], "generate") == 0) {
        generate(strtoul(argv[2], NULL, 10), argv[3], strtoull(argv[4], NULL, 10));
    } else if (argc == 4 && strcmp(argv[1], "loop") == 0) {
        bool is_cpu = strcmp(argv[3], "cpu") == 0;
        loop(strtoul(argv[2], NULL, 10), is_cpu ? CLOCK_PROCESS_CPUTIME_ID : CLOCK_MONOTONIC);
    } else {
        require(argc == 4 && strcmp(argv[1], "solve") == 0, "usage: see the top of probe.c");
        solve(strtoul(argv[2], NULL, 10), strcmp(argv[3], "borrow") == 0 ? ATSP_BORROW : 0);
    }
    return EXIT_SUCCESS;
}
