# The functions of atsp.h. `c_name` is `atsp_name`.
# Generated from the header by ATSP_UPDATE_HEADER=1 cargo test header.

c_last_error() =
    ccall(entry(:atsp_last_error), Cstring, ())
c_version() =
    ccall(entry(:atsp_version), Cstring, ())
c_status_name(status) =
    ccall(entry(:atsp_status_name), Cstring, (Int32,), status)
c_instance_from_i32(n, costs, stride, flags, out) =
    ccall(entry(:atsp_instance_from_i32), Int32, (Csize_t, Ptr{Int32}, Csize_t, UInt32, Ptr{Ptr{Cvoid}}), n, costs, stride, flags, out)
c_instance_from_i64(n, costs, stride, flags, out) =
    ccall(entry(:atsp_instance_from_i64), Int32, (Csize_t, Ptr{Int64}, Csize_t, UInt32, Ptr{Ptr{Cvoid}}), n, costs, stride, flags, out)
c_instance_from_f64(n, costs, stride, flags, out) =
    ccall(entry(:atsp_instance_from_f64), Int32, (Csize_t, Ptr{Cdouble}, Csize_t, UInt32, Ptr{Ptr{Cvoid}}), n, costs, stride, flags, out)
c_instance_from_arcs(n, count, tails, heads, costs, other_cost, out) =
    ccall(entry(:atsp_instance_from_arcs), Int32, (Csize_t, Csize_t, Ptr{Int32}, Ptr{Int32}, Ptr{Cdouble}, Cdouble, Ptr{Ptr{Cvoid}}), n, count, tails, heads, costs, other_cost, out)
c_instance_from_callback(n, cost, user, flags, out) =
    ccall(entry(:atsp_instance_from_callback), Int32, (Csize_t, Ptr{Cvoid}, Ptr{Cvoid}, UInt32, Ptr{Ptr{Cvoid}}), n, cost, user, flags, out)
c_instance_from_points(n, dimensions, starts, ends, metric, out) =
    ccall(entry(:atsp_instance_from_points), Int32, (Csize_t, Csize_t, Ptr{Cdouble}, Ptr{Cdouble}, Cstring, Ptr{Ptr{Cvoid}}), n, dimensions, starts, ends, metric, out)
c_instance_from_strokes(n, dimensions, first_ends, second_ends, metric, out) =
    ccall(entry(:atsp_instance_from_strokes), Int32, (Csize_t, Csize_t, Ptr{Cdouble}, Ptr{Cdouble}, Cstring, Ptr{Ptr{Cvoid}}), n, dimensions, first_ends, second_ends, metric, out)
c_instance_read_file(path, out) =
    ccall(entry(:atsp_instance_read_file), Int32, (Cstring, Ptr{Ptr{Cvoid}}), path, out)
c_instance_read_file_with(path, names, values, count, out) =
    ccall(entry(:atsp_instance_read_file_with), Int32, (Cstring, Ptr{Cstring}, Ptr{Cstring}, Csize_t, Ptr{Ptr{Cvoid}}), path, names, values, count, out)
c_instance_write_file(instance, path) =
    ccall(entry(:atsp_instance_write_file), Int32, (Ptr{Cvoid}, Cstring), instance, path)
c_instance_generate(generator, n, seed, out) =
    ccall(entry(:atsp_instance_generate), Int32, (Cstring, Csize_t, UInt64, Ptr{Ptr{Cvoid}}), generator, n, seed, out)
c_instance_set_path(instance, first, last) =
    ccall(entry(:atsp_instance_set_path), Int32, (Ptr{Cvoid}, Int32, Int32), instance, first, last)
c_instance_require_arc(instance, from, to) =
    ccall(entry(:atsp_instance_require_arc), Int32, (Ptr{Cvoid}, Int32, Int32), instance, from, to)
c_instance_forbid_arc(instance, from, to) =
    ccall(entry(:atsp_instance_forbid_arc), Int32, (Ptr{Cvoid}, Int32, Int32), instance, from, to)
c_instance_set_candidates(instance, count, tails, heads) =
    ccall(entry(:atsp_instance_set_candidates), Int32, (Ptr{Cvoid}, Csize_t, Ptr{Int32}, Ptr{Int32}), instance, count, tails, heads)
c_instance_count_from_one_in_messages(instance) =
    ccall(entry(:atsp_instance_count_from_one_in_messages), Int32, (Ptr{Cvoid},), instance)
c_instance_set_names(instance, names, count) =
    ccall(entry(:atsp_instance_set_names), Int32, (Ptr{Cvoid}, Ptr{Cstring}, Csize_t), instance, names, count)
c_instance_size(instance) =
    ccall(entry(:atsp_instance_size), Csize_t, (Ptr{Cvoid},), instance)
c_instance_ends(instance, first, last) =
    ccall(entry(:atsp_instance_ends), Int32, (Ptr{Cvoid}, Ptr{Int32}, Ptr{Int32}), instance, first, last)
c_instance_city_name(instance, city) =
    ccall(entry(:atsp_instance_city_name), Cstring, (Ptr{Cvoid}, Int32), instance, city)
c_instance_note(instance, index) =
    ccall(entry(:atsp_instance_note), Cstring, (Ptr{Cvoid}, Csize_t), instance, index)
c_instance_cost(instance, from, to, out) =
    ccall(entry(:atsp_instance_cost), Int32, (Ptr{Cvoid}, Int32, Int32, Ptr{Cdouble}), instance, from, to, out)
c_instance_tour_length(instance, cities, n, out) =
    ccall(entry(:atsp_instance_tour_length), Int32, (Ptr{Cvoid}, Ptr{Int32}, Csize_t, Ptr{Cdouble}), instance, cities, n, out)
c_instance_tour_length_i64(instance, cities, n, out) =
    ccall(entry(:atsp_instance_tour_length_i64), Int32, (Ptr{Cvoid}, Ptr{Int32}, Csize_t, Ptr{Int64}), instance, cities, n, out)
c_instance_metric(instance, name, out) =
    ccall(entry(:atsp_instance_metric), Int32, (Ptr{Cvoid}, Cstring, Ptr{Cdouble}), instance, name, out)
c_instance_copy(instance, out) =
    ccall(entry(:atsp_instance_copy), Int32, (Ptr{Cvoid}, Ptr{Ptr{Cvoid}}), instance, out)
c_instance_free(instance) =
    ccall(entry(:atsp_instance_free), Cvoid, (Ptr{Cvoid},), instance)
c_instance_set_depot(instance, depot) =
    ccall(entry(:atsp_instance_set_depot), Int32, (Ptr{Cvoid}, Int32), instance, depot)
c_instance_add_precedence(instance, before, after) =
    ccall(entry(:atsp_instance_add_precedence), Int32, (Ptr{Cvoid}, Int32, Int32), instance, before, after)
c_instance_add_precedences(instance, before, before_count, after, after_count) =
    ccall(entry(:atsp_instance_add_precedences), Int32, (Ptr{Cvoid}, Ptr{Int32}, Csize_t, Ptr{Int32}, Csize_t), instance, before, before_count, after, after_count)
c_instance_set_window(instance, city, earliest, latest) =
    ccall(entry(:atsp_instance_set_window), Int32, (Ptr{Cvoid}, Int32, Cdouble, Cdouble), instance, city, earliest, latest)
c_instance_add_window(instance, city, earliest, latest) =
    ccall(entry(:atsp_instance_add_window), Int32, (Ptr{Cvoid}, Int32, Cdouble, Cdouble), instance, city, earliest, latest)
c_instance_set_due(instance, city, time, weight) =
    ccall(entry(:atsp_instance_set_due), Int32, (Ptr{Cvoid}, Int32, Cdouble, Cdouble), instance, city, time, weight)
c_instance_add_break(instance, from, to, may_split_service) =
    ccall(entry(:atsp_instance_add_break), Int32, (Ptr{Cvoid}, Cdouble, Cdouble, Bool), instance, from, to, may_split_service)
c_instance_set_service_time(instance, city, duration) =
    ccall(entry(:atsp_instance_set_service_time), Int32, (Ptr{Cvoid}, Int32, Cdouble), instance, city, duration)
c_instance_set_travel_times(instance, times) =
    ccall(entry(:atsp_instance_set_travel_times), Int32, (Ptr{Cvoid}, Ptr{Cvoid}), instance, times)
c_instance_set_speed(instance, speed) =
    ccall(entry(:atsp_instance_set_speed), Int32, (Ptr{Cvoid}, Cdouble), instance, speed)
c_instance_add_group(instance, cities, count) =
    ccall(entry(:atsp_instance_add_group), Int32, (Ptr{Cvoid}, Ptr{Int32}, Csize_t), instance, cities, count)
c_instance_set_skip_cost(instance, city, cost) =
    ccall(entry(:atsp_instance_set_skip_cost), Int32, (Ptr{Cvoid}, Int32, Cdouble), instance, city, cost)
c_vehicle_new(first, last, out) =
    ccall(entry(:atsp_vehicle_new), Int32, (Int32, Int32, Ptr{Ptr{Cvoid}}), first, last, out)
c_vehicle_set_capacity(vehicle, capacity, dimensions) =
    ccall(entry(:atsp_vehicle_set_capacity), Int32, (Ptr{Cvoid}, Ptr{Cdouble}, Csize_t), vehicle, capacity, dimensions)
c_vehicle_set_shift(vehicle, start, end_) =
    ccall(entry(:atsp_vehicle_set_shift), Int32, (Ptr{Cvoid}, Cdouble, Cdouble), vehicle, start, end_)
c_vehicle_set_max_length(vehicle, length) =
    ccall(entry(:atsp_vehicle_set_max_length), Int32, (Ptr{Cvoid}, Cdouble), vehicle, length)
c_vehicle_set_fixed_cost(vehicle, cost) =
    ccall(entry(:atsp_vehicle_set_fixed_cost), Int32, (Ptr{Cvoid}, Cdouble), vehicle, cost)
c_vehicle_set_must_be_used(vehicle, must_be_used) =
    ccall(entry(:atsp_vehicle_set_must_be_used), Int32, (Ptr{Cvoid}, Bool), vehicle, must_be_used)
c_vehicle_set_allowed(vehicle, cities, count) =
    ccall(entry(:atsp_vehicle_set_allowed), Int32, (Ptr{Cvoid}, Ptr{Int32}, Csize_t), vehicle, cities, count)
c_vehicle_set_costs(vehicle, costs) =
    ccall(entry(:atsp_vehicle_set_costs), Int32, (Ptr{Cvoid}, Ptr{Cvoid}), vehicle, costs)
c_vehicle_set_travel_times(vehicle, times) =
    ccall(entry(:atsp_vehicle_set_travel_times), Int32, (Ptr{Cvoid}, Ptr{Cvoid}), vehicle, times)
c_vehicle_set_service_times(vehicle, durations, count) =
    ccall(entry(:atsp_vehicle_set_service_times), Int32, (Ptr{Cvoid}, Ptr{Cdouble}, Csize_t), vehicle, durations, count)
c_vehicle_add_break(vehicle, from, to, may_split_service) =
    ccall(entry(:atsp_vehicle_add_break), Int32, (Ptr{Cvoid}, Cdouble, Cdouble, Bool), vehicle, from, to, may_split_service)
c_vehicle_free(vehicle) =
    ccall(entry(:atsp_vehicle_free), Cvoid, (Ptr{Cvoid},), vehicle)
c_instance_add_vehicles(instance, vehicle, count) =
    ccall(entry(:atsp_instance_add_vehicles), Int32, (Ptr{Cvoid}, Ptr{Cvoid}, Csize_t), instance, vehicle, count)
c_instance_vehicle_count(instance) =
    ccall(entry(:atsp_instance_vehicle_count), Csize_t, (Ptr{Cvoid},), instance)
c_instance_set_demand(instance, city, load, dimensions) =
    ccall(entry(:atsp_instance_set_demand), Int32, (Ptr{Cvoid}, Int32, Ptr{Cdouble}, Csize_t), instance, city, load, dimensions)
c_instance_set_supply(instance, city, load, dimensions) =
    ccall(entry(:atsp_instance_set_supply), Int32, (Ptr{Cvoid}, Int32, Ptr{Cdouble}, Csize_t), instance, city, load, dimensions)
c_instance_add_pair(instance, pickup, delivery, load, dimensions) =
    ccall(entry(:atsp_instance_add_pair), Int32, (Ptr{Cvoid}, Int32, Int32, Ptr{Cdouble}, Csize_t), instance, pickup, delivery, load, dimensions)
c_options_new(out) =
    ccall(entry(:atsp_options_new), Int32, (Ptr{Ptr{Cvoid}},), out)
c_options_set_int(options, name, value) =
    ccall(entry(:atsp_options_set_int), Int32, (Ptr{Cvoid}, Cstring, Int64), options, name, value)
c_options_set_double(options, name, value) =
    ccall(entry(:atsp_options_set_double), Int32, (Ptr{Cvoid}, Cstring, Cdouble), options, name, value)
c_options_set_string(options, name, value) =
    ccall(entry(:atsp_options_set_string), Int32, (Ptr{Cvoid}, Cstring, Cstring), options, name, value)
c_options_set_deadline(options, seconds, nanoseconds) =
    ccall(entry(:atsp_options_set_deadline), Int32, (Ptr{Cvoid}, Int64, Int64), options, seconds, nanoseconds)
c_options_set_deadline_in(options, seconds) =
    ccall(entry(:atsp_options_set_deadline_in), Int32, (Ptr{Cvoid}, Cdouble), options, seconds)
c_options_set_start_tour(options, cities, n) =
    ccall(entry(:atsp_options_set_start_tour), Int32, (Ptr{Cvoid}, Ptr{Int32}, Csize_t), options, cities, n)
c_options_add_start_tour(options, cities, n) =
    ccall(entry(:atsp_options_add_start_tour), Int32, (Ptr{Cvoid}, Ptr{Int32}, Csize_t), options, cities, n)
c_options_add_partial_tour(options, cities, count) =
    ccall(entry(:atsp_options_add_partial_tour), Int32, (Ptr{Cvoid}, Ptr{Int32}, Csize_t), options, cities, count)
c_options_set_interrupt(options, interrupt) =
    ccall(entry(:atsp_options_set_interrupt), Int32, (Ptr{Cvoid}, Ptr{Cvoid}), options, interrupt)
c_options_free(options) =
    ccall(entry(:atsp_options_free), Cvoid, (Ptr{Cvoid},), options)
c_options_set_progress(options, progress, user) =
    ccall(entry(:atsp_options_set_progress), Int32, (Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Cvoid}), options, progress, user)
c_options_set_tour_callback(options, found, user) =
    ccall(entry(:atsp_options_set_tour_callback), Int32, (Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Cvoid}), options, found, user)
c_options_set_log(options, line, user) =
    ccall(entry(:atsp_options_set_log), Int32, (Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Cvoid}), options, line, user)
c_options_set_poll(options, poll, user) =
    ccall(entry(:atsp_options_set_poll), Int32, (Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Cvoid}), options, poll, user)
c_interrupt_new(out) =
    ccall(entry(:atsp_interrupt_new), Int32, (Ptr{Ptr{Cvoid}},), out)
c_interrupt_set(interrupt) =
    ccall(entry(:atsp_interrupt_set), Cvoid, (Ptr{Cvoid},), interrupt)
c_interrupt_clear(interrupt) =
    ccall(entry(:atsp_interrupt_clear), Cvoid, (Ptr{Cvoid},), interrupt)
c_interrupt_free(interrupt) =
    ccall(entry(:atsp_interrupt_free), Cvoid, (Ptr{Cvoid},), interrupt)
c_solve(instance, options, out) =
    ccall(entry(:atsp_solve), Int32, (Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Ptr{Cvoid}}), instance, options, out)
c_evaluate(instance, options, cities, count, out) =
    ccall(entry(:atsp_evaluate), Int32, (Ptr{Cvoid}, Ptr{Cvoid}, Ptr{Int32}, Csize_t, Ptr{Ptr{Cvoid}}), instance, options, cities, count, out)
c_bound(instance, kind, options, out) =
    ccall(entry(:atsp_bound), Int32, (Ptr{Cvoid}, Cstring, Ptr{Cvoid}, Ptr{Cdouble}), instance, kind, options, out)
c_result_size(result) =
    ccall(entry(:atsp_result_size), Csize_t, (Ptr{Cvoid},), result)
c_result_tour(result, cities, capacity) =
    ccall(entry(:atsp_result_tour), Int32, (Ptr{Cvoid}, Ptr{Int32}, Csize_t), result, cities, capacity)
c_result_skipped_count(result) =
    ccall(entry(:atsp_result_skipped_count), Csize_t, (Ptr{Cvoid},), result)
c_result_skipped(result, cities, capacity) =
    ccall(entry(:atsp_result_skipped), Int32, (Ptr{Cvoid}, Ptr{Int32}, Csize_t), result, cities, capacity)
c_result_length(result) =
    ccall(entry(:atsp_result_length), Cdouble, (Ptr{Cvoid},), result)
c_result_length_i64(result, out) =
    ccall(entry(:atsp_result_length_i64), Int32, (Ptr{Cvoid}, Ptr{Int64}), result, out)
c_result_lower_bound(result) =
    ccall(entry(:atsp_result_lower_bound), Cdouble, (Ptr{Cvoid},), result)
c_result_gap(result) =
    ccall(entry(:atsp_result_gap), Cdouble, (Ptr{Cvoid},), result)
c_result_is_optimal(result) =
    ccall(entry(:atsp_result_is_optimal), Bool, (Ptr{Cvoid},), result)
c_result_stop_reason(result) =
    ccall(entry(:atsp_result_stop_reason), Int32, (Ptr{Cvoid},), result)
c_result_seconds(result) =
    ccall(entry(:atsp_result_seconds), Cdouble, (Ptr{Cvoid},), result)
c_result_iterations(result) =
    ccall(entry(:atsp_result_iterations), Int64, (Ptr{Cvoid},), result)
c_result_phase(result, index, seconds, length, lower_bound) =
    ccall(entry(:atsp_result_phase), Cstring, (Ptr{Cvoid}, Csize_t, Ptr{Cdouble}, Ptr{Cdouble}, Ptr{Cdouble}), result, index, seconds, length, lower_bound)
c_result_free(result) =
    ccall(entry(:atsp_result_free), Cvoid, (Ptr{Cvoid},), result)
c_stop_reason_name(reason) =
    ccall(entry(:atsp_stop_reason_name), Cstring, (Int32,), reason)
c_result_has_start_times(result) =
    ccall(entry(:atsp_result_has_start_times), Bool, (Ptr{Cvoid},), result)
c_result_start_times(result, times, capacity) =
    ccall(entry(:atsp_result_start_times), Int32, (Ptr{Cvoid}, Ptr{Cdouble}, Csize_t), result, times, capacity)
c_result_end_times(result, times, capacity) =
    ccall(entry(:atsp_result_end_times), Int32, (Ptr{Cvoid}, Ptr{Cdouble}, Csize_t), result, times, capacity)
c_result_lateness(result, times, capacity) =
    ccall(entry(:atsp_result_lateness), Int32, (Ptr{Cvoid}, Ptr{Cdouble}, Csize_t), result, times, capacity)
c_result_route_count(result) =
    ccall(entry(:atsp_result_route_count), Csize_t, (Ptr{Cvoid},), result)
c_result_route(result, index, offset, count, length, start_time, end_time) =
    ccall(entry(:atsp_result_route), Int32, (Ptr{Cvoid}, Csize_t, Ptr{Csize_t}, Ptr{Csize_t}, Ptr{Cdouble}, Ptr{Cdouble}, Ptr{Cdouble}), result, index, offset, count, length, start_time, end_time)
c_result_load_dimensions(result) =
    ccall(entry(:atsp_result_load_dimensions), Csize_t, (Ptr{Cvoid},), result)
c_result_peak_load(result, index, load, capacity) =
    ccall(entry(:atsp_result_peak_load), Int32, (Ptr{Cvoid}, Csize_t, Ptr{Cdouble}, Csize_t), result, index, load, capacity)
c_result_part(result, name, out) =
    ccall(entry(:atsp_result_part), Int32, (Ptr{Cvoid}, Cstring, Ptr{Cdouble}), result, name, out)
c_result_violation(result, index, city, amount) =
    ccall(entry(:atsp_result_violation), Cstring, (Ptr{Cvoid}, Csize_t, Ptr{Int32}, Ptr{Cdouble}), result, index, city, amount)
c_algorithm_name(index) =
    ccall(entry(:atsp_algorithm_name), Cstring, (Csize_t,), index)
c_generator_name(index) =
    ccall(entry(:atsp_generator_name), Cstring, (Csize_t,), index)
c_option_name(index) =
    ccall(entry(:atsp_option_name), Cstring, (Csize_t,), index)
c_option_type(index) =
    ccall(entry(:atsp_option_type), Cstring, (Csize_t,), index)
c_option_default(index) =
    ccall(entry(:atsp_option_default), Cstring, (Csize_t,), index)
c_option_help(index) =
    ccall(entry(:atsp_option_help), Cstring, (Csize_t,), index)
