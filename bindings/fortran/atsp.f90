!> libatsp for Fortran 2008. Cities count from 1, and costs(i, j) is the cost from i to j.
!>
!> A procedure that can fail takes the optional `stat` and `errmsg`, as `allocate` does. Without
!> `stat`, a failure prints its message and ends the program.
module atsp
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit, int32, int64, real32, real64
  use, intrinsic :: ieee_arithmetic, only: ieee_positive_inf, ieee_quiet_nan, ieee_value
  implicit none
  private

  public :: atsp_solve, atsp_bound, atsp_option, atsp_cost_function, atsp_progress_function, atsp_tour_function, atsp_log_subroutine
  public :: atsp_evaluate, atsp_join, atsp_split
  public :: atsp_version, atsp_status_name, atsp_algorithm_name, atsp_generator_name
  public :: atsp_option_name, atsp_option_type, atsp_option_default, atsp_option_help

  !> The values of `stat`.
  integer, parameter, public :: atsp_ok = 0, atsp_invalid_argument = 1, atsp_infeasible = 2, atsp_no_tour_found = 3, &
                                atsp_io_error = 4, atsp_parse_error = 5, atsp_out_of_memory = 6, atsp_internal_error = 7

  !> With vehicles, this stands between two routes in a list of cities.
  integer, parameter, public :: atsp_next_route = -1

  integer(c_int32_t), parameter :: column_major = 1, borrow = 2, any_thread = 4, any_city = -1

  abstract interface
    !> Infinity means that there is no such arc. A NaN fails the call that asked.
    real(real64) function atsp_cost_function(from, to)
      import :: real64
      integer, intent(in) :: from, to
    end function

    !> Runs on the calling thread. Returns .true. to stop the solve.
    logical function atsp_progress_function(length, lower_bound, seconds)
      import :: real64
      real(real64), intent(in) :: length, lower_bound, seconds
    end function

    !> Told each better tour, on the calling thread. Returns .true. to stop the solve.
    logical function atsp_tour_function(tour, length)
      import :: real64
      integer, intent(in) :: tour(:)
      real(real64), intent(in) :: length
    end function

    subroutine atsp_log_subroutine(line)
      character(*), intent(in) :: line
    end subroutine
  end interface

  !> What the library's `user` pointer leads to.
  type :: callbacks
    procedure(atsp_cost_function), pointer, nopass :: cost => null()
    procedure(atsp_progress_function), pointer, nopass :: progress => null()
    procedure(atsp_tour_function), pointer, nopass :: on_tour => null()
    procedure(atsp_log_subroutine), pointer, nopass :: log => null()
    !> Copies of an instance share its cost function.
    integer :: owners = 1
  end type

  !> Costs and constraints. It is a handle: assignment copies no costs, and `free` releases them.
  type, public :: atsp_instance
    private
    type(c_ptr) :: handle = c_null_ptr
    type(callbacks), pointer :: callback => null()
  contains
    generic :: from_matrix => from_int32, from_int64, from_real32, from_real64
    !> No copy where the layout allows. The matrix must outlive the instance, unchanged.
    generic :: borrow_matrix => borrow_int32, borrow_int64, borrow_real64
    procedure, private :: from_int32, from_int64, from_real32, from_real64, borrow_int32, borrow_int64, borrow_real64
    procedure :: from_arcs, from_callback, from_points, from_strokes, read_file, write_file, generate, copy_from
    procedure :: set_path, require_arc, forbid_arc, set_candidates, set_names
    procedure :: set_depot, add_precedence, set_window, set_service_time, set_travel_times, add_group, set_skip_cost
    procedure :: add_precedences, add_window, set_due, add_break, set_speed
    procedure :: add_vehicles, set_demand, set_supply, add_pair, vehicle_count, ends => instance_ends
    procedure :: size => instance_size, cost => arc_cost, tour_length, exact_tour_length, metric, city_name, note
    procedure :: free => free_instance
  end type

  !> A vehicle or a machine, to be added to instances. A handle, too: `create` it and `free` it.
  type, public :: atsp_vehicle
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create => create_vehicle, free => free_vehicle
    procedure :: set_capacity, set_shift, set_max_length, set_fixed_cost, set_must_be_used, set_allowed, set_costs
    procedure :: set_travel_times => set_vehicle_travel_times, set_service_times, add_break => add_vehicle_break
  end type

  !> A flag that another thread sets to stop a solve. A handle, too: `create` it and `free` it.
  type, public :: atsp_interrupt
    private
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure :: create => create_interrupt, set => set_interrupt, clear => clear_interrupt, free => free_interrupt
  end type

  integer, parameter :: is_integer = 1, is_real = 2, is_text = 3

  !> A name with an integer, real, logical or character value: atsp_option("stall", 100).
  type :: atsp_option
    private
    character(64) :: name = "", text = ""
    integer :: holds = is_text
    integer(int64) :: whole = 0
    real(real64) :: number = 0
  end type

  interface atsp_option
    module procedure new_option
  end interface

  !> A stretch of a solve that was spent on one technique, with the length and the bound at its end.
  type, public :: atsp_phase
    character(32) :: name = ""
    real(real64) :: seconds = 0, length = 0, lower_bound = 0
  end type

  !> One vehicle's part of a result. With no vehicles, the tour is the only route.
  type, public :: atsp_route
    !> Without the vehicle's ends; none if it is not used.
    integer, allocatable :: cities(:)
    !> The sum of its costs, those from and to the vehicle's ends included.
    real(real64) :: length = 0
    !> Allocated if there are times and the vehicle is used.
    real(real64), allocatable :: start_time, end_time
    !> For each of its cities. Allocated if there are times.
    real(real64), allocatable :: start_times(:), end_times(:), lateness(:)
    !> The most on board, in each dimension.
    real(real64), allocatable :: peak_load(:)
  end type

  !> The objective's parts. `arcs` counts only to the objective "length". `time` is the makespan or the
  !> duration if that is the objective, and otherwise 0.
  type, public :: atsp_parts
    real(real64) :: arcs = 0, time = 0, lateness = 0, skips = 0, fixed = 0
  end type

  !> A rule that a plan breaks.
  type, public :: atsp_violation
    character(:), allocatable :: message
    !> 0 for a whole route.
    integer :: city = 0
    !> By how much a time, a load or a length is over its limit; 1 for any other rule.
    real(real64) :: amount = 0
  end type

  type, public :: atsp_result
    !> A round trip starts at its depot, a path at its first city. With vehicles, the joined routes.
    integer, allocatable :: tour(:)
    real(real64) :: length = 0, lower_bound = 0, gap = 0, seconds = 0
    !> The length with no rounding. Allocated if the costs are integers.
    integer(int64), allocatable :: exact_length
    integer(int64) :: iterations = 0
    logical :: optimal = .false.
    character(32) :: stop_reason = ""
    !> When service starts at each stop of the tour. Allocated if there are times.
    real(real64), allocatable :: start_times(:)
    !> The cities left out at their skip costs.
    integer, allocatable :: skipped(:)
    type(atsp_phase), allocatable :: phases(:)
    !> When each service ends, and by how much that is after its due date. Allocated if there are times.
    real(real64), allocatable :: end_times(:), lateness(:)
    type(atsp_route), allocatable :: routes(:)
    type(atsp_parts) :: parts
    !> Only atsp_evaluate finds any.
    type(atsp_violation), allocatable :: violations(:)
  end type

  !> call atsp_solve(costs, best, ...), where `costs` is a matrix or an instance.
  interface atsp_solve
    module procedure solve_instance, solve_int32, solve_int64, solve_real32, solve_real64
  end interface

  include "atsp_c.inc"

  interface
    pure integer(c_size_t) function c_strlen(text) bind(c, name="strlen")
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  include "atsp_errors.inc"
  include "atsp_instance.inc"
  include "atsp_rules.inc"
  include "atsp_vehicles.inc"
  include "atsp_result.inc"

  recursive subroutine solve_instance(costs, best, time_limit, seed, options, start_tour, start_tours, &
                                      progress, interrupt, stat, errmsg, deadline, partial_tour, on_tour, log)
    type(atsp_instance), intent(in) :: costs
    include "atsp_solve.inc"
    type(callbacks), target :: kept
    type(c_ptr) :: settings, found
    integer(c_int32_t) :: status
    logical :: is_valid
    integer :: i

    is_valid = .true.
    if (present(start_tour)) is_valid = is_plan(start_tour, stat, errmsg)
    if (is_valid .and. present(start_tours)) is_valid = is_plan([start_tours], stat, errmsg)
    if (is_valid .and. present(partial_tour)) is_valid = is_plan(partial_tour, stat, errmsg)
    if (.not. is_valid) then
      call clear_result(best)
      return
    end if
    found = c_null_ptr
    status = make_options(options, interrupt, deadline, log, kept, settings)
    if (status == atsp_ok .and. present(time_limit)) status = apply(settings, new_option("time_limit", time_limit))
    if (status == atsp_ok .and. present(seed)) status = apply(settings, new_option("seed", seed))
    if (status == atsp_ok .and. present(start_tour)) status = add_start_tour(settings, start_tour)
    if (present(start_tours)) then
      do i = 1, size(start_tours, 2)
        if (status == atsp_ok) status = add_start_tour(settings, start_tours(:, i))
      end do
    end if
    if (status == atsp_ok .and. present(progress)) then
      kept%progress => progress
      status = c_options_set_progress(settings, c_funloc(call_progress), c_loc(kept))
    end if
    if (status == atsp_ok .and. present(on_tour)) then
      kept%on_tour => on_tour
      status = c_options_set_tour_callback(settings, c_funloc(call_on_tour), c_loc(kept))
    end if
    if (status == atsp_ok .and. present(partial_tour)) then
      status = c_options_add_partial_tour(settings, from_zero(partial_tour), size(partial_tour, kind=c_size_t))
    end if
    if (status == atsp_ok) status = c_solve(costs%handle, settings, found)
    call clear_result(best)
    if (status == atsp_ok) status = read_result(found, best)
    call report(status, stat, errmsg)
    call c_result_free(found)
    call c_options_free(settings)
  end subroutine

  recursive subroutine solve_int32(costs, best, time_limit, seed, options, start_tour, start_tours, &
                                   progress, interrupt, stat, errmsg, deadline, partial_tour, on_tour, log)
    integer(int32), intent(in), contiguous, target :: costs(:, :)
    include "atsp_solve.inc"
    type(atsp_instance) :: instance

    call instance%borrow_matrix(costs, stat, errmsg)
    include "atsp_solve_matrix.inc"
  end subroutine

  recursive subroutine solve_int64(costs, best, time_limit, seed, options, start_tour, start_tours, &
                                   progress, interrupt, stat, errmsg, deadline, partial_tour, on_tour, log)
    integer(int64), intent(in), contiguous, target :: costs(:, :)
    include "atsp_solve.inc"
    type(atsp_instance) :: instance

    call instance%borrow_matrix(costs, stat, errmsg)
    include "atsp_solve_matrix.inc"
  end subroutine

  recursive subroutine solve_real64(costs, best, time_limit, seed, options, start_tour, start_tours, &
                                   progress, interrupt, stat, errmsg, deadline, partial_tour, on_tour, log)
    real(real64), intent(in), contiguous, target :: costs(:, :)
    include "atsp_solve.inc"
    type(atsp_instance) :: instance

    call instance%borrow_matrix(costs, stat, errmsg)
    include "atsp_solve_matrix.inc"
  end subroutine

  recursive subroutine solve_real32(costs, best, time_limit, seed, options, start_tour, start_tours, &
                                   progress, interrupt, stat, errmsg, deadline, partial_tour, on_tour, log)
    real(real32), intent(in) :: costs(:, :)
    include "atsp_solve.inc"
    type(atsp_instance) :: instance

    call instance%from_matrix(costs, stat, errmsg)
    include "atsp_solve_matrix.inc"
  end subroutine

  !> What a plan of yours is worth in the objective of `options`, whether or not it keeps the rules.
  recursive subroutine atsp_evaluate(instance, tour, plan, options, stat, errmsg)
    type(atsp_instance), intent(in) :: instance
    integer, intent(in) :: tour(:)
    ! Not intent(out), which would free plan%tour before it could be read as `tour`.
    type(atsp_result), intent(inout) :: plan
    type(atsp_option), intent(in), optional :: options(:)
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    type(callbacks), target :: kept
    type(c_ptr) :: settings, found
    integer(c_int32_t) :: status

    if (.not. is_plan(tour, stat, errmsg)) then
      call clear_result(plan)
      return
    end if
    found = c_null_ptr
    status = make_options(options, kept=kept, settings=settings)
    if (status == atsp_ok) status = c_evaluate(instance%handle, settings, from_zero(tour), size(tour, kind=c_size_t), found)
    call clear_result(plan)
    if (status == atsp_ok) status = read_result(found, plan)
    call report(status, stat, errmsg)
    call c_result_free(found)
    call c_options_free(settings)
  end subroutine

  !> A lower bound on every tour's length. `kind` is "ap" (assignment) or "hk" (Held-Karp).
  recursive real(real64) function atsp_bound(instance, kind, options, interrupt, stat, errmsg, deadline, log) result(bound)
    type(atsp_instance), intent(in) :: instance
    character(*), intent(in) :: kind
    type(atsp_option), intent(in), optional :: options(:)
    type(atsp_interrupt), intent(in), optional :: interrupt
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg
    integer(int64), intent(in), optional :: deadline
    procedure(atsp_log_subroutine), optional :: log
    type(callbacks), target :: kept
    type(c_ptr) :: settings
    integer(c_int32_t) :: status

    bound = -huge(bound)
    status = make_options(options, interrupt, deadline, log, kept, settings)
    if (status == atsp_ok) status = c_bound(instance%handle, trim(kind)//c_null_char, settings, bound)
    call report(status, stat, errmsg)
    call c_options_free(settings)
  end function

  ! Options

  pure type(atsp_option) function new_option(name, value) result(option)
    character(*), intent(in) :: name
    class(*), intent(in) :: value

    option%name = name
    select type (value)
    type is (integer(int32)); option%holds = is_integer; option%whole = value
    type is (integer(int64)); option%holds = is_integer; option%whole = value
    type is (real(real32)); option%holds = is_real; option%number = real(value, real64)
    type is (real(real64)); option%holds = is_real; option%number = value
    type is (character(*)); option%text = value
    type is (logical); option%text = merge("true ", "false", value)
    class default; option%text = "a value of another type"
    end select
  end function

  integer(c_int32_t) function apply(settings, option) result(status)
    type(c_ptr), intent(in) :: settings
    type(atsp_option), intent(in) :: option

    select case (option%holds)
    case (is_integer); status = c_options_set_int(settings, trim(option%name)//c_null_char, option%whole)
    case (is_real); status = c_options_set_double(settings, trim(option%name)//c_null_char, option%number)
    case default; status = c_options_set_string(settings, trim(option%name)//c_null_char, trim(option%text)//c_null_char)
    end select
  end function

  !> The options that a solve and a bound share. They point to `kept`.
  integer(c_int32_t) function make_options(options, interrupt, deadline, log, kept, settings) result(status)
    type(atsp_option), intent(in), optional :: options(:)
    type(atsp_interrupt), intent(in), optional :: interrupt
    integer(int64), intent(in), optional :: deadline
    procedure(atsp_log_subroutine), optional :: log
    type(callbacks), intent(inout), target :: kept
    type(c_ptr), intent(out) :: settings
    integer(int64) :: now, rate
    integer :: i

    status = c_options_new(settings)
    if (status == atsp_ok .and. present(interrupt)) status = c_options_set_interrupt(settings, interrupt%handle)
    if (status == atsp_ok .and. present(deadline)) then
      call system_clock(now, rate)
      status = c_options_set_deadline_in(settings, real(max(deadline, now) - now, c_double) / real(rate, c_double))
    end if
    if (status == atsp_ok .and. present(log)) then
      kept%log => log
      status = c_options_set_log(settings, c_funloc(call_log), c_loc(kept))
    end if
    if (.not. present(options)) return
    do i = 1, size(options)
      if (status == atsp_ok) status = apply(settings, options(i))
    end do
  end function

  integer(c_int32_t) function add_start_tour(settings, tour) result(status)
    type(c_ptr), intent(in) :: settings
    integer, intent(in) :: tour(:)

    status = c_options_add_start_tour(settings, from_zero(tour), size(tour, kind=c_size_t))
  end function

  recursive integer(c_int32_t) function call_progress(user, length, lower_bound, seconds) bind(c, name="")
    type(c_ptr), value :: user
    real(c_double), value :: length, lower_bound, seconds
    type(callbacks), pointer :: kept

    call c_f_pointer(user, kept)
    call_progress = merge(1, 0, kept%progress(length, lower_bound, seconds))
  end function

  recursive integer(c_int32_t) function call_on_tour(user, cities, count, length) bind(c, name="")
    type(c_ptr), value :: user
    integer(c_size_t), value :: count
    integer(c_int32_t), intent(in) :: cities(count)
    real(c_double), value :: length
    type(callbacks), pointer :: kept
    integer, allocatable :: tour(:)

    call c_f_pointer(user, kept)
    allocate (tour(count))
    tour(:) = cities + 1
    call_on_tour = merge(1, 0, kept%on_tour(tour, length))
  end function

  recursive subroutine call_log(user, text) bind(c, name="")
    type(c_ptr), value :: user, text
    type(callbacks), pointer :: kept
    character(:), allocatable :: line

    call c_f_pointer(user, kept)
    call copy_string(text, line)
    call kept%log(line)
  end subroutine

  ! Interrupts

  subroutine create_interrupt(self, stat, errmsg)
    class(atsp_interrupt), intent(inout) :: self
    integer, intent(out), optional :: stat
    character(*), intent(inout), optional :: errmsg

    call self%free()
    call report(c_interrupt_new(self%handle), stat, errmsg)
  end subroutine

  subroutine set_interrupt(self)
    class(atsp_interrupt), intent(in) :: self

    call c_interrupt_set(self%handle)
  end subroutine

  subroutine clear_interrupt(self)
    class(atsp_interrupt), intent(in) :: self

    call c_interrupt_clear(self%handle)
  end subroutine

  subroutine free_interrupt(self)
    class(atsp_interrupt), intent(inout) :: self

    call c_interrupt_free(self%handle)
    self%handle = c_null_ptr
  end subroutine

  ! Names. The lists count from 1, and give "" past their end.

  function atsp_version() result(text)
    character(:), allocatable :: text

    call copy_string(c_version(), text)
  end function

  function atsp_status_name(status) result(text)
    integer, intent(in) :: status
    character(:), allocatable :: text

    call copy_string(c_status_name(int(status, c_int32_t)), text)
  end function

  function atsp_algorithm_name(index) result(text)
    integer, intent(in) :: index
    character(:), allocatable :: text

    call copy_string(c_algorithm_name(int(index - 1, c_size_t)), text)
  end function

  function atsp_generator_name(index) result(text)
    integer, intent(in) :: index
    character(:), allocatable :: text

    call copy_string(c_generator_name(int(index - 1, c_size_t)), text)
  end function

  function atsp_option_name(index) result(text)
    integer, intent(in) :: index
    character(:), allocatable :: text

    call copy_string(c_option_name(int(index - 1, c_size_t)), text)
  end function

  function atsp_option_type(index) result(text)
    integer, intent(in) :: index
    character(:), allocatable :: text

    call copy_string(c_option_type(int(index - 1, c_size_t)), text)
  end function

  function atsp_option_default(index) result(text)
    integer, intent(in) :: index
    character(:), allocatable :: text

    call copy_string(c_option_default(int(index - 1, c_size_t)), text)
  end function

  function atsp_option_help(index) result(text)
    integer, intent(in) :: index
    character(:), allocatable :: text

    call copy_string(c_option_help(int(index - 1, c_size_t)), text)
  end function

end module
