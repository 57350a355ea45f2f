/* A child that is forked after a solve on several threads can solve on several threads. */
#include "check.h"
#include <sys/wait.h>

int main(void) {
    atsp_instance *instance = town(THREADED_SIZE, 2);
    uint64_t expected = short_run_tour(instance, "eax", 3);
    pid_t child = fork();
    CHECK(child >= 0);
    alarm(600); /* a lock inherited from a lost thread would hang for good */
    CHECK(short_run_tour(instance, "eax", 3) == expected);
    int status;
    if (child > 0) CHECK(waitpid(child, &status, 0) == child && status == 0);
    atsp_instance_free(instance);
}
