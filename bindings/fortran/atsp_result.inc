! Results and their routes, for atsp.f90 to include.

subroutine clear_result(best)
  type(atsp_result), intent(inout) :: best
  type(atsp_result) :: empty

  best = empty
end subroutine

integer(c_int32_t) function read_result(found, best) result(status)
  type(c_ptr), intent(in) :: found
  type(atsp_result), intent(inout) :: best
  integer(c_int32_t), allocatable :: cities(:)
  integer(c_int64_t) :: exact
  character(:), allocatable :: reason

  if (c_result_length_i64(found, exact) == atsp_ok) best%exact_length = exact
  best%length = c_result_length(found)
  best%lower_bound = c_result_lower_bound(found)
  best%gap = c_result_gap(found)
  best%iterations = c_result_iterations(found)
  best%seconds = c_result_seconds(found)
  best%optimal = logical(c_result_is_optimal(found))
  call copy_string(c_stop_reason_name(c_result_stop_reason(found)), reason)
  best%stop_reason = reason
  allocate (cities(c_result_size(found)))
  status = c_result_tour(found, cities, size(cities, kind=c_size_t))
  best%tour = cities + 1
  if (status == atsp_ok .and. c_result_has_start_times(found)) then
    allocate (best%start_times(size(cities)), best%end_times(size(cities)), best%lateness(size(cities)))
    status = c_result_start_times(found, best%start_times, size(cities, kind=c_size_t))
    if (status == atsp_ok) status = c_result_end_times(found, best%end_times, size(cities, kind=c_size_t))
    if (status == atsp_ok) status = c_result_lateness(found, best%lateness, size(cities, kind=c_size_t))
  end if
  deallocate (cities)
  allocate (cities(c_result_skipped_count(found)))
  if (status == atsp_ok) status = c_result_skipped(found, cities, size(cities, kind=c_size_t))
  best%skipped = cities + 1
  if (status == atsp_ok) status = read_parts(found, best%parts)
  if (status == atsp_ok) status = read_routes(found, best)
  call read_phases(found, best%phases)
  call read_violations(found, best%violations)
end function

integer(c_int32_t) function read_parts(found, parts) result(status)
  type(c_ptr), intent(in) :: found
  type(atsp_parts), intent(out) :: parts

  status = c_result_part(found, "arcs"//c_null_char, parts%arcs)
  if (status == atsp_ok) status = c_result_part(found, "time"//c_null_char, parts%time)
  if (status == atsp_ok) status = c_result_part(found, "lateness"//c_null_char, parts%lateness)
  if (status == atsp_ok) status = c_result_part(found, "skips"//c_null_char, parts%skips)
  if (status == atsp_ok) status = c_result_part(found, "fixed"//c_null_char, parts%fixed)
end function

!> `best` has its tour and times already.
integer(c_int32_t) function read_routes(found, best) result(status)
  type(c_ptr), intent(in) :: found
  type(atsp_result), intent(inout) :: best
  integer(c_size_t) :: i, offset, count, dimensions
  real(c_double) :: start_time, end_time

  status = atsp_ok
  dimensions = c_result_load_dimensions(found)
  allocate (best%routes(c_result_route_count(found)))
  do i = 1, size(best%routes, kind=c_size_t)
    associate (route => best%routes(i))
      allocate (route%peak_load(dimensions))
      status = c_result_peak_load(found, i - 1, route%peak_load, dimensions)
      if (status == atsp_ok) status = c_result_route(found, i - 1, offset, count, route%length, start_time, end_time)
      if (status /= atsp_ok) return
      route%cities = best%tour(offset + 1:offset + count)
      if (.not. allocated(best%start_times)) cycle
      route%start_times = best%start_times(offset + 1:offset + count)
      route%end_times = best%end_times(offset + 1:offset + count)
      route%lateness = best%lateness(offset + 1:offset + count)
      if (count == 0) cycle
      route%start_time = start_time
      route%end_time = end_time
    end associate
  end do
end function

subroutine read_violations(found, violations)
  type(c_ptr), intent(in) :: found
  type(atsp_violation), allocatable, intent(out) :: violations(:)
  integer(c_size_t) :: count, i
  integer(c_int32_t) :: city
  real(c_double) :: amount

  count = 0
  do while (c_associated(c_result_violation(found, count, city, amount)))
    count = count + 1
  end do
  allocate (violations(count))
  do i = 1, count
    call copy_string(c_result_violation(found, i - 1, city, violations(i)%amount), violations(i)%message)
    violations(i)%city = city + 1
  end do
end subroutine

subroutine read_phases(found, phases)
  type(c_ptr), intent(in) :: found
  type(atsp_phase), allocatable, intent(out) :: phases(:)
  type(atsp_phase) :: phase
  character(:), allocatable :: name
  integer(c_size_t) :: count, i

  count = 0
  do while (c_associated(c_result_phase(found, count, phase%seconds, phase%length, phase%lower_bound)))
    count = count + 1
  end do
  allocate (phases(count))
  do i = 1, count
    call copy_string(c_result_phase(found, i - 1, phases(i)%seconds, phases(i)%length, phases(i)%lower_bound), name)
    phases(i)%name = name
  end do
end subroutine

!> The cities of several routes as one list, for `start_tour`, `partial_tour` and `atsp_evaluate`.
pure function atsp_join(routes) result(tour)
  type(atsp_route), intent(in) :: routes(:)
  integer, allocatable :: tour(:)
  integer :: counts(size(routes)), i, done

  counts = 0
  do i = 1, size(routes)
    if (allocated(routes(i)%cities)) counts(i) = size(routes(i)%cities)
  end do
  allocate (tour(sum(counts + 1) - 1), source=atsp_next_route)
  done = 0
  do i = 1, size(routes)
    if (counts(i) > 0) tour(done + 1:done + counts(i)) = routes(i)%cities
    done = done + counts(i) + 1
  end do
end function

!> The routes in a list, such as `on_tour` gets. Only their cities are set.
pure function atsp_split(tour) result(routes)
  integer, intent(in) :: tour(:)
  type(atsp_route), allocatable :: routes(:)
  integer :: ends(0:count(tour == atsp_next_route) + 1), i

  ends = [0, pack([(i, i=1, size(tour))], tour == atsp_next_route), size(tour) + 1]
  allocate (routes(ubound(ends, 1)))
  do i = 1, size(routes)
    routes(i)%cities = tour(ends(i - 1) + 1:ends(i) - 1)
  end do
end function
