/* A cost function in C, since one in Python would take most of a solve's time. */
#include <math.h>
#include <stdint.h>

/* `points` holds x and y for one city after another. */
double distance(void *points, int32_t from, int32_t to) {
    const double *tail = (const double *)points + 2 * from;
    const double *head = (const double *)points + 2 * to;
    double across = head[0] - tail[0], up = head[1] - tail[1];
    return sqrt(across * across + up * up);
}
