! The arguments that every form of atsp_solve takes after the costs.
type(atsp_result), intent(out) :: best
class(*), intent(in), optional :: time_limit  ! seconds, of any real or integer kind
integer, intent(in), optional :: seed
type(atsp_option), intent(in), optional :: options(:)
integer, intent(in), optional :: start_tour(:), start_tours(:, :)  ! one tour in each column
procedure(atsp_progress_function), optional :: progress
type(atsp_interrupt), intent(in), optional :: interrupt
integer, intent(out), optional :: stat
character(*), intent(inout), optional :: errmsg
