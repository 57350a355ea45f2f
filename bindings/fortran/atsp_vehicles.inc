! Vehicles and loads, for atsp.f90 to include. A load is an array of any kind, with a number for each dimension.

!> Its ends are no jobs. One that is not given is open.
subroutine create_vehicle(self, first, last, stat, errmsg)
  class(atsp_vehicle), intent(inout) :: self
  integer, intent(in), optional :: first, last
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int32_t) :: ends(2)

  call self%free()
  if (.not. are_ends(first, last, ends, stat, errmsg)) return
  call report(c_vehicle_new(ends(1), ends(2), self%handle), stat, errmsg)
end subroutine

subroutine free_vehicle(self)
  class(atsp_vehicle), intent(inout) :: self

  call c_vehicle_free(self%handle)
  self%handle = c_null_ptr
end subroutine

subroutine set_capacity(self, capacity, stat, errmsg)
  class(atsp_vehicle), intent(inout) :: self
  class(*), intent(in) :: capacity(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  call report(c_vehicle_set_capacity(self%handle, to_reals(capacity), size(capacity, kind=c_size_t)), stat, errmsg)
end subroutine

!> The route starts at `start` or later, and ends by `end`.
subroutine set_shift(self, start, end, stat, errmsg)
  class(atsp_vehicle), intent(inout) :: self
  class(*), intent(in), optional :: start, end
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  call report(c_vehicle_set_shift(self%handle, opening(start), closing(end)), stat, errmsg)
end subroutine

!> Limits the sum of the costs of the route's arcs.
subroutine set_max_length(self, length, stat, errmsg)
  class(atsp_vehicle), intent(inout) :: self
  class(*), intent(in) :: length
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  call report(c_vehicle_set_max_length(self%handle, to_real(length)), stat, errmsg)
end subroutine

!> Added to any objective if the vehicle has a job.
subroutine set_fixed_cost(self, cost, stat, errmsg)
  class(atsp_vehicle), intent(inout) :: self
  class(*), intent(in) :: cost
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  call report(c_vehicle_set_fixed_cost(self%handle, to_real(cost)), stat, errmsg)
end subroutine

subroutine set_must_be_used(self, must_be_used, stat, errmsg)
  class(atsp_vehicle), intent(inout) :: self
  logical, intent(in), optional :: must_be_used
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  call report(c_vehicle_set_must_be_used(self%handle, or_true(must_be_used)), stat, errmsg)
end subroutine

!> The only cities that the vehicle may serve.
subroutine set_allowed(self, cities, stat, errmsg)
  class(atsp_vehicle), intent(inout) :: self
  integer, intent(in) :: cities(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  if (.not. are_cities(cities, stat, errmsg)) return
  call report(c_vehicle_set_allowed(self%handle, from_zero(cities), size(cities, kind=c_size_t)), stat, errmsg)
end subroutine

!> Copies the costs of another instance as this vehicle's own.
recursive subroutine set_costs(self, costs, stat, errmsg)
  class(atsp_vehicle), intent(inout) :: self
  type(atsp_instance), intent(in) :: costs
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  call report(c_vehicle_set_costs(self%handle, costs%handle), stat, errmsg)
end subroutine

recursive subroutine set_vehicle_travel_times(self, times, stat, errmsg)
  class(atsp_vehicle), intent(inout) :: self
  type(atsp_instance), intent(in) :: times
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  call report(c_vehicle_set_travel_times(self%handle, times%handle), stat, errmsg)
end subroutine

!> One for each city, in place of the instance's.
subroutine set_service_times(self, durations, stat, errmsg)
  class(atsp_vehicle), intent(inout) :: self
  class(*), intent(in) :: durations(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  call report(c_vehicle_set_service_times(self%handle, to_reals(durations), size(durations, kind=c_size_t)), stat, errmsg)
end subroutine

subroutine add_vehicle_break(self, from, to, may_split_service, stat, errmsg)
  class(atsp_vehicle), intent(inout) :: self
  class(*), intent(in) :: from, to
  logical, intent(in), optional :: may_split_service
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  call report(c_vehicle_add_break(self%handle, to_real(from), to_real(to), or_true(may_split_service)), stat, errmsg)
end subroutine

!> Adds `count` copies, or else one. Each gets one route.
subroutine add_vehicles(self, vehicle, count, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  type(atsp_vehicle), intent(in) :: vehicle
  integer, intent(in), optional :: count
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_size_t) :: copies

  copies = 1
  if (present(count)) copies = max(count, 0)
  call report(c_instance_add_vehicles(self%handle, vehicle%handle, copies), stat, errmsg)
end subroutine

integer function vehicle_count(self)
  class(atsp_instance), intent(in) :: self

  vehicle_count = int(c_instance_vehicle_count(self%handle))
end function

!> What is brought to the city from the start of its route.
subroutine set_demand(self, city, load, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer, intent(in) :: city
  class(*), intent(in) :: load(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  if (.not. are_cities([city], stat, errmsg)) return
  call report(c_instance_set_demand(self%handle, from_zero(city), to_reals(load), size(load, kind=c_size_t)), stat, errmsg)
end subroutine

!> What is taken from the city to the end of its route.
subroutine set_supply(self, city, load, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer, intent(in) :: city
  class(*), intent(in) :: load(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  if (.not. are_cities([city], stat, errmsg)) return
  call report(c_instance_set_supply(self%handle, from_zero(city), to_reals(load), size(load, kind=c_size_t)), stat, errmsg)
end subroutine

!> Both or neither, on one route and in this order, with any load on board between them.
subroutine add_pair(self, pickup, delivery, load, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer, intent(in) :: pickup, delivery
  class(*), intent(in), optional :: load(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  real(c_double), allocatable :: amounts(:)

  if (.not. are_cities([pickup, delivery], stat, errmsg)) return
  allocate (amounts(0))
  if (present(load)) amounts = to_reals(load)
  call report(c_instance_add_pair(self%handle, from_zero(pickup), from_zero(delivery), amounts, size(amounts, kind=c_size_t)), &
              stat, errmsg)
end subroutine
