! A no-wait flow shop: every job passes through the same machines, and once started never waits,
! as hot steel must not. In which order do the jobs finish soonest?
!
! The least delay between the starts of two jobs depends on those two alone, so it is the cost of
! an arc. One more city stands for the empty shop.
program flow_shop
  use atsp
  implicit none
  integer, parameter :: machines = 4, jobs = 8, empty_shop = 1
  integer :: minutes(machines, jobs) = reshape([ &
    12, 30, 8, 21,   25, 6, 17, 9,    7, 14, 28, 16,   19, 22, 5, 27, &
    31, 9, 13, 6,    5, 18, 24, 11,   16, 27, 19, 4,   10, 7, 12, 33], [machines, jobs])
  integer :: delay(jobs + 1, jobs + 1), order(jobs), a, b, stat
  character(200) :: errmsg
  type(atsp_result) :: best

  delay = 0
  do a = 1, jobs
    delay(a + 1, empty_shop) = sum(minutes(:, a))
    do b = 1, jobs
      delay(a + 1, b + 1) = start_delay(minutes(:, a), minutes(:, b))
    end do
  end do

  call atsp_solve(delay, best, options=[atsp_option("algorithm", "exact")], stat=stat, errmsg=errmsg)
  if (stat /= atsp_ok) then
    print '(a)', trim(errmsg)
    error stop
  end if
  order = best%tour(2:) - 1
  print '("order:", *(1x, i0))', order
  print '("done after ", i0, " minutes, against ", i0, " in the order given")', &
    best%exact_length, simulate([(a, a=1, jobs)])

  if (simulate(order) /= best%exact_length) error stop "the schedule does not take the time reported"
  if (.not. best%optimal) error stop "the schedule was not proved optimal"

contains

  ! The second job may reach each machine only when the first has left it.
  pure integer function start_delay(first, second)
    integer, intent(in) :: first(:), second(:)
    integer :: m

    start_delay = maxval([(sum(first(:m)) - sum(second(:m - 1)), m=1, machines)])
  end function

  ! Runs the shop minute by minute, with no use of the delays.
  pure integer function simulate(sequence) result(finish)
    integer, intent(in) :: sequence(:)
    integer :: free_at(machines), arrival(machines), start, k, m

    free_at = 0
    start = 0
    do k = 1, size(sequence)
      arrival = [(sum(minutes(:m - 1, sequence(k))), m=1, machines)]
      do while (any(start + arrival < free_at))
        start = start + 1
      end do
      free_at = start + arrival + minutes(:, sequence(k))
    end do
    finish = free_at(machines)
  end function

end program
