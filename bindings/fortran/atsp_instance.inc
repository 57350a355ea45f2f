! The procedures of atsp_instance, for atsp.f90 to include. A constructor frees what was there.

subroutine from_int32(self, costs, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer(int32), intent(in) :: costs(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(c_ptr) :: made
  integer(c_int32_t) :: status

  call self%free()
  if (.not. is_square(shape(costs), stat, errmsg)) return
  status = c_instance_from_i32(size(costs, 1, c_size_t), costs, 0_c_size_t, column_major, made)
  call adopt(self, status, made, stat, errmsg)
end subroutine

subroutine from_int64(self, costs, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer(int64), intent(in) :: costs(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(c_ptr) :: made
  integer(c_int32_t) :: status

  call self%free()
  if (.not. is_square(shape(costs), stat, errmsg)) return
  status = c_instance_from_i64(size(costs, 1, c_size_t), costs, 0_c_size_t, column_major, made)
  call adopt(self, status, made, stat, errmsg)
end subroutine

subroutine from_real64(self, costs, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  real(real64), intent(in) :: costs(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(c_ptr) :: made
  integer(c_int32_t) :: status

  call self%free()
  if (.not. is_square(shape(costs), stat, errmsg)) return
  status = c_instance_from_f64(size(costs, 1, c_size_t), costs, 0_c_size_t, column_major, made)
  call adopt(self, status, made, stat, errmsg)
end subroutine

subroutine borrow_int32(self, costs, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer(int32), intent(in), contiguous, pointer :: costs(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(c_ptr) :: made
  integer(c_int32_t) :: status

  call self%free()
  if (.not. is_square(shape(costs), stat, errmsg)) return
  status = c_instance_from_i32(size(costs, 1, c_size_t), costs, 0_c_size_t, column_major + borrow, made)
  call adopt(self, status, made, stat, errmsg)
end subroutine

subroutine borrow_int64(self, costs, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer(int64), intent(in), contiguous, pointer :: costs(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(c_ptr) :: made
  integer(c_int32_t) :: status

  call self%free()
  if (.not. is_square(shape(costs), stat, errmsg)) return
  status = c_instance_from_i64(size(costs, 1, c_size_t), costs, 0_c_size_t, column_major + borrow, made)
  call adopt(self, status, made, stat, errmsg)
end subroutine

subroutine borrow_real64(self, costs, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  real(real64), intent(in), contiguous, pointer :: costs(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(c_ptr) :: made
  integer(c_int32_t) :: status

  call self%free()
  if (.not. is_square(shape(costs), stat, errmsg)) return
  status = c_instance_from_f64(size(costs, 1, c_size_t), costs, 0_c_size_t, column_major + borrow, made)
  call adopt(self, status, made, stat, errmsg)
end subroutine

subroutine from_real32(self, costs, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  real(real32), intent(in) :: costs(:, :)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  real(real64), allocatable :: wide(:, :)

  allocate (wide(size(costs, 1), size(costs, 2)))
  wide(:, :) = real(costs, real64)
  call from_real64(self, wide, stat, errmsg)
end subroutine

subroutine adopt(self, status, made, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer(c_int32_t), intent(in) :: status
  type(c_ptr), intent(in) :: made
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  if (status == atsp_ok) then
    self%handle = made
    call report(c_instance_count_from_one_in_messages(made), stat, errmsg)
  else
    call report(status, stat, errmsg)
    call self%free()
  end if
end subroutine

!> Every arc that is not listed costs other_cost. Without other_cost, there are no other arcs.
subroutine from_arcs(self, n, tails, heads, costs, other_cost, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer, intent(in) :: n, tails(:), heads(:)
  real(real64), intent(in) :: costs(:)
  real(real64), intent(in), optional :: other_cost
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  real(c_double) :: other
  type(c_ptr) :: made
  integer(c_int32_t) :: status

  call self%free()
  if (size(tails) /= size(heads) .or. size(tails) /= size(costs)) then
    call fail(atsp_invalid_argument, "tails, heads and costs differ in size", stat, errmsg)
    return
  end if
  if (.not. are_cities([tails, heads], stat, errmsg, n)) return
  other = ieee_value(other, ieee_positive_inf)
  if (present(other_cost)) other = other_cost
  status = c_instance_from_arcs(city_count(n), size(tails, kind=c_size_t), from_zero(tails), from_zero(heads), &
                                costs, other, made)
  call adopt(self, status, made, stat, errmsg)
end subroutine

!> With thread_safe, worker threads may call `cost`. Otherwise only the calling thread does.
recursive subroutine from_callback(self, n, cost, thread_safe, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer, intent(in) :: n
  procedure(atsp_cost_function) :: cost
  logical, intent(in), optional :: thread_safe
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(c_ptr) :: made
  integer(c_int32_t) :: flags, status

  call self%free()
  flags = 0
  if (present(thread_safe)) flags = merge(any_thread, flags, thread_safe)
  allocate (self%callback)
  self%callback%cost => cost
  status = c_instance_from_callback(city_count(n), c_funloc(call_cost), c_loc(self%callback), flags, made)
  call adopt(self, status, made, stat, errmsg)
end subroutine

recursive real(c_double) function call_cost(user, from, to) bind(c, name="")
  type(c_ptr), value :: user
  integer(c_int32_t), value :: from, to
  type(callbacks), pointer :: kept

  call c_f_pointer(user, kept)
  call_cost = kept%cost(int(from) + 1, int(to) + 1)
end function

!> The cost from i to j is the distance from ends(:, i), or else starts(:, i), to starts(:, j).
!> `metric` is "euclidean" (the default), "manhattan", "chebyshev" or "great_circle".
subroutine from_points(self, starts, ends, metric, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  real(real64), intent(in) :: starts(:, :)
  real(real64), intent(in), optional :: ends(:, :)
  character(*), intent(in), optional :: metric
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  if (present(ends)) then
    call from_two_lists(self, c_instance_from_points, starts, ends, metric, stat, errmsg)
  else
    call from_two_lists(self, c_instance_from_points, starts, starts, metric, stat, errmsg)
  end if
end subroutine

!> Items that may be done from either end: city 2i - 1 is item i forwards, and city 2i backwards.
subroutine from_strokes(self, first_ends, second_ends, metric, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  real(real64), intent(in) :: first_ends(:, :), second_ends(:, :)
  character(*), intent(in), optional :: metric
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  call from_two_lists(self, c_instance_from_strokes, first_ends, second_ends, metric, stat, errmsg)
end subroutine

subroutine from_two_lists(self, make, ones, others, metric, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  procedure(c_instance_from_points) :: make
  real(real64), intent(in) :: ones(:, :), others(:, :)
  character(*), intent(in), optional :: metric
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  character(64) :: name
  type(c_ptr) :: made
  integer(c_int32_t) :: status

  call self%free()
  if (any(shape(ones) /= shape(others))) then
    call fail(atsp_invalid_argument, "the two arrays of points differ in shape", stat, errmsg)
    return
  end if
  name = "euclidean"
  if (present(metric)) name = metric
  status = make(size(ones, 2, c_size_t), size(ones, 1, c_size_t), ones, others, trim(name)//c_null_char, made)
  call adopt(self, status, made, stat, errmsg)
end subroutine

!> `settings` are for what the file cannot say itself, such as atsp_option("symmetric", .true.).
subroutine read_file(self, path, stat, errmsg, settings)
  class(atsp_instance), intent(inout) :: self
  character(*), intent(in) :: path
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(atsp_option), intent(in), optional :: settings(:)
  character(64), allocatable :: texts(:)
  character(kind=c_char), allocatable, target :: letters(:, :)
  type(c_ptr), allocatable :: addresses(:)
  type(c_ptr) :: made
  integer(c_int32_t) :: status
  integer :: count, i

  call self%free()
  count = 0
  if (present(settings)) count = size(settings)
  allocate (texts(2 * count))
  do i = 1, count
    texts(i) = settings(i)%name
    select case (settings(i)%holds)
    case (is_integer); write (texts(count + i), '(i0)') settings(i)%whole
    case (is_real); write (texts(count + i), '(g0)') settings(i)%number
    case default; texts(count + i) = settings(i)%text
    end select
  end do
  call to_c_strings(texts, letters, addresses)
  status = c_instance_read_file_with(trim(path)//c_null_char, addresses(:count), addresses(count + 1:), &
                                     int(count, c_size_t), made)
  call adopt(self, status, made, stat, errmsg)
end subroutine

!> Saves the instance with all its rules and names, for `read_file`.
recursive subroutine write_file(self, path, stat, errmsg)
  class(atsp_instance), intent(in) :: self
  character(*), intent(in) :: path
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  call report(c_instance_write_file(self%handle, trim(path)//c_null_char), stat, errmsg)
end subroutine

!> The addresses point into `letters`.
subroutine to_c_strings(texts, letters, addresses)
  character(*), intent(in) :: texts(:)
  character(kind=c_char), allocatable, target, intent(out) :: letters(:, :)
  type(c_ptr), allocatable, intent(out) :: addresses(:)
  integer :: i

  allocate (letters(len(texts) + 1, size(texts)), addresses(size(texts)))
  do i = 1, size(texts)
    letters(:len_trim(texts(i)) + 1, i) = transfer(trim(texts(i))//c_null_char, c_null_char, len_trim(texts(i)) + 1)
    addresses(i) = c_loc(letters(1, i))
  end do
end subroutine

subroutine generate(self, generator, n, seed, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  character(*), intent(in) :: generator
  integer, intent(in) :: n
  class(*), intent(in), optional :: seed  ! an integer of 32 or 64 bits
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(atsp_option) :: chosen
  type(c_ptr) :: made
  integer(c_int32_t) :: status

  call self%free()
  chosen = new_option("seed", 0)
  if (present(seed)) chosen = new_option("seed", seed)
  if (chosen%holds /= is_integer) then
    call fail(atsp_invalid_argument, "the seed must be an integer of 32 or 64 bits", stat, errmsg)
    return
  end if
  status = c_instance_generate(trim(generator)//c_null_char, city_count(n), chosen%whole, made)
  call adopt(self, status, made, stat, errmsg)
end subroutine

!> A copy with all rules and names, which is changed and freed apart from the original.
subroutine copy_from(self, original, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  type(atsp_instance), intent(in) :: original
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  type(callbacks), pointer :: shared
  type(c_ptr) :: made
  integer(c_int32_t) :: status

  ! `self` may be the same handle, so it is freed last.
  status = c_instance_copy(original%handle, made)
  shared => original%callback
  if (associated(shared)) shared%owners = shared%owners + 1
  call self%free()
  self%callback => shared
  call adopt(self, status, made, stat, errmsg)
end subroutine

!> Asks for an open path in place of a cycle. An end that is not given may be any city.
subroutine set_path(self, first, last, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer, intent(in), optional :: first, last
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer(c_int32_t) :: ends(2)

  if (.not. are_ends(first, last, ends, stat, errmsg)) return
  call report(c_instance_set_path(self%handle, ends(1), ends(2)), stat, errmsg)
end subroutine

!> Gives the ends of a path or a vehicle as the library takes them.
logical function are_ends(first, last, ends, stat, errmsg)
  integer, intent(in), optional :: first, last
  integer(c_int32_t), intent(out) :: ends(2)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  ends = any_city
  if (present(first)) ends(1) = from_zero(first)
  if (present(last)) ends(2) = from_zero(last)
  are_ends = are_cities(pack(int(ends) + 1, [present(first), present(last)]), stat, errmsg)
end function

!> A round trip's depot twice, or the ends of a path, each 0 if it is free.
function instance_ends(self, stat, errmsg) result(ends)
  class(atsp_instance), intent(in) :: self
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer :: ends(2)
  integer(c_int32_t) :: first, last, status

  ends = 0
  status = c_instance_ends(self%handle, first, last)
  if (status == atsp_ok) ends = [first, last] + 1
  call report(status, stat, errmsg)
end function

subroutine require_arc(self, from, to, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer, intent(in) :: from, to
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  if (.not. are_cities([from, to], stat, errmsg)) return
  call report(c_instance_require_arc(self%handle, from_zero(from), from_zero(to)), stat, errmsg)
end subroutine

subroutine forbid_arc(self, from, to, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer, intent(in) :: from, to
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  if (.not. are_cities([from, to], stat, errmsg)) return
  call report(c_instance_forbid_arc(self%handle, from_zero(from), from_zero(to)), stat, errmsg)
end subroutine

!> Names the promising arcs of a large instance that has a cost function.
subroutine set_candidates(self, tails, heads, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  integer, intent(in) :: tails(:), heads(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  if (size(tails) /= size(heads)) then
    call fail(atsp_invalid_argument, "tails and heads differ in size", stat, errmsg)
  else if (are_cities([tails, heads], stat, errmsg)) then
    call report(c_instance_set_candidates(self%handle, size(tails, kind=c_size_t), from_zero(tails), from_zero(heads)), &
                stat, errmsg)
  end if
end subroutine

!> Messages then use these names.
subroutine set_names(self, names, stat, errmsg)
  class(atsp_instance), intent(inout) :: self
  character(*), intent(in) :: names(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  character(kind=c_char), allocatable, target :: letters(:, :)
  type(c_ptr), allocatable :: addresses(:)

  call to_c_strings(names, letters, addresses)
  call report(c_instance_set_names(self%handle, addresses, size(names, kind=c_size_t)), stat, errmsg)
end subroutine

integer function instance_size(self)
  class(atsp_instance), intent(in) :: self

  instance_size = int(c_instance_size(self%handle))
end function

recursive real(real64) function arc_cost(self, from, to, stat, errmsg) result(cost)
  class(atsp_instance), intent(in) :: self
  integer, intent(in) :: from, to
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  cost = 0
  if (.not. are_cities([from, to], stat, errmsg)) return
  call report(c_instance_cost(self%handle, from_zero(from), from_zero(to), cost), stat, errmsg)
end function

recursive real(real64) function tour_length(self, tour, stat, errmsg) result(length)
  class(atsp_instance), intent(in) :: self
  integer, intent(in) :: tour(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  length = 0
  if (.not. is_plan(tour, stat, errmsg)) return
  call report(c_instance_tour_length(self%handle, from_zero(tour), size(tour, kind=c_size_t), length), stat, errmsg)
end function

!> The length with no rounding, for integer costs.
integer(int64) function exact_tour_length(self, tour, stat, errmsg) result(length)
  class(atsp_instance), intent(in) :: self
  integer, intent(in) :: tour(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  length = 0
  if (.not. is_plan(tour, stat, errmsg)) return
  call report(c_instance_tour_length_i64(self%handle, from_zero(tour), size(tour, kind=c_size_t), length), stat, errmsg)
end function

!> `name` is "asymmetry" or "triangle".
real(real64) function metric(self, name, stat, errmsg) result(measured)
  class(atsp_instance), intent(in) :: self
  character(*), intent(in) :: name
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  call report(c_instance_metric(self%handle, trim(name)//c_null_char, measured), stat, errmsg)
end function

!> The name of the city, or "".
function city_name(self, city) result(name)
  class(atsp_instance), intent(in) :: self
  integer, intent(in) :: city
  character(:), allocatable :: name

  call copy_string(c_instance_city_name(self%handle, from_zero(city)), name)
end function

!> What the reader of a file had to guess or leave out, from index 1; "" past the last.
function note(self, index) result(text)
  class(atsp_instance), intent(in) :: self
  integer, intent(in) :: index
  character(:), allocatable :: text

  call copy_string(c_instance_note(self%handle, int(index - 1, c_size_t)), text)
end function

subroutine free_instance(self)
  class(atsp_instance), intent(inout) :: self

  call c_instance_free(self%handle)
  self%handle = c_null_ptr
  if (.not. associated(self%callback)) return
  self%callback%owners = self%callback%owners - 1
  if (self%callback%owners == 0) deallocate (self%callback)
  nullify (self%callback)
end subroutine

elemental integer(c_int32_t) function from_zero(city)
  integer, intent(in) :: city

  from_zero = int(city - 1, c_int32_t)
end function

!> A negative count is refused as 0 is, and not read as a huge one.
pure integer(c_size_t) function city_count(n)
  integer, intent(in) :: n

  city_count = max(n, 0)
end function
