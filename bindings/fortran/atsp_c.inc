! The functions of atsp.h, for atsp.f90 to include. `c_name` is `atsp_name`.
! Generated from the header by ATSP_UPDATE_HEADER=1 cargo test header.
interface
  type(c_ptr) function c_last_error() bind(c, name="atsp_last_error")
    import
  end function
  type(c_ptr) function c_version() bind(c, name="atsp_version")
    import
  end function
  type(c_ptr) function c_status_name(status) bind(c, name="atsp_status_name")
    import
    integer(c_int32_t), value :: status
  end function
  integer(c_int32_t) function c_instance_from_i32(n, costs, stride, flags, out) bind(c, name="atsp_instance_from_i32")
    import
    integer(c_size_t), value :: n
    integer(c_int32_t), intent(in) :: costs(*)
    integer(c_size_t), value :: stride
    integer(c_int32_t), value :: flags
    type(c_ptr), intent(out) :: out
  end function
  integer(c_int32_t) function c_instance_from_i64(n, costs, stride, flags, out) bind(c, name="atsp_instance_from_i64")
    import
    integer(c_size_t), value :: n
    integer(c_int64_t), intent(in) :: costs(*)
    integer(c_size_t), value :: stride
    integer(c_int32_t), value :: flags
    type(c_ptr), intent(out) :: out
  end function
  integer(c_int32_t) function c_instance_from_f64(n, costs, stride, flags, out) bind(c, name="atsp_instance_from_f64")
    import
    integer(c_size_t), value :: n
    real(c_double), intent(in) :: costs(*)
    integer(c_size_t), value :: stride
    integer(c_int32_t), value :: flags
    type(c_ptr), intent(out) :: out
  end function
  integer(c_int32_t) function c_instance_from_arcs(n, count, tails, heads, costs, other_cost, out) &
      bind(c, name="atsp_instance_from_arcs")
    import
    integer(c_size_t), value :: n, count
    integer(c_int32_t), intent(in) :: tails(*), heads(*)
    real(c_double), intent(in) :: costs(*)
    real(c_double), value :: other_cost
    type(c_ptr), intent(out) :: out
  end function
  integer(c_int32_t) function c_instance_from_callback(n, cost, user, flags, out) &
      bind(c, name="atsp_instance_from_callback")
    import
    integer(c_size_t), value :: n
    type(c_funptr), value :: cost
    type(c_ptr), value :: user
    integer(c_int32_t), value :: flags
    type(c_ptr), intent(out) :: out
  end function
  integer(c_int32_t) function c_instance_from_points(n, dimensions, starts, ends, metric, out) &
      bind(c, name="atsp_instance_from_points")
    import
    integer(c_size_t), value :: n, dimensions
    real(c_double), intent(in) :: starts(*), ends(*)
    character(kind=c_char), intent(in) :: metric(*)
    type(c_ptr), intent(out) :: out
  end function
  integer(c_int32_t) function c_instance_from_strokes(n, dimensions, first_ends, second_ends, metric, out) &
      bind(c, name="atsp_instance_from_strokes")
    import
    integer(c_size_t), value :: n, dimensions
    real(c_double), intent(in) :: first_ends(*), second_ends(*)
    character(kind=c_char), intent(in) :: metric(*)
    type(c_ptr), intent(out) :: out
  end function
  integer(c_int32_t) function c_instance_read_file(path, out) bind(c, name="atsp_instance_read_file")
    import
    character(kind=c_char), intent(in) :: path(*)
    type(c_ptr), intent(out) :: out
  end function
  integer(c_int32_t) function c_instance_read_file_with(path, names, values, count, out) &
      bind(c, name="atsp_instance_read_file_with")
    import
    character(kind=c_char), intent(in) :: path(*)
    type(c_ptr), intent(in) :: names(*), values(*)
    integer(c_size_t), value :: count
    type(c_ptr), intent(out) :: out
  end function
  integer(c_int32_t) function c_instance_write_file(instance, path) bind(c, name="atsp_instance_write_file")
    import
    type(c_ptr), value :: instance
    character(kind=c_char), intent(in) :: path(*)
  end function
  integer(c_int32_t) function c_instance_generate(generator, n, seed, out) bind(c, name="atsp_instance_generate")
    import
    character(kind=c_char), intent(in) :: generator(*)
    integer(c_size_t), value :: n
    integer(c_int64_t), value :: seed
    type(c_ptr), intent(out) :: out
  end function
  integer(c_int32_t) function c_instance_set_path(instance, first, last) bind(c, name="atsp_instance_set_path")
    import
    type(c_ptr), value :: instance
    integer(c_int32_t), value :: first, last
  end function
  integer(c_int32_t) function c_instance_require_arc(instance, from, to) bind(c, name="atsp_instance_require_arc")
    import
    type(c_ptr), value :: instance
    integer(c_int32_t), value :: from, to
  end function
  integer(c_int32_t) function c_instance_forbid_arc(instance, from, to) bind(c, name="atsp_instance_forbid_arc")
    import
    type(c_ptr), value :: instance
    integer(c_int32_t), value :: from, to
  end function
  integer(c_int32_t) function c_instance_set_candidates(instance, count, tails, heads) &
      bind(c, name="atsp_instance_set_candidates")
    import
    type(c_ptr), value :: instance
    integer(c_size_t), value :: count
    integer(c_int32_t), intent(in) :: tails(*), heads(*)
  end function
  integer(c_int32_t) function c_instance_count_from_one_in_messages(instance) &
      bind(c, name="atsp_instance_count_from_one_in_messages")
    import
    type(c_ptr), value :: instance
  end function
  integer(c_int32_t) function c_instance_set_names(instance, names, count) bind(c, name="atsp_instance_set_names")
    import
    type(c_ptr), value :: instance
    type(c_ptr), intent(in) :: names(*)
    integer(c_size_t), value :: count
  end function
  integer(c_size_t) function c_instance_size(instance) bind(c, name="atsp_instance_size")
    import
    type(c_ptr), value :: instance
  end function
  integer(c_int32_t) function c_instance_ends(instance, first, last) bind(c, name="atsp_instance_ends")
    import
    type(c_ptr), value :: instance
    integer(c_int32_t), intent(out) :: first, last
  end function
  type(c_ptr) function c_instance_city_name(instance, city) bind(c, name="atsp_instance_city_name")
    import
    type(c_ptr), value :: instance
    integer(c_int32_t), value :: city
  end function
  type(c_ptr) function c_instance_note(instance, index) bind(c, name="atsp_instance_note")
    import
    type(c_ptr), value :: instance
    integer(c_size_t), value :: index
  end function
  integer(c_int32_t) function c_instance_cost(instance, from, to, out) bind(c, name="atsp_instance_cost")
    import
    type(c_ptr), value :: instance
    integer(c_int32_t), value :: from, to
    real(c_double), intent(out) :: out
  end function
  integer(c_int32_t) function c_instance_tour_length(instance, cities, n, out) bind(c, name="atsp_instance_tour_length")
    import
    type(c_ptr), value :: instance
    integer(c_int32_t), intent(in) :: cities(*)
    integer(c_size_t), value :: n
    real(c_double), intent(out) :: out
  end function
  integer(c_int32_t) function c_instance_tour_length_i64(instance, cities, n, out) &
      bind(c, name="atsp_instance_tour_length_i64")
    import
    type(c_ptr), value :: instance
    integer(c_int32_t), intent(in) :: cities(*)
    integer(c_size_t), value :: n
    integer(c_int64_t), intent(out) :: out
  end function
  integer(c_int32_t) function c_instance_metric(instance, name, out) bind(c, name="atsp_instance_metric")
    import
    type(c_ptr), value :: instance
    character(kind=c_char), intent(in) :: name(*)
    real(c_double), intent(out) :: out
  end function
  integer(c_int32_t) function c_instance_copy(instance, out) bind(c, name="atsp_instance_copy")
    import
    type(c_ptr), value :: instance
    type(c_ptr), intent(out) :: out
  end function
  subroutine c_instance_free(instance) bind(c, name="atsp_instance_free")
    import
    type(c_ptr), value :: instance
  end subroutine
  integer(c_int32_t) function c_instance_set_depot(instance, depot) bind(c, name="atsp_instance_set_depot")
    import
    type(c_ptr), value :: instance
    integer(c_int32_t), value :: depot
  end function
  integer(c_int32_t) function c_instance_add_precedence(instance, before, after) &
      bind(c, name="atsp_instance_add_precedence")
    import
    type(c_ptr), value :: instance
    integer(c_int32_t), value :: before, after
  end function
  integer(c_int32_t) function c_instance_add_precedences(instance, before, before_count, after, after_count) &
      bind(c, name="atsp_instance_add_precedences")
    import
    type(c_ptr), value :: instance
    integer(c_int32_t), intent(in) :: before(*)
    integer(c_size_t), value :: before_count
    integer(c_int32_t), intent(in) :: after(*)
    integer(c_size_t), value :: after_count
  end function
  integer(c_int32_t) function c_instance_set_window(instance, city, earliest, latest) &
      bind(c, name="atsp_instance_set_window")
    import
    type(c_ptr), value :: instance
    integer(c_int32_t), value :: city
    real(c_double), value :: earliest, latest
  end function
  integer(c_int32_t) function c_instance_add_window(instance, city, earliest, latest) &
      bind(c, name="atsp_instance_add_window")
    import
    type(c_ptr), value :: instance
    integer(c_int32_t), value :: city
    real(c_double), value :: earliest, latest
  end function
  integer(c_int32_t) function c_instance_set_due(instance, city, time, weight) bind(c, name="atsp_instance_set_due")
    import
    type(c_ptr), value :: instance
    integer(c_int32_t), value :: city
    real(c_double), value :: time, weight
  end function
  integer(c_int32_t) function c_instance_add_break(instance, from, to, may_split_service) &
      bind(c, name="atsp_instance_add_break")
    import
    type(c_ptr), value :: instance
    real(c_double), value :: from, to
    logical(c_bool), value :: may_split_service
  end function
  integer(c_int32_t) function c_instance_set_service_time(instance, city, duration) &
      bind(c, name="atsp_instance_set_service_time")
    import
    type(c_ptr), value :: instance
    integer(c_int32_t), value :: city
    real(c_double), value :: duration
  end function
  integer(c_int32_t) function c_instance_set_travel_times(instance, times) &
      bind(c, name="atsp_instance_set_travel_times")
    import
    type(c_ptr), value :: instance, times
  end function
  integer(c_int32_t) function c_instance_set_speed(instance, speed) bind(c, name="atsp_instance_set_speed")
    import
    type(c_ptr), value :: instance
    real(c_double), value :: speed
  end function
  integer(c_int32_t) function c_instance_add_group(instance, cities, count) bind(c, name="atsp_instance_add_group")
    import
    type(c_ptr), value :: instance
    integer(c_int32_t), intent(in) :: cities(*)
    integer(c_size_t), value :: count
  end function
  integer(c_int32_t) function c_instance_set_skip_cost(instance, city, cost) bind(c, name="atsp_instance_set_skip_cost")
    import
    type(c_ptr), value :: instance
    integer(c_int32_t), value :: city
    real(c_double), value :: cost
  end function
  integer(c_int32_t) function c_vehicle_new(first, last, out) bind(c, name="atsp_vehicle_new")
    import
    integer(c_int32_t), value :: first, last
    type(c_ptr), intent(out) :: out
  end function
  integer(c_int32_t) function c_vehicle_set_capacity(vehicle, capacity, dimensions) &
      bind(c, name="atsp_vehicle_set_capacity")
    import
    type(c_ptr), value :: vehicle
    real(c_double), intent(in) :: capacity(*)
    integer(c_size_t), value :: dimensions
  end function
  integer(c_int32_t) function c_vehicle_set_shift(vehicle, start, end) bind(c, name="atsp_vehicle_set_shift")
    import
    type(c_ptr), value :: vehicle
    real(c_double), value :: start, end
  end function
  integer(c_int32_t) function c_vehicle_set_max_length(vehicle, length) bind(c, name="atsp_vehicle_set_max_length")
    import
    type(c_ptr), value :: vehicle
    real(c_double), value :: length
  end function
  integer(c_int32_t) function c_vehicle_set_fixed_cost(vehicle, cost) bind(c, name="atsp_vehicle_set_fixed_cost")
    import
    type(c_ptr), value :: vehicle
    real(c_double), value :: cost
  end function
  integer(c_int32_t) function c_vehicle_set_must_be_used(vehicle, must_be_used) &
      bind(c, name="atsp_vehicle_set_must_be_used")
    import
    type(c_ptr), value :: vehicle
    logical(c_bool), value :: must_be_used
  end function
  integer(c_int32_t) function c_vehicle_set_allowed(vehicle, cities, count) bind(c, name="atsp_vehicle_set_allowed")
    import
    type(c_ptr), value :: vehicle
    integer(c_int32_t), intent(in) :: cities(*)
    integer(c_size_t), value :: count
  end function
  integer(c_int32_t) function c_vehicle_set_costs(vehicle, costs) bind(c, name="atsp_vehicle_set_costs")
    import
    type(c_ptr), value :: vehicle, costs
  end function
  integer(c_int32_t) function c_vehicle_set_travel_times(vehicle, times) bind(c, name="atsp_vehicle_set_travel_times")
    import
    type(c_ptr), value :: vehicle, times
  end function
  integer(c_int32_t) function c_vehicle_set_service_times(vehicle, durations, count) &
      bind(c, name="atsp_vehicle_set_service_times")
    import
    type(c_ptr), value :: vehicle
    real(c_double), intent(in) :: durations(*)
    integer(c_size_t), value :: count
  end function
  integer(c_int32_t) function c_vehicle_add_break(vehicle, from, to, may_split_service) &
      bind(c, name="atsp_vehicle_add_break")
    import
    type(c_ptr), value :: vehicle
    real(c_double), value :: from, to
    logical(c_bool), value :: may_split_service
  end function
  subroutine c_vehicle_free(vehicle) bind(c, name="atsp_vehicle_free")
    import
    type(c_ptr), value :: vehicle
  end subroutine
  integer(c_int32_t) function c_instance_add_vehicles(instance, vehicle, count) &
      bind(c, name="atsp_instance_add_vehicles")
    import
    type(c_ptr), value :: instance, vehicle
    integer(c_size_t), value :: count
  end function
  integer(c_size_t) function c_instance_vehicle_count(instance) bind(c, name="atsp_instance_vehicle_count")
    import
    type(c_ptr), value :: instance
  end function
  integer(c_int32_t) function c_instance_set_demand(instance, city, load, dimensions) &
      bind(c, name="atsp_instance_set_demand")
    import
    type(c_ptr), value :: instance
    integer(c_int32_t), value :: city
    real(c_double), intent(in) :: load(*)
    integer(c_size_t), value :: dimensions
  end function
  integer(c_int32_t) function c_instance_set_supply(instance, city, load, dimensions) &
      bind(c, name="atsp_instance_set_supply")
    import
    type(c_ptr), value :: instance
    integer(c_int32_t), value :: city
    real(c_double), intent(in) :: load(*)
    integer(c_size_t), value :: dimensions
  end function
  integer(c_int32_t) function c_instance_add_pair(instance, pickup, delivery, load, dimensions) &
      bind(c, name="atsp_instance_add_pair")
    import
    type(c_ptr), value :: instance
    integer(c_int32_t), value :: pickup, delivery
    real(c_double), intent(in) :: load(*)
    integer(c_size_t), value :: dimensions
  end function
  integer(c_int32_t) function c_options_new(out) bind(c, name="atsp_options_new")
    import
    type(c_ptr), intent(out) :: out
  end function
  integer(c_int32_t) function c_options_set_int(options, name, value) bind(c, name="atsp_options_set_int")
    import
    type(c_ptr), value :: options
    character(kind=c_char), intent(in) :: name(*)
    integer(c_int64_t), value :: value
  end function
  integer(c_int32_t) function c_options_set_double(options, name, value) bind(c, name="atsp_options_set_double")
    import
    type(c_ptr), value :: options
    character(kind=c_char), intent(in) :: name(*)
    real(c_double), value :: value
  end function
  integer(c_int32_t) function c_options_set_string(options, name, value) bind(c, name="atsp_options_set_string")
    import
    type(c_ptr), value :: options
    character(kind=c_char), intent(in) :: name(*), value(*)
  end function
  integer(c_int32_t) function c_options_set_deadline(options, seconds, nanoseconds) &
      bind(c, name="atsp_options_set_deadline")
    import
    type(c_ptr), value :: options
    integer(c_int64_t), value :: seconds, nanoseconds
  end function
  integer(c_int32_t) function c_options_set_deadline_in(options, seconds) bind(c, name="atsp_options_set_deadline_in")
    import
    type(c_ptr), value :: options
    real(c_double), value :: seconds
  end function
  integer(c_int32_t) function c_options_set_start_tour(options, cities, n) bind(c, name="atsp_options_set_start_tour")
    import
    type(c_ptr), value :: options
    integer(c_int32_t), intent(in) :: cities(*)
    integer(c_size_t), value :: n
  end function
  integer(c_int32_t) function c_options_add_start_tour(options, cities, n) bind(c, name="atsp_options_add_start_tour")
    import
    type(c_ptr), value :: options
    integer(c_int32_t), intent(in) :: cities(*)
    integer(c_size_t), value :: n
  end function
  integer(c_int32_t) function c_options_add_partial_tour(options, cities, count) &
      bind(c, name="atsp_options_add_partial_tour")
    import
    type(c_ptr), value :: options
    integer(c_int32_t), intent(in) :: cities(*)
    integer(c_size_t), value :: count
  end function
  integer(c_int32_t) function c_options_set_interrupt(options, interrupt) bind(c, name="atsp_options_set_interrupt")
    import
    type(c_ptr), value :: options, interrupt
  end function
  subroutine c_options_free(options) bind(c, name="atsp_options_free")
    import
    type(c_ptr), value :: options
  end subroutine
  integer(c_int32_t) function c_options_set_progress(options, progress, user) bind(c, name="atsp_options_set_progress")
    import
    type(c_ptr), value :: options
    type(c_funptr), value :: progress
    type(c_ptr), value :: user
  end function
  integer(c_int32_t) function c_options_set_tour_callback(options, found, user) &
      bind(c, name="atsp_options_set_tour_callback")
    import
    type(c_ptr), value :: options
    type(c_funptr), value :: found
    type(c_ptr), value :: user
  end function
  integer(c_int32_t) function c_options_set_log(options, line, user) bind(c, name="atsp_options_set_log")
    import
    type(c_ptr), value :: options
    type(c_funptr), value :: line
    type(c_ptr), value :: user
  end function
  integer(c_int32_t) function c_options_set_poll(options, poll, user) bind(c, name="atsp_options_set_poll")
    import
    type(c_ptr), value :: options
    type(c_funptr), value :: poll
    type(c_ptr), value :: user
  end function
  integer(c_int32_t) function c_interrupt_new(out) bind(c, name="atsp_interrupt_new")
    import
    type(c_ptr), intent(out) :: out
  end function
  subroutine c_interrupt_set(interrupt) bind(c, name="atsp_interrupt_set")
    import
    type(c_ptr), value :: interrupt
  end subroutine
  subroutine c_interrupt_clear(interrupt) bind(c, name="atsp_interrupt_clear")
    import
    type(c_ptr), value :: interrupt
  end subroutine
  subroutine c_interrupt_free(interrupt) bind(c, name="atsp_interrupt_free")
    import
    type(c_ptr), value :: interrupt
  end subroutine
  integer(c_int32_t) function c_solve(instance, options, out) bind(c, name="atsp_solve")
    import
    type(c_ptr), value :: instance, options
    type(c_ptr), intent(out) :: out
  end function
  integer(c_int32_t) function c_evaluate(instance, options, cities, count, out) bind(c, name="atsp_evaluate")
    import
    type(c_ptr), value :: instance, options
    integer(c_int32_t), intent(in) :: cities(*)
    integer(c_size_t), value :: count
    type(c_ptr), intent(out) :: out
  end function
  integer(c_int32_t) function c_bound(instance, kind, options, out) bind(c, name="atsp_bound")
    import
    type(c_ptr), value :: instance
    character(kind=c_char), intent(in) :: kind(*)
    type(c_ptr), value :: options
    real(c_double), intent(out) :: out
  end function
  integer(c_size_t) function c_result_size(result) bind(c, name="atsp_result_size")
    import
    type(c_ptr), value :: result
  end function
  integer(c_int32_t) function c_result_tour(result, cities, capacity) bind(c, name="atsp_result_tour")
    import
    type(c_ptr), value :: result
    integer(c_int32_t), intent(out) :: cities(*)
    integer(c_size_t), value :: capacity
  end function
  integer(c_size_t) function c_result_skipped_count(result) bind(c, name="atsp_result_skipped_count")
    import
    type(c_ptr), value :: result
  end function
  integer(c_int32_t) function c_result_skipped(result, cities, capacity) bind(c, name="atsp_result_skipped")
    import
    type(c_ptr), value :: result
    integer(c_int32_t), intent(out) :: cities(*)
    integer(c_size_t), value :: capacity
  end function
  real(c_double) function c_result_length(result) bind(c, name="atsp_result_length")
    import
    type(c_ptr), value :: result
  end function
  integer(c_int32_t) function c_result_length_i64(result, out) bind(c, name="atsp_result_length_i64")
    import
    type(c_ptr), value :: result
    integer(c_int64_t), intent(out) :: out
  end function
  real(c_double) function c_result_lower_bound(result) bind(c, name="atsp_result_lower_bound")
    import
    type(c_ptr), value :: result
  end function
  real(c_double) function c_result_gap(result) bind(c, name="atsp_result_gap")
    import
    type(c_ptr), value :: result
  end function
  logical(c_bool) function c_result_is_optimal(result) bind(c, name="atsp_result_is_optimal")
    import
    type(c_ptr), value :: result
  end function
  integer(c_int32_t) function c_result_stop_reason(result) bind(c, name="atsp_result_stop_reason")
    import
    type(c_ptr), value :: result
  end function
  real(c_double) function c_result_seconds(result) bind(c, name="atsp_result_seconds")
    import
    type(c_ptr), value :: result
  end function
  integer(c_int64_t) function c_result_iterations(result) bind(c, name="atsp_result_iterations")
    import
    type(c_ptr), value :: result
  end function
  type(c_ptr) function c_result_phase(result, index, seconds, length, lower_bound) bind(c, name="atsp_result_phase")
    import
    type(c_ptr), value :: result
    integer(c_size_t), value :: index
    real(c_double), intent(out) :: seconds, length, lower_bound
  end function
  subroutine c_result_free(result) bind(c, name="atsp_result_free")
    import
    type(c_ptr), value :: result
  end subroutine
  type(c_ptr) function c_stop_reason_name(reason) bind(c, name="atsp_stop_reason_name")
    import
    integer(c_int32_t), value :: reason
  end function
  logical(c_bool) function c_result_has_start_times(result) bind(c, name="atsp_result_has_start_times")
    import
    type(c_ptr), value :: result
  end function
  integer(c_int32_t) function c_result_start_times(result, times, capacity) bind(c, name="atsp_result_start_times")
    import
    type(c_ptr), value :: result
    real(c_double), intent(out) :: times(*)
    integer(c_size_t), value :: capacity
  end function
  integer(c_int32_t) function c_result_end_times(result, times, capacity) bind(c, name="atsp_result_end_times")
    import
    type(c_ptr), value :: result
    real(c_double), intent(out) :: times(*)
    integer(c_size_t), value :: capacity
  end function
  integer(c_int32_t) function c_result_lateness(result, times, capacity) bind(c, name="atsp_result_lateness")
    import
    type(c_ptr), value :: result
    real(c_double), intent(out) :: times(*)
    integer(c_size_t), value :: capacity
  end function
  integer(c_size_t) function c_result_route_count(result) bind(c, name="atsp_result_route_count")
    import
    type(c_ptr), value :: result
  end function
  integer(c_int32_t) function c_result_route(result, index, offset, count, length, start_time, end_time) &
      bind(c, name="atsp_result_route")
    import
    type(c_ptr), value :: result
    integer(c_size_t), value :: index
    integer(c_size_t), intent(out) :: offset, count
    real(c_double), intent(out) :: length, start_time, end_time
  end function
  integer(c_size_t) function c_result_load_dimensions(result) bind(c, name="atsp_result_load_dimensions")
    import
    type(c_ptr), value :: result
  end function
  integer(c_int32_t) function c_result_peak_load(result, index, load, capacity) bind(c, name="atsp_result_peak_load")
    import
    type(c_ptr), value :: result
    integer(c_size_t), value :: index
    real(c_double), intent(out) :: load(*)
    integer(c_size_t), value :: capacity
  end function
  integer(c_int32_t) function c_result_part(result, name, out) bind(c, name="atsp_result_part")
    import
    type(c_ptr), value :: result
    character(kind=c_char), intent(in) :: name(*)
    real(c_double), intent(out) :: out
  end function
  type(c_ptr) function c_result_violation(result, index, city, amount) bind(c, name="atsp_result_violation")
    import
    type(c_ptr), value :: result
    integer(c_size_t), value :: index
    integer(c_int32_t), intent(out) :: city
    real(c_double), intent(out) :: amount
  end function
  type(c_ptr) function c_algorithm_name(index) bind(c, name="atsp_algorithm_name")
    import
    integer(c_size_t), value :: index
  end function
  type(c_ptr) function c_generator_name(index) bind(c, name="atsp_generator_name")
    import
    integer(c_size_t), value :: index
  end function
  type(c_ptr) function c_option_name(index) bind(c, name="atsp_option_name")
    import
    integer(c_size_t), value :: index
  end function
  type(c_ptr) function c_option_type(index) bind(c, name="atsp_option_type")
    import
    integer(c_size_t), value :: index
  end function
  type(c_ptr) function c_option_default(index) bind(c, name="atsp_option_default")
    import
    integer(c_size_t), value :: index
  end function
  type(c_ptr) function c_option_help(index) bind(c, name="atsp_option_help")
    import
    integer(c_size_t), value :: index
  end function
end interface
