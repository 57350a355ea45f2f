/* The library installs no signal handler, and the host's own handler can interrupt a solve. */
#include "check.h"
#include <signal.h>

static atsp_interrupt *interrupt;

static void on_signal(int number) {
    (void)number;
    atsp_interrupt_set(interrupt);
}

static int32_t raise_signal(void *user, double length, double lower_bound, double seconds) {
    (void)user, (void)length, (void)lower_bound, (void)seconds;
    raise(SIGUSR1);
    return 0;
}

static void read_handlers(sighandler_t handlers[NSIG]) {
    for (int number = 1; number < NSIG; number++) {
        struct sigaction action;
        handlers[number] = sigaction(number, NULL, &action) == 0 ? action.sa_handler : SIG_ERR;
    }
}

int main(void) {
    sighandler_t before[NSIG] = {0}, after[NSIG] = {0};
    read_handlers(before);
    for (int number = 1; number < NSIG; number++)
        CHECK(before[number] == SIG_DFL || before[number] == SIG_IGN || before[number] == SIG_ERR);

    atsp_instance *instance = town(THREADED_SIZE, 10);
    short_run_tour(instance, "eax", 2);
    read_handlers(after);
    CHECK(memcmp(before, after, sizeof before) == 0);

    atsp_options *options;
    atsp_result *result;
    OK(atsp_options_new(&options));
    OK(atsp_interrupt_new(&interrupt));
    OK(atsp_options_set_interrupt(options, interrupt));
    OK(atsp_options_set_progress(options, raise_signal, NULL));
    signal(SIGUSR1, on_signal);
    OK(atsp_solve(instance, options, &result));
    CHECK(atsp_result_stop_reason(result) == ATSP_STOP_INTERRUPTED);
    take_tour(instance, result);

    /* The options keep the interrupt alive, and it stays set. */
    OK(atsp_options_set_progress(options, NULL, NULL));
    atsp_interrupt_free(interrupt);
    OK(atsp_solve(instance, options, &result));
    CHECK(atsp_result_stop_reason(result) == ATSP_STOP_INTERRUPTED);
    take_tour(instance, result);
    atsp_options_free(options);
    atsp_instance_free(instance);
}
