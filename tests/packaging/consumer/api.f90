! Every part of the Fortran module, through the installed library.
module fixtures
  use, intrinsic :: iso_fortran_env, only: real64
  implicit none
  ! The only short tour has length 10. A transposed matrix gives it backwards.
  integer, parameter :: costs(4, 4) = reshape([0, 1, 9, 9, 9, 0, 9, 2, 4, 9, 0, 9, 9, 9, 3, 0], [4, 4], order=[2, 1])
  integer, parameter :: shortest(4) = [1, 2, 4, 3], backwards(4) = [1, 3, 4, 2], ring_size = 20000
  real(real64) :: reported(3) = 0
  integer, allocatable :: last_tour(:)
  character(:), allocatable :: log_text
contains
  real(real64) function table_cost(from, to)
    integer, intent(in) :: from, to
    table_cost = costs(from, to)
  end function

  recursive real(real64) function ring_cost(from, to)
    integer, intent(in) :: from, to
    ring_cost = modulo(to - from, ring_size)
  end function

  ! The cities lie along a road.
  real(real64) function road_cost(from, to)
    integer, intent(in) :: from, to
    road_cost = 10 * abs(to - from)
  end function

  logical function stop_at_once(length, lower_bound, seconds)
    real(real64), intent(in) :: length, lower_bound, seconds
    reported = [length, lower_bound, seconds]
    stop_at_once = .true.
  end function

  logical function keep_tour(tour, length)
    integer, intent(in) :: tour(:)
    real(real64), intent(in) :: length
    last_tour = tour
    reported(1) = length
    keep_tour = .false.
  end function

  subroutine keep_line(line)
    character(*), intent(in) :: line
    log_text = log_text//line
  end subroutine
end module

program api
  use, intrinsic :: iso_fortran_env, only: int64, real32, real64
  use, intrinsic :: ieee_arithmetic, only: ieee_quiet_nan, ieee_value
  use atsp
  use fixtures
  implicit none
  type(atsp_instance) :: instance
  type(atsp_result) :: best
  character(200) :: errmsg
  integer :: stat, passed = 0, failed = 0

  call matrices()
  call constraints()
  call arcs_and_callbacks()
  call points()
  call rules()
  call calendars()
  call fleets()
  call solving_again()
  call watching()
  call budgets()
  call questions()
  call errors()
  call instance%free()
  print '(i0, " passed, ", i0, " failed")', passed, failed
  if (failed > 0) error stop

contains

  subroutine check(holds, claim)
    logical, intent(in) :: holds
    character(*), intent(in) :: claim
    if (holds) passed = passed + 1
    if (holds) return
    failed = failed + 1
    print '("failed: ", a)', claim
  end subroutine

  subroutine check_tour(tour, length, claim)
    integer, intent(in) :: tour(:), length
    character(*), intent(in) :: claim
    call check(size(best%tour) == size(tour), claim)
    if (size(best%tour) == size(tour)) call check(all(best%tour == tour) .and. nint(best%length) == length, claim)
  end subroutine

  subroutine check_error(status, words)
    integer, intent(in) :: status
    character(*), intent(in) :: words
    call check(stat == status .and. index(errmsg, words) > 0, '"'//words//'" in "'//trim(errmsg)//'"')
  end subroutine

  subroutine matrices()
    integer, target :: kept(4, 4)
    integer :: spaced(8, 6)
    integer(int64), parameter :: large = 2_int64**54 + 1

    call atsp_solve(costs, best, stat=stat)
    call check_tour(shortest, 10, "int32")
    call check(stat == atsp_ok .and. best%optimal .and. best%stop_reason == "optimal", "optimal")
    call check(nint(best%lower_bound) == 10 .and. best%gap <= 0 .and. best%exact_length == 10, "bound")
    call atsp_solve(int(costs, int64), best)
    call check_tour(shortest, 10, "int64")
    call atsp_solve(real(costs, real32), best)
    call check_tour(shortest, 10, "real32")
    call atsp_solve(costs + 0.25_real64, best)
    call check_tour(shortest, 11, "real64")
    call check(.not. allocated(best%exact_length), "no exact length for real costs")
    call atsp_solve(transpose(costs), best)
    call check_tour(backwards, 10, "transposed")
    spaced = -7
    spaced(::2, 2:5) = costs
    call atsp_solve(spaced(::2, 2:5), best)
    call check_tour(shortest, 10, "section")

    kept = costs
    call instance%borrow_matrix(kept)
    call atsp_solve(instance, best)
    call check_tour(shortest, 10, "borrowed")
    call instance%from_matrix(kept)
    kept = 0
    call atsp_solve(instance, best)
    call check_tour(shortest, 10, "copied")
    call instance%from_matrix(reshape([0_int64, large, 2_int64, 0_int64], [2, 2]))
    call check(instance%exact_tour_length([2, 1]) == large + 2, "exact length")
  end subroutine

  subroutine constraints()
    call instance%from_matrix(costs)
    call instance%set_path(first=4)
    call atsp_solve(instance, best)
    call check_tour([4, 3, 1, 2], 8, "first city")
    call instance%set_path(last=1)
    call atsp_solve(instance, best)
    call check_tour([2, 4, 3, 1], 9, "last city")
    call instance%from_matrix(costs)
    call instance%require_arc(1, 3)
    call atsp_solve(instance, best)
    call check(best%tour(2) == 3, "required arc")
    call instance%from_matrix(costs)
    call instance%forbid_arc(1, 2)
    call atsp_solve(instance, best)
    call check(best%tour(2) /= 2, "forbidden arc")
  end subroutine

  subroutine arcs_and_callbacks()
    integer, allocatable :: cities(:)
    integer :: i

    call instance%from_arcs(4, [1, 2, 4], [2, 4, 3], [1d0, 2d0, 3d0], other_cost=20d0)
    call atsp_solve(instance, best)
    call check_tour(shortest, 26, "arcs")
    call instance%from_arcs(4, [1, 2, 4], [2, 4, 3], [1d0, 2d0, 3d0])
    call atsp_solve(instance, best, stat=stat)
    call check(stat == atsp_infeasible .and. .not. allocated(best%tour), "no other arcs")
    call instance%from_callback(4, table_cost)
    call atsp_solve(instance, best)
    call check_tour(shortest, 10, "callback")

    allocate (cities(ring_size))
    do i = 1, ring_size
      cities(i) = i
    end do
    call instance%from_callback(ring_size, ring_cost, thread_safe=.true.)
    call instance%set_candidates(cities, cshift(cities, 1))
    call atsp_solve(instance, best, options=[atsp_option("target_length", ring_size)])
    call check_tour(cities, ring_size, "large callback")
  end subroutine

  subroutine points()
    real(real64), parameter :: corners(2, 4) = reshape([0, 0, 3, 4, 3, 0, 0, 4], [2, 4])

    call instance%from_points(corners)
    call atsp_solve(instance, best)
    call check(best%exact_length == 14, "points")
    call instance%from_points(corners, corners + 1, metric="manhattan")
    call check(nint(instance%cost(1, 2)) == 5, "points with ends")
    call instance%from_strokes(reshape([0d0, 0d0, 9d0, 1d0], [2, 2]), reshape([9d0, 0d0, 0d0, 1d0], [2, 2]))
    call instance%set_path(first=2)
    call atsp_solve(instance, best)
    call check_tour([2, 4], 1, "strokes")
    call instance%from_points(corners, corners(:, :3), stat=stat, errmsg=errmsg)
    call check_error(atsp_invalid_argument, "differ in shape")
  end subroutine

  subroutine rules()
    type(atsp_instance) :: times

    call instance%from_matrix(costs)
    call instance%set_depot(2)
    call instance%add_precedence(3, 4)
    call atsp_solve(instance, best)
    call check_tour([2, 3, 4, 1], 28, "depot and precedence")

    call instance%from_matrix(costs)
    call times%from_matrix(0 * costs + 1)
    call instance%set_travel_times(times)
    call times%free()
    call instance%set_service_time(2, 2)
    call instance%set_window(4, earliest=7.0)
    call atsp_solve(instance, best)
    call check(all(nint(best%start_times) == [0, 1, 7, 8]) .and. size(best%skipped) == 0, "start times")

    call instance%from_matrix(costs)
    call instance%add_group([2, 3])
    call instance%set_skip_cost(4, 1d0)
    call atsp_solve(instance, best)
    call check_tour([1, 2], 11, "group")
    call check(all(best%skipped == [4]) .and. .not. allocated(best%start_times), "skipped")
    call instance%set_names(["ash ", "elm ", "oak ", "pine"])
    call instance%add_group([3, 4], stat, errmsg)
    call check_error(atsp_invalid_argument, '"oak"')
    call instance%set_window(1, latest="noon", stat=stat, errmsg=errmsg)
    call check_error(atsp_invalid_argument, "NaN")
  end subroutine

  !> The result is both read, as the start, and written.
  subroutine solving_again()
    real(real64) :: length

    call atsp_solve(costs, best)
    call atsp_solve(costs, best, start_tour=best%tour)
    call check_tour(shortest, 10, "from its own tour")
    call atsp_solve(costs, best, partial_tour=best%tour(2:3), seed=-huge(1_int64))
    call check_tour(shortest, 10, "from a part of its own tour")
    call instance%generate("coin", 100, seed=2_int64**40)
    call atsp_solve(instance, best, options=[atsp_option("iterations", 3)])
    length = best%length
    call atsp_solve(instance, best, options=[atsp_option("algorithm", "nn")], start_tour=best%tour)
    call check(best%length <= length, "an instance from its own tour")
  end subroutine

  subroutine watching()
    integer(int64) :: now, rate
    integer :: last

    log_text = ""
    call instance%generate("coin", 300, seed=1)
    call system_clock(now, rate)
    call atsp_solve(instance, best, options=[atsp_option("iterations", 2)], deadline=now + 3600 * rate, &
                    on_tour=keep_tour, log=keep_line)
    call check(best%stop_reason == "iterations", "a far deadline")
    call check_tour(last_tour, nint(reported(1)), "the last tour shown")
    last = size(best%phases)
    call check(index(log_text, trim(best%phases(last)%name)) > 0, "log")
    call check(nint(best%phases(last)%length, int64) == best%exact_length, "phases")
    call atsp_solve(instance, best, deadline=now - rate)
    call check(best%stop_reason == "time_limit", "a past deadline")
  end subroutine

  subroutine budgets()
    type(atsp_result) :: good, poor
    type(atsp_interrupt) :: flag

    call instance%generate("coin", 300, seed=1)
    call atsp_solve(instance, best, time_limit=0.02)
    call check(best%stop_reason == "time_limit", "time limit")
    call atsp_solve(instance, best, options=[atsp_option("work_limit", 0.001)])
    call check(best%stop_reason == "work_limit", "work limit")
    call atsp_solve(instance, best, time_limit=60, progress=stop_at_once)
    call check(best%length <= reported(1) .and. reported(2) < reported(1) .and. best%seconds < 60, "progress")

    call flag%create()
    call flag%set()
    call atsp_solve(instance, best, time_limit=60d0, interrupt=flag)
    call check(best%stop_reason == "interrupted", "interrupt")
    call flag%clear()
    call atsp_solve(instance, good, seed=7, interrupt=flag, options=[atsp_option("iterations", 3_int64)])
    call check(good%stop_reason == "iterations" .and. good%iterations == 3, "cleared interrupt")
    call flag%free()

    call check(nint(instance%tour_length(good%tour), int64) == good%exact_length, "tour length")
    call atsp_solve(instance, poor, options=[atsp_option("algorithm", "nn")])
    call check(poor%length > good%length, "algorithm")
    call atsp_solve(instance, best, options=[atsp_option("algorithm", "nn")], start_tour=good%tour)
    call check(best%length <= good%length, "start tour")
    call atsp_solve(instance, best, options=[atsp_option("algorithm", "nn")], start_tours=reshape([poor%tour, good%tour], [300, 2]))
    call check(best%length <= good%length, "start tours")
  end subroutine

  subroutine calendars()
    type(atsp_instance) :: copy
    integer :: job

    call instance%from_callback(6, road_cost)
    call instance%set_path(first=1)
    call instance%set_speed(2)
    do job = 2, 6
      call instance%set_service_time(job, 10)
    end do
    call instance%add_break(10, 12.0)
    call instance%add_break(30, 40, may_split_service=.false.)
    call instance%add_window(4, 70, 80)
    call instance%add_window(4, latest=50)
    call instance%set_due(6, 100, weight=3)
    call copy%copy_from(instance)
    call instance%add_precedences([5, 6], [2])
    call atsp_evaluate(instance, [1, 2, 3, 4, 5, 6], best)
    call check(size(best%violations) == 1, "one violation")
    call check(best%violations(1)%city == 2 .and. index(best%violations(1)%message, "city 6 must come before city 2") > 0, &
               "a broken precedence")
    call check(all(instance%ends() == [1, 0]), "ends")
    call instance%free()

    call atsp_evaluate(copy, best%tour, best, options=[atsp_option("objective", "penalty")])
    call copy%free()
    call check(all(nint(best%start_times) == [0, 5, 40, 70, 85, 100]), "start times among breaks")
    call check(all(nint(best%end_times) == [0, 17, 50, 80, 95, 110]), "end times")
    call check(all(nint([best%lateness(6), best%length, best%parts%lateness, best%parts%arcs]) == [10, 30, 30, 50]), "parts")
    call check(size(best%violations) == 0 .and. size(best%routes) == 1, "the copy has its own rules")
  end subroutine

  subroutine fleets()
    type(atsp_vehicle) :: van, lorry
    type(atsp_instance) :: own
    type(atsp_route), allocatable :: routes(:)
    integer, parameter :: next = atsp_next_route
    real(real64), parameter :: places(1, 6) = reshape([0, 1, 2, 3, 4, 5], [1, 6])

    call instance%from_points(10 * places)
    call van%create(first=1, last=1)
    call van%set_capacity([10])
    call van%set_max_length(80)
    call van%set_fixed_cost(100)
    call instance%add_vehicles(van, 2)
    call lorry%create()
    call own%from_points(20 * places)
    call lorry%set_costs(own)
    call own%from_points(30 * places)
    call lorry%set_travel_times(own)
    call lorry%set_service_times([0.0, 1.0, 2.0, 3.0, 4.0, 5.0])
    call lorry%set_shift(100, 150)
    call lorry%add_break(110, 115)
    call lorry%set_allowed([5, 6])
    call lorry%set_must_be_used()
    call instance%add_vehicles(lorry)
    call own%free()
    call lorry%free()
    call instance%set_demand(2, [6])
    call instance%set_demand(3, [6d0])
    call instance%set_supply(4, [7_int64])
    call instance%add_pair(5, 6, [50])
    call instance%add_pair(5, 6)
    call check(instance%vehicle_count() == 3, "vehicle count")
    call instance%set_supply(4, [1, 2], stat, errmsg)
    call check_error(atsp_invalid_argument, "supply of city 4 has 2 dimensions")
    call van%create(first=0, stat=stat, errmsg=errmsg)
    call check_error(atsp_invalid_argument, "city 0")

    routes = atsp_split([2, next, 3, 4, next, 5, 6])
    call atsp_evaluate(instance, atsp_join(routes), best)
    call check(best%exact_length == 300 .and. nint(best%parts%fixed) == 200 .and. size(best%violations) == 0, "a fleet's plan")
    associate (last => best%routes(3))
      call check(all(last%cities == [5, 6]) .and. all(nint(last%start_times) == [100, 139]), "a route's cities")
      call check(all(nint([last%length, last%start_time, last%end_time, last%peak_load]) == [20, 100, 144, 50]), "a route")
    end associate
    call atsp_evaluate(instance, [next, 2, 3, 4, next, 5, 6], best)
    call check(nint(best%violations(1)%amount) == 2 .and. index(best%violations(1)%message, "vehicle 2") > 0, "overload")
    call check(size(best%routes(1)%cities) == 0 .and. .not. allocated(best%routes(1)%start_time), "an unused vehicle")
    call check(all(atsp_join(best%routes) == best%tour), "joined routes")

    call atsp_solve(instance, best, start_tour=[3, next, 2, 4, next, 5, 6], partial_tour=[next, 4])
    call check(nint(instance%tour_length(best%tour)) == 300, "a fleet's best plan")
  end subroutine

  subroutine questions()
    character(40) :: path
    integer(int64) :: now
    integer :: unit

    call system_clock(now)
    write (path, '("api-", i0, ".csv")') now
    open (newunit=unit, file=path)
    write (unit, '(a)') ",a,b,c", "a,0,1,9", "b,9,0,2", "c,3,9,0"
    flush (unit)
    call instance%read_file(path, settings=[atsp_option("transpose", .true.), atsp_option("no_arc", 9)])
    call check(nint(instance%cost(3, 2)) == 2 .and. instance%cost(3, 1) > huge(1d0), "the reader's settings")
    call instance%read_file(path)
    call check(instance%note(1) == "", "no notes")
    close (unit, status="delete")
    call instance%write_file(trim(path)//".json")
    call instance%read_file(trim(path)//".json")
    open (newunit=unit, file=trim(path)//".json")
    close (unit, status="delete")
    call check(instance%size() == 3, "size")
    call check(nint(instance%cost(2, 3)) == 2, "cost")
    call check(instance%city_name(2) == "b", "city name")
    call check(instance%metric("asymmetry") > 0, "metric")
    call check(nint(atsp_bound(instance, "hk")) == 6, "bound")

    call check(atsp_algorithm_name(1) == "auto", "first algorithm")
    call check(atsp_algorithm_name(1000) == "", "past the last algorithm")
    call check(atsp_generator_name(1) /= "", "generators")
    call check(atsp_option_name(1)//" "//atsp_option_type(1)//" "//atsp_option_default(1) == "algorithm string auto", "options")
    call check(atsp_option_help(1) /= "", "help")
    call check(index(atsp_version(), ".") > 0, "version")
    call check(atsp_status_name(atsp_no_tour_found)//atsp_status_name(atsp_internal_error) == "no_tour_foundinternal_error", &
               "statuses")
  end subroutine

  subroutine errors()
    real(real64) :: broken(4, 4)

    broken = costs
    broken(2, 3) = ieee_value(0d0, ieee_quiet_nan)
    call atsp_solve(broken, best, stat=stat, errmsg=errmsg)
    call check_error(atsp_invalid_argument, "row 2, column 3")
    call atsp_solve(costs(:, :3), best, stat=stat, errmsg=errmsg)
    call check_error(atsp_invalid_argument, "4 by 3")
    call atsp_solve(costs, best, options=[atsp_option("time_limt", 1)], stat=stat, errmsg=errmsg)
    call check_error(atsp_invalid_argument, "time_limit")
    call atsp_solve(costs, best, time_limit=.true., stat=stat, errmsg=errmsg)
    call check_error(atsp_invalid_argument, "time_limit")
    call instance%read_file("no-such-file", stat, errmsg)
    call check_error(atsp_io_error, "no-such-file")
    call instance%from_arcs(4, [1], [2, 3], [1d0], stat=stat, errmsg=errmsg)
    call check_error(atsp_invalid_argument, "differ in size")
    call instance%from_arcs(12, [9, 9], [10, 10], [1d0, 2d0], stat=stat, errmsg=errmsg)
    call check_error(atsp_invalid_argument, "from city 9 to city 10 is listed twice")
    call instance%from_arcs(4, [1], [5], [1d0], stat=stat, errmsg=errmsg)
    call check_error(atsp_invalid_argument, "city 5")
    call instance%from_matrix(costs)
    call instance%set_path(first=0, stat=stat, errmsg=errmsg)
    call check_error(atsp_invalid_argument, "city 0")
    call instance%require_arc(0, 1, stat, errmsg)
    call check_error(atsp_invalid_argument, "city 0")
    call instance%require_arc(1, 5, stat, errmsg)
    call check_error(atsp_invalid_argument, "city 5")
  end subroutine

end program
