/* What an instance should hold, and what a tour of it is worth. Costs and times are quarters, so
   sums are exact. */
enum { MOST = 7 };

static struct {
    int32_t n, first, last, depot, groups, group_of[MOST];
    double costs[MOST][MOST], travel[MOST][MOST], earliest[MOST], latest[MOST], service[MOST], skip[MOST];
    double due[MOST], weight[MOST];
    bool required[MOST][MOST], forbidden[MOST][MOST], precedes[MOST][MOST], paired[MOST][MOST];
    bool is_path, is_timed, has_travel, has_precedences, has_negative_cost;
} model;

/* An instance of n cities with no rules, whose costs are still to be filled in. */
static void reset_model(int32_t n) {
    memset(&model, 0, sizeof model);
    model.n = n, model.depot = -1;
    for (int32_t city = 0; city < MOST; city++)
        model.group_of[city] = -1, model.latest[city] = model.skip[city] = INFINITY;
}

static bool is_city(int32_t city) { return city >= 0 && city < model.n; }
static bool is_alike(int32_t a, int32_t b) { return a == b || (model.group_of[a] >= 0 && model.group_of[a] == model.group_of[b]); }

/* A service time or a weight of 0 says nothing. */
static bool has_order_rules(void) {
    for (int32_t city = 0; city < model.n; city++)
        if (model.service[city] > 0 || model.weight[city] > 0 || isfinite(model.latest[city])) return true;
    return model.has_travel || model.has_precedences;
}

static bool has_choices(void) {
    for (int32_t a = 0; a < model.n; a++)
        for (int32_t b = 0; b <= a; b++)
            if (a == b ? isfinite(model.skip[a]) : is_alike(a, b)) return true;
    return false;
}

/* The cities as bits; -1 if one is repeated or out of range. */
static int set_of(const int32_t *cities, int32_t size) {
    int seen = 0;
    for (int32_t i = 0; i < size; i++) {
        if (!is_city(cities[i]) || seen >> cities[i] & 1) return -1;
        seen |= 1 << cities[i];
    }
    return seen;
}

/* What the last tour that was measured leaves out, as bits, and its start times from its depot on. */
static int skipped;
static double start_times[MOST], lateness;

static void add_lateness(int32_t city, double end) { lateness += model.weight[city] * fmax(0, end - model.due[city]); }

static double price_of_leaving_out(int visited) {
    double sum = 0;
    int done = skipped = 0;
    for (int32_t city = 0; city < model.n; city++) {
        if (done >> city & 1) continue;
        int group = 0;
        double least = INFINITY, most = -INFINITY;
        for (int32_t other = city; other < model.n; other++)
            if (is_alike(city, other))
                group |= 1 << other, least = fmin(least, model.skip[other]), most = fmax(most, model.skip[other]);
        int visits = __builtin_popcount((unsigned)(group & visited));
        if (visits > 1 || (visits == 0 && isinf(most))) return INFINITY;
        if (visits == 0) sum += least, skipped |= group;
        done |= group;
    }
    return sum;
}

static bool keeps_order_and_time(const int32_t *tour, int32_t size, int32_t start) {
    double time = lateness = 0;
    for (int32_t i = 0; i < size; i++) {
        int32_t city = tour[(start + i) % size], next = tour[(start + i + 1) % size];
        for (int32_t j = 0; j < i; j++)
            if (model.precedes[city][tour[(start + j) % size]]) return false;
        start_times[i] = time = fmax(time, model.earliest[city]);
        if (time > model.latest[city]) return false;
        if (i > 0 || model.is_path) add_lateness(city, time + model.service[city]);
        time += model.service[city] + (size == 1 ? 0 : (model.has_travel ? model.travel : model.costs)[city][next]);
    }
    if (!model.is_path) add_lateness(tour[start], time);
    return model.is_path || time <= model.latest[tour[start]];
}

/* INFINITY if it is no tour, or breaks a rule. */
static double length_of(const int32_t *tour, int32_t size) {
    int visited = set_of(tour, size);
    double length = visited > 0 ? price_of_leaving_out(visited) : INFINITY;
    if (isinf(length)) return INFINITY;
    int32_t n = model.n, arcs = model.is_path || size == 1 ? size - 1 : size, unused = 0, start = 0;
    for (int32_t i = 0; i < n * n; i++) unused += model.required[i / n][i % n];
    for (int32_t i = 0; i < n * n; i++)
        if (model.paired[i / n][i % n] && (visited >> i / n ^ visited >> i % n) & 1) return INFINITY;
    for (int32_t i = 0; i < arcs; i++) {
        int32_t from = tour[i], to = tour[(i + 1) % size];
        length += model.forbidden[from][to] ? INFINITY : model.costs[from][to];
        unused -= model.required[from][to];
    }
    if (model.is_path) {
        if ((model.first >= 0 && model.first != tour[0]) || (model.last >= 0 && model.last != tour[size - 1]))
            return INFINITY;
    } else if (model.depot >= 0 || has_order_rules()) {
        while (start < size && tour[start] != (model.depot < 0 ? 0 : model.depot)) start++;
    }
    bool is_kept = isfinite(length) && unused == 0 && start < size && keeps_order_and_time(tour, size, start);
    return is_kept ? length + lateness : INFINITY;
}

static double best_continuation(int32_t *tour, int32_t placed, int used) {
    double best = length_of(tour, placed);
    for (int32_t city = 0; city < model.n; city++) {
        if (used >> city & 1) continue;
        tour[placed] = city;
        best = fmin(best, best_continuation(tour, placed + 1, used | 1 << city));
    }
    return best;
}

static double brute_force(void) { return best_continuation((int32_t[MOST]){0}, 0, 0); }
