// Lays out the graphs of a file with libatsp and with a plain greedy, and compares time and gain.
//
// Usage: layouts FILE [WORK_LIMIT]...
// Each line of the file is a name, the numbers of blocks and of jumps, and each jump's two blocks
// and count. Block 0 is the entry. The library's time includes making the instance and the options.
#define _POSIX_C_SOURCE 200809L
#include <atsp.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/// A pass is repeated for about so many seconds, and the quickest counts.
#define SECONDS_PER_ROW 0.5

typedef struct {
    int32_t from, to;
    int64_t count;
} Jump;

typedef struct {
    size_t blocks, jump_count;
    Jump *jumps;
    int32_t *layout;
    int64_t greedy_gain;
    bool is_proved;
} Graph;

typedef void Method(Graph *graph, double work_limit);

static void fail(const char *message) {
    fprintf(stderr, "%s\n", message);
    exit(1);
}

static void *allocate(size_t count, size_t size) {
    void *block = malloc((count + 1) * size);
    if (!block) fail("out of memory");
    return block;
}

static void check(atsp_status status) {
    if (status != ATSP_OK) fail(atsp_last_error());
}

static Graph *read_graphs(const char *path, size_t *count) {
    FILE *file = fopen(path, "r");
    if (!file) fail("cannot open the file");
    Graph *graphs = NULL, graph = {0};
    while (fscanf(file, "%*s %zu %zu", &graph.blocks, &graph.jump_count) == 2) {
        graph.jumps = allocate(graph.jump_count, sizeof(Jump));
        graph.layout = allocate(graph.blocks, sizeof(int32_t));
        for (size_t k = 0; k < graph.jump_count; ++k) {
            unsigned from, to;
            long long taken;
            if (fscanf(file, "%u %u %lld", &from, &to, &taken) != 3) fail("a jump is not three numbers");
            if (from >= graph.blocks || to >= graph.blocks) fail("a jump names a block that is not there");
            graph.jumps[k] = (Jump){(int32_t)from, (int32_t)to, taken};
        }
        graphs = realloc(graphs, (*count + 1) * sizeof(Graph));
        if (!graphs) fail("out of memory");
        graphs[(*count)++] = graph;
    }
    fclose(file);
    return graphs;
}

static int by_falling_count(const void *one, const void *other) {
    const int64_t a = ((const Jump *)one)->count, b = ((const Jump *)other)->count;
    return (a < b) - (a > b);
}

// Pettis and Hansen's: take the heaviest jump that joins the end of a chain to the start of another.
static void greedy(Graph *graph, double work_limit) {
    (void)work_limit;
    const size_t n = graph->blocks;
    Jump *jumps = allocate(graph->jump_count, sizeof(Jump));
    int32_t *next = allocate(3 * n, sizeof(int32_t)), *previous = next + n, *other_end = previous + n;
    for (size_t k = 0; k < graph->jump_count; ++k) jumps[k] = graph->jumps[k];
    qsort(jumps, graph->jump_count, sizeof(Jump), by_falling_count);
    for (size_t block = 0; block < n; ++block) {
        next[block] = previous[block] = -1;
        other_end[block] = (int32_t)block;
    }
    for (size_t k = 0; k < graph->jump_count; ++k) {
        const int32_t from = jumps[k].from, to = jumps[k].to;
        if (to == 0 || next[from] >= 0 || previous[to] >= 0 || other_end[from] == to) continue;
        const int32_t first = other_end[from], last = other_end[to];
        next[from] = to;
        previous[to] = from;
        other_end[first] = last;
        other_end[last] = first;
    }
    size_t placed = 0;
    for (size_t first = 0; first < n; ++first) {
        if (previous[first] >= 0) continue;
        for (int32_t block = (int32_t)first; block >= 0; block = next[block]) graph->layout[placed++] = block;
    }
    free(next);
    free(jumps);
}

static void library(Graph *graph, double work_limit) {
    const size_t count = graph->jump_count;
    int32_t *tails = allocate(2 * count, sizeof(int32_t)), *heads = tails + count;
    double *costs = allocate(count, sizeof(double));
    for (size_t k = 0; k < count; ++k) {
        tails[k] = graph->jumps[k].from;
        heads[k] = graph->jumps[k].to;
        costs[k] = -(double)graph->jumps[k].count;
    }
    atsp_instance *instance;
    atsp_options *options;
    atsp_result *result;
    check(atsp_instance_from_arcs(graph->blocks, count, tails, heads, costs, 0, &instance));
    check(atsp_instance_set_path(instance, 0, ATSP_ANY_CITY));
    check(atsp_options_new(&options));
    check(atsp_options_set_int(options, "threads", 1));
    if (isfinite(work_limit)) check(atsp_options_set_double(options, "work_limit", work_limit));
    check(atsp_solve(instance, options, &result));
    check(atsp_result_tour(result, graph->layout, graph->blocks));
    graph->is_proved = atsp_result_is_optimal(result);
    atsp_result_free(result);
    atsp_options_free(options);
    atsp_instance_free(instance);
    free(costs);
    free(tails);
}

static double processor_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static double quickest_pass(Method *method, Graph *graphs, size_t count, double work_limit) {
    double quickest = INFINITY;
    for (const double start = processor_seconds(); processor_seconds() < start + SECONDS_PER_ROW;) {
        const double before = processor_seconds();
        for (size_t k = 0; k < count; ++k) method(&graphs[k], work_limit);
        quickest = fmin(quickest, processor_seconds() - before);
    }
    return quickest;
}

// The counts of the jumps that fall through.
static int64_t gain(const Graph *graph) {
    size_t *places = allocate(graph->blocks, sizeof(size_t));
    for (size_t place = 0; place < graph->blocks; ++place) places[graph->layout[place]] = place;
    int64_t sum = 0;
    for (const Jump *jump = graph->jumps; jump < graph->jumps + graph->jump_count; ++jump) {
        if (places[jump->to] == places[jump->from] + 1) sum += jump->count;
    }
    free(places);
    return sum;
}

int main(int argc, char **argv) {
    if (argc < 2) fail("usage: layouts FILE [WORK_LIMIT]...");
    size_t count = 0;
    Graph *graphs = read_graphs(argv[1], &count);
    const double greedy_seconds = quickest_pass(greedy, graphs, count, 0);
    int64_t greedy_gain = 0, default_lead = 0;
    for (size_t k = 0; k < count; ++k) {
        graphs[k].greedy_gain = gain(&graphs[k]);
        greedy_gain += graphs[k].greedy_gain;
    }
    printf("%zu graphs; greedy takes %.2f ms, and %lld jumps fall through\n\n", count, 1e3 * greedy_seconds,
           (long long)greedy_gain);
    printf("| work_limit | ms | times greedy's | more fall-through | of the default's lead | proved | worse than greedy |\n");
    printf("|---|---|---|---|---|---|---|\n");
    for (int row = 1; row < argc; ++row) {
        const double seconds = quickest_pass(library, graphs, count, row == 1 ? INFINITY : atof(argv[row]));
        int64_t lead = 0;
        size_t proved = 0, worse = 0;
        for (size_t k = 0; k < count; ++k) {
            const int64_t own_lead = gain(&graphs[k]) - graphs[k].greedy_gain;
            lead += own_lead;
            proved += graphs[k].is_proved;
            worse += own_lead < 0;
        }
        if (row == 1) default_lead = lead;
        printf("| %s | %.2f | %.1f | %.3f%% | %.1f%% | %zu | %zu |\n", row == 1 ? "none" : argv[row], 1e3 * seconds,
               seconds / greedy_seconds, 100.0 * (double)lead / (double)greedy_gain,
               100.0 * (double)lead / (double)default_lead, proved, worse);
    }
    return 0;
}
