! The rules of atsp_instance on order, time and choice, for atsp.f90 to include.

!> Makes a round trip start and end at this city, in place of city 1.
subroutine set_depot(self, city, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer, intent(in) :: city
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  if (.not. are_cities([city], stat, errmsg)) return
  call report(c_instance_set_depot(self%handle, from_zero(city)), stat, errmsg)
end subroutine

subroutine add_precedence(self, before, after, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer, intent(in) :: before, after
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  if (.not. are_cities([before, after], stat, errmsg)) return
  call report(c_instance_add_precedence(self%handle, from_zero(before), from_zero(after)), stat, errmsg)
end subroutine

!> Every visited city of `before` comes earlier than every visited one of `after`.
subroutine add_precedences(self, before, after, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer, intent(in) :: before(:), after(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  if (.not. are_cities([before, after], stat, errmsg)) return
  call report(c_instance_add_precedences(self%handle, from_zero(before), size(before, kind=c_size_t), &
                                         from_zero(after), size(after, kind=c_size_t)), stat, errmsg)
end subroutine

!> Service starts between `earliest` and `latest`, which are numbers of any kind. Who comes early waits.
subroutine set_window(self, city, earliest, latest, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer, intent(in) :: city
  class(*), intent(in), optional :: earliest, latest
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  if (.not. are_cities([city], stat, errmsg)) return
  call report(c_instance_set_window(self%handle, from_zero(city), opening(earliest), closing(latest)), stat, errmsg)
end subroutine

!> One more window. Service starts in any of them.
subroutine add_window(self, city, earliest, latest, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer, intent(in) :: city
  class(*), intent(in), optional :: earliest, latest
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  if (.not. are_cities([city], stat, errmsg)) return
  call report(c_instance_add_window(self%handle, from_zero(city), opening(earliest), closing(latest)), stat, errmsg)
end subroutine

!> Each unit of time by which service ends after `time` adds `weight`, or else 1, to any objective.
subroutine set_due(self, city, time, weight, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer, intent(in) :: city
  class(*), intent(in) :: time
  class(*), intent(in), optional :: weight
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  real(c_double) :: price

  if (.not. are_cities([city], stat, errmsg)) return
  price = 1
  if (present(weight)) price = to_real(weight)
  call report(c_instance_set_due(self%handle, from_zero(city), to_real(time), price), stat, errmsg)
end subroutine

!> Travel pauses. Service pauses too, unless it may not be split: then it lies wholly outside.
subroutine add_break(self, from, to, may_split_service, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  class(*), intent(in) :: from, to
  logical, intent(in), optional :: may_split_service
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  call report(c_instance_add_break(self%handle, to_real(from), to_real(to), or_true(may_split_service)), stat, errmsg)
end subroutine

!> An arc takes its cost divided by `speed`, where no travel times are given.
subroutine set_speed(self, speed, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  class(*), intent(in) :: speed
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  call report(c_instance_set_speed(self%handle, to_real(speed)), stat, errmsg)
end subroutine

subroutine set_service_time(self, city, duration, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer, intent(in) :: city
  class(*), intent(in) :: duration
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  if (.not. are_cities([city], stat, errmsg)) return
  call report(c_instance_set_service_time(self%handle, from_zero(city), to_real(duration)), stat, errmsg)
end subroutine

!> Copies the costs of `times` as the travel times, which are otherwise the instance's own costs.
recursive subroutine set_travel_times(self, times, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  type(atsp_instance), intent(in) :: times
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  call report(c_instance_set_travel_times(self%handle, times%handle), stat, errmsg)
end subroutine

!> Exactly one of these cities is visited.
subroutine add_group(self, cities, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer, intent(in) :: cities(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  if (.not. are_cities(cities, stat, errmsg)) return
  call report(c_instance_add_group(self%handle, from_zero(cities), size(cities, kind=c_size_t)), stat, errmsg)
end subroutine

!> The city may be left out, which adds `cost` to the length.
subroutine set_skip_cost(self, city, cost, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer, intent(in) :: city
  class(*), intent(in) :: cost
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  if (.not. are_cities([city], stat, errmsg)) return
  call report(c_instance_set_skip_cost(self%handle, from_zero(city), to_real(cost)), stat, errmsg)
end subroutine

!> What is no number becomes a NaN, which the library refuses.
real(c_double) function to_real(value)
  class(*), intent(in) :: value

  select type (value)
  type is (integer(int32)); to_real = real(value, c_double)
  type is (integer(int64)); to_real = real(value, c_double)
  type is (real(real32)); to_real = real(value, c_double)
  type is (real(real64)); to_real = value
  class default; to_real = ieee_value(to_real, ieee_quiet_nan)
  end select
end function

function to_reals(values) result(reals)
  class(*), intent(in) :: values(:)
  real(c_double) :: reals(size(values))

  select type (values)
  type is (integer(int32)); reals = real(values, c_double)
  type is (integer(int64)); reals = real(values, c_double)
  type is (real(real32)); reals = real(values, c_double)
  type is (real(real64)); reals = values
  class default; reals = ieee_value(0.0_c_double, ieee_quiet_nan)
  end select
end function

real(c_double) function opening(earliest)
  class(*), intent(in), optional :: earliest

  opening = -ieee_value(opening, ieee_positive_inf)
  if (present(earliest)) opening = to_real(earliest)
end function

real(c_double) function closing(latest)
  class(*), intent(in), optional :: latest

  closing = ieee_value(closing, ieee_positive_inf)
  if (present(latest)) closing = to_real(latest)
end function

pure logical(c_bool) function or_true(choice)
  logical, intent(in), optional :: choice

  or_true = .true._c_bool
  if (present(choice)) or_true = logical(choice, c_bool)
end function
