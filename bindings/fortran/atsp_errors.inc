! Checks, `stat` and `errmsg`, for atsp.f90 to include.

logical function is_square(extents, stat, errmsg)
  integer, intent(in) :: extents(2)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  character(80) :: message

  is_square = extents(1) == extents(2)
  if (is_square) return
  write (message, '("the matrix must be square, not ", i0, " by ", i0)') extents
  call fail(atsp_invalid_argument, trim(message), stat, errmsg)
end function

!> Refuses the cities that the library would name by its own count: those below 1 or above `n`.
logical function are_cities(cities, stat, errmsg, n)
  integer, intent(in) :: cities(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  integer, intent(in), optional :: n
  character(80) :: message

  message = ""
  if (any(cities < 1)) then
    write (message, '("there is no city ", i0, ": cities count from 1")') minval(cities)
  else if (present(n)) then
    if (any(cities > n)) write (message, '("there is no city ", i0, ": the cities are 1 to ", i0)') maxval(cities), n
  end if
  are_cities = message == ""
  if (.not. are_cities) call fail(atsp_invalid_argument, trim(message), stat, errmsg)
end function

!> The same for a list that may hold several routes.
logical function is_plan(cities, stat, errmsg)
  integer, intent(in) :: cities(:)
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  is_plan = are_cities(pack(cities, cities /= atsp_next_route), stat, errmsg)
end function

subroutine report(status, stat, errmsg)
  integer(c_int32_t), intent(in) :: status
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg
  character(:), allocatable :: message

  if (present(stat)) stat = atsp_ok
  if (status == atsp_ok) return
  call copy_string(c_last_error(), message)
  call renumber(message)
  call fail(int(status), message, stat, errmsg)
end subroutine

!> Until there is an instance to tell otherwise, the library counts from 0 and says so.
subroutine renumber(message)
  character(:), allocatable, intent(inout) :: message
  character(*), parameter :: note = " (counted from 0)", digits = "0123456789"
  character(20) :: renumbered
  integer(int64) :: number
  integer :: first, last

  first = index(message, note)
  if (first == 0) return
  message = message(:first - 1)//message(first + len(note):)
  do
    last = scan(message(:first - 1), digits, back=.true.)
    if (last == 0) return
    first = verify(message(:last), digits, back=.true.) + 1
    read (message(first:last), *) number
    write (renumbered, '(i0)') number + 1
    message = message(:first - 1)//trim(renumbered)//message(last + 1:)
  end do
end subroutine

subroutine fail(status, message, stat, errmsg)
  integer, intent(in) :: status
  character(*), intent(in) :: message
  integer, intent(out), optional :: stat
  character(*), intent(inout), optional :: errmsg

  if (.not. present(stat)) then
    write (error_unit, '("atsp: ", a)') message
    flush (error_unit)
    error stop 1
  end if
  stat = status
  if (present(errmsg)) errmsg = message
end subroutine

!> Not a function: gfortran keeps the length of such a result in static memory, which threads share.
subroutine copy_string(address, text)
  type(c_ptr), intent(in) :: address
  character(:), allocatable, intent(out) :: text
  character(kind=c_char), pointer :: letters(:)

  if (c_associated(address)) then
    call c_f_pointer(address, letters, [c_strlen(address)])
    allocate (character(size(letters)) :: text)
    text(:) = transfer(letters, text)
  else
    text = ""
  end if
end subroutine
