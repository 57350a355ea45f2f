/* The ABI that programs have been built against. This file fails to compile, link or run when the
   library breaks it. Add a line for each new export; change one only along with the SONAME. */
#include "check.h"

#define CONSTANT(name, value) _Static_assert(name == (value), #name " has changed");
#define FUNCTION(name, result, ...) result (*volatile frozen_##name)(__VA_ARGS__) = name;

CONSTANT(ATSP_OK, 0)
CONSTANT(ATSP_INVALID_ARGUMENT, 1)
CONSTANT(ATSP_INFEASIBLE, 2)
CONSTANT(ATSP_NO_TOUR_FOUND, 3)
CONSTANT(ATSP_IO_ERROR, 4)
CONSTANT(ATSP_PARSE_ERROR, 5)
CONSTANT(ATSP_OUT_OF_MEMORY, 6)
CONSTANT(ATSP_INTERNAL_ERROR, 7)
CONSTANT(ATSP_ROW_MAJOR, 0)
CONSTANT(ATSP_COLUMN_MAJOR, 1)
CONSTANT(ATSP_BORROW, 2)
CONSTANT(ATSP_THREAD_SAFE, 4)
CONSTANT(ATSP_ANY_CITY, -1)
CONSTANT(ATSP_STOP_COMPLETED, 0)
CONSTANT(ATSP_STOP_OPTIMAL, 1)
CONSTANT(ATSP_STOP_TIME_LIMIT, 2)
CONSTANT(ATSP_STOP_ITERATIONS, 3)
CONSTANT(ATSP_STOP_STALL, 4)
CONSTANT(ATSP_STOP_TARGET_LENGTH, 5)
CONSTANT(ATSP_STOP_TARGET_GAP, 6)
CONSTANT(ATSP_STOP_INTERRUPTED, 7)
CONSTANT(ATSP_STOP_CALLBACK, 8)
CONSTANT(ATSP_STOP_MEMORY_LIMIT, 9)
CONSTANT(ATSP_STOP_WORK_LIMIT, 10)
CONSTANT(ATSP_NEXT_ROUTE, -2)

/* The header's own names for these could change unnoticed. */
typedef int32_t status;
typedef double (*cost_callback)(void *, int32_t, int32_t);
typedef int32_t (*progress_callback)(void *, double, double, double);

FUNCTION(atsp_version, const char *, void)
FUNCTION(atsp_last_error, const char *, void)
FUNCTION(atsp_status_name, const char *, status)
FUNCTION(atsp_instance_from_i32, status, size_t, const int32_t *, size_t, uint32_t,
         atsp_instance **)
FUNCTION(atsp_instance_from_i64, status, size_t, const int64_t *, size_t, uint32_t,
         atsp_instance **)
FUNCTION(atsp_instance_from_f64, status, size_t, const double *, size_t, uint32_t, atsp_instance **)
FUNCTION(atsp_instance_from_arcs, status, size_t, size_t, const int32_t *, const int32_t *,
         const double *, double, atsp_instance **)
FUNCTION(atsp_instance_from_callback, status, size_t, cost_callback, void *, uint32_t,
         atsp_instance **)
FUNCTION(atsp_instance_read_file, status, const char *, atsp_instance **)
FUNCTION(atsp_instance_generate, status, const char *, size_t, uint64_t, atsp_instance **)
FUNCTION(atsp_instance_set_path, status, atsp_instance *, int32_t, int32_t)
FUNCTION(atsp_instance_require_arc, status, atsp_instance *, int32_t, int32_t)
FUNCTION(atsp_instance_forbid_arc, status, atsp_instance *, int32_t, int32_t)
FUNCTION(atsp_instance_set_candidates, status, atsp_instance *, size_t, const int32_t *,
         const int32_t *)
FUNCTION(atsp_instance_count_from_one_in_messages, status, atsp_instance *)
FUNCTION(atsp_instance_size, size_t, const atsp_instance *)
FUNCTION(atsp_instance_city_name, const char *, const atsp_instance *, int32_t)
FUNCTION(atsp_instance_cost, status, const atsp_instance *, int32_t, int32_t, double *)
FUNCTION(atsp_instance_tour_length, status, const atsp_instance *, const int32_t *, size_t,
         double *)
FUNCTION(atsp_instance_tour_length_i64, status, const atsp_instance *, const int32_t *, size_t,
         int64_t *)
FUNCTION(atsp_instance_metric, status, const atsp_instance *, const char *, double *)
FUNCTION(atsp_instance_free, void, atsp_instance *)
FUNCTION(atsp_options_new, status, atsp_options **)
FUNCTION(atsp_options_set_int, status, atsp_options *, const char *, int64_t)
FUNCTION(atsp_options_set_double, status, atsp_options *, const char *, double)
FUNCTION(atsp_options_set_string, status, atsp_options *, const char *, const char *)
FUNCTION(atsp_options_set_start_tour, status, atsp_options *, const int32_t *, size_t)
FUNCTION(atsp_options_add_start_tour, status, atsp_options *, const int32_t *, size_t)
FUNCTION(atsp_options_set_progress, status, atsp_options *, progress_callback, void *)
FUNCTION(atsp_options_set_interrupt, status, atsp_options *, const atsp_interrupt *)
FUNCTION(atsp_options_free, void, atsp_options *)
FUNCTION(atsp_interrupt_new, status, atsp_interrupt **)
FUNCTION(atsp_interrupt_set, void, atsp_interrupt *)
FUNCTION(atsp_interrupt_clear, void, atsp_interrupt *)
FUNCTION(atsp_interrupt_free, void, atsp_interrupt *)
FUNCTION(atsp_solve, status, const atsp_instance *, const atsp_options *, atsp_result **)
FUNCTION(atsp_bound, status, const atsp_instance *, const char *, const atsp_options *, double *)
FUNCTION(atsp_result_size, size_t, const atsp_result *)
FUNCTION(atsp_result_tour, status, const atsp_result *, int32_t *, size_t)
FUNCTION(atsp_result_length, double, const atsp_result *)
FUNCTION(atsp_result_length_i64, status, const atsp_result *, int64_t *)
FUNCTION(atsp_result_lower_bound, double, const atsp_result *)
FUNCTION(atsp_result_gap, double, const atsp_result *)
FUNCTION(atsp_result_is_optimal, bool, const atsp_result *)
FUNCTION(atsp_result_stop_reason, int32_t, const atsp_result *)
FUNCTION(atsp_result_seconds, double, const atsp_result *)
FUNCTION(atsp_result_iterations, int64_t, const atsp_result *)
FUNCTION(atsp_result_free, void, atsp_result *)
FUNCTION(atsp_stop_reason_name, const char *, int32_t)
FUNCTION(atsp_algorithm_name, const char *, size_t)
FUNCTION(atsp_generator_name, const char *, size_t)
FUNCTION(atsp_option_name, const char *, size_t)
FUNCTION(atsp_option_type, const char *, size_t)
FUNCTION(atsp_option_default, const char *, size_t)
FUNCTION(atsp_option_help, const char *, size_t)
FUNCTION(atsp_instance_from_points, status, size_t, size_t, const double *, const double *,
         const char *, atsp_instance **)
FUNCTION(atsp_instance_from_strokes, status, size_t, size_t, const double *, const double *,
         const char *, atsp_instance **)
FUNCTION(atsp_instance_read_file_with, status, const char *, const char *const *,
         const char *const *, size_t, atsp_instance **)
FUNCTION(atsp_instance_set_names, status, atsp_instance *, const char *const *, size_t)
FUNCTION(atsp_instance_note, const char *, const atsp_instance *, size_t)
FUNCTION(atsp_instance_set_depot, status, atsp_instance *, int32_t)
FUNCTION(atsp_instance_add_precedence, status, atsp_instance *, int32_t, int32_t)
FUNCTION(atsp_instance_set_window, status, atsp_instance *, int32_t, double, double)
FUNCTION(atsp_instance_set_service_time, status, atsp_instance *, int32_t, double)
FUNCTION(atsp_instance_set_travel_times, status, atsp_instance *, const atsp_instance *)
FUNCTION(atsp_instance_add_group, status, atsp_instance *, const int32_t *, size_t)
FUNCTION(atsp_instance_set_skip_cost, status, atsp_instance *, int32_t, double)
FUNCTION(atsp_options_set_deadline, status, atsp_options *, int64_t, int64_t)
FUNCTION(atsp_options_set_deadline_in, status, atsp_options *, double)
FUNCTION(atsp_options_add_partial_tour, status, atsp_options *, const int32_t *, size_t)
FUNCTION(atsp_options_set_tour_callback, status, atsp_options *,
         int32_t (*)(void *, const int32_t *, size_t, double), void *)
FUNCTION(atsp_options_set_log, status, atsp_options *, void (*)(void *, const char *), void *)
FUNCTION(atsp_options_set_poll, status, atsp_options *, int32_t (*)(void *), void *)
FUNCTION(atsp_result_skipped_count, size_t, const atsp_result *)
FUNCTION(atsp_result_skipped, status, const atsp_result *, int32_t *, size_t)
FUNCTION(atsp_result_has_start_times, bool, const atsp_result *)
FUNCTION(atsp_result_start_times, status, const atsp_result *, double *, size_t)
FUNCTION(atsp_result_phase, const char *, const atsp_result *, size_t, double *, double *, double *)
FUNCTION(atsp_instance_ends, status, const atsp_instance *, int32_t *, int32_t *)
FUNCTION(atsp_instance_write_file, status, const atsp_instance *, const char *)
FUNCTION(atsp_instance_copy, status, const atsp_instance *, atsp_instance **)
FUNCTION(atsp_instance_add_precedences, status, atsp_instance *, const int32_t *, size_t,
         const int32_t *, size_t)
FUNCTION(atsp_instance_add_window, status, atsp_instance *, int32_t, double, double)
FUNCTION(atsp_instance_set_due, status, atsp_instance *, int32_t, double, double)
FUNCTION(atsp_instance_add_break, status, atsp_instance *, double, double, bool)
FUNCTION(atsp_instance_set_speed, status, atsp_instance *, double)
FUNCTION(atsp_vehicle_new, status, int32_t, int32_t, atsp_vehicle **)
FUNCTION(atsp_vehicle_set_capacity, status, atsp_vehicle *, const double *, size_t)
FUNCTION(atsp_vehicle_set_shift, status, atsp_vehicle *, double, double)
FUNCTION(atsp_vehicle_set_max_length, status, atsp_vehicle *, double)
FUNCTION(atsp_vehicle_set_fixed_cost, status, atsp_vehicle *, double)
FUNCTION(atsp_vehicle_set_must_be_used, status, atsp_vehicle *, bool)
FUNCTION(atsp_vehicle_set_allowed, status, atsp_vehicle *, const int32_t *, size_t)
FUNCTION(atsp_vehicle_set_costs, status, atsp_vehicle *, const atsp_instance *)
FUNCTION(atsp_vehicle_set_travel_times, status, atsp_vehicle *, const atsp_instance *)
FUNCTION(atsp_vehicle_set_service_times, status, atsp_vehicle *, const double *, size_t)
FUNCTION(atsp_vehicle_add_break, status, atsp_vehicle *, double, double, bool)
FUNCTION(atsp_vehicle_free, void, atsp_vehicle *)
FUNCTION(atsp_instance_add_vehicles, status, atsp_instance *, const atsp_vehicle *, size_t)
FUNCTION(atsp_instance_vehicle_count, size_t, const atsp_instance *)
FUNCTION(atsp_instance_set_demand, status, atsp_instance *, int32_t, const double *, size_t)
FUNCTION(atsp_instance_set_supply, status, atsp_instance *, int32_t, const double *, size_t)
FUNCTION(atsp_instance_add_pair, status, atsp_instance *, int32_t, int32_t, const double *, size_t)
FUNCTION(atsp_evaluate, status, const atsp_instance *, const atsp_options *, const int32_t *,
         size_t, atsp_result **)
FUNCTION(atsp_result_end_times, status, const atsp_result *, double *, size_t)
FUNCTION(atsp_result_lateness, status, const atsp_result *, double *, size_t)
FUNCTION(atsp_result_route_count, size_t, const atsp_result *)
FUNCTION(atsp_result_route, status, const atsp_result *, size_t, size_t *, size_t *, double *,
         double *, double *)
FUNCTION(atsp_result_load_dimensions, size_t, const atsp_result *)
FUNCTION(atsp_result_peak_load, status, const atsp_result *, size_t, double *, size_t)
FUNCTION(atsp_result_part, status, const atsp_result *, const char *, double *)
FUNCTION(atsp_result_violation, const char *, const atsp_result *, size_t, int32_t *, double *)

static const char *const SETTINGS[][2] = {
    {"algorithm", "auto"}, {"algorithm", "nn"}, {"algorithm", "greedy"}, {"algorithm", "patch"},
    {"algorithm", "ra"}, {"algorithm", "cop"}, {"algorithm", "zhang"}, {"algorithm", "zhang2"},
    {"algorithm", "3opt"}, {"algorithm", "kp"}, {"algorithm", "i3opt"}, {"algorithm", "ikp"},
    {"algorithm", "ihyper"}, {"algorithm", "helsgaun"}, {"algorithm", "patch-kp"},
    {"algorithm", "zhang-helsgaun"}, {"algorithm", "eax"}, {"algorithm", "exact"},
    {"bound", "auto"}, {"bound", "ap"}, {"bound", "hk"},
    {"vector_unit", "auto"}, {"vector_unit", "portable"}, {"vector_unit", "avx2"},
    {"vector_unit", "avx512"},
    {"time_limit", "0.5"}, {"iterations", "0"}, {"stall", "1"}, {"target_length", "-1.5"},
    {"target_gap", "0.01"}, {"seed", "9223372036854775807"}, {"threads", "0"}, {"population", "2"},
    {"memory_limit", "1"}, {"cop_threshold", "2"}, {"hyperopt_arcs", "4"}, {"hybrid_gap", "0.05"},
    {"seed", "18446744073709551615"}, {"seed", "-1"}, {"objective", "length"}, {"objective", "makespan"},
    {"objective", "duration"}, {"objective", "penalty"}, {"work_limit", "0.5"},
};

int main(void) {
    atsp_options *options;
    OK(atsp_options_new(&options));
    for (size_t i = 0; i < COUNT(SETTINGS); i++)
        OK(atsp_options_set_string(options, SETTINGS[i][0], SETTINGS[i][1]));
    atsp_options_free(options);
}
