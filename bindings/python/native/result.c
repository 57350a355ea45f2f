/* A result, as the lists and tuples that atsp._result takes. */
#include "native.h"

static PyObject *cities_of(const atsp_result *result, size_t count,
                           atsp_status (*copy)(const atsp_result *, int32_t *, size_t)) {
    if (count == 0) return PyList_New(0);
    int32_t *cities = PyMem_Malloc(count * sizeof *cities);
    PyObject *list = !cities ? PyErr_NoMemory() : check(copy(result, cities, count)) ? city_list(cities, count) : NULL;
    PyMem_Free(cities);
    return list;
}

static PyObject *float_list(const double *numbers, size_t count) {
    PyObject *list = PyList_New(0);
    for (size_t i = 0; list && i < count; i++)
        if (!append(list, PyFloat_FromDouble(numbers[i]))) Py_CLEAR(list);
    return list;
}

static PyObject *times_of(const atsp_result *result, atsp_status (*copy)(const atsp_result *, double *, size_t)) {
    if (!atsp_result_has_start_times(result)) return Py_NewRef(Py_None);
    size_t count = atsp_result_size(result);
    double *times = PyMem_Malloc(count * sizeof *times);
    PyObject *list = !times ? PyErr_NoMemory() : check(copy(result, times, count)) ? float_list(times, count) : NULL;
    PyMem_Free(times);
    return list;
}

static PyObject *phases_of(const atsp_result *result) {
    PyObject *list = PyList_New(0);
    const char *name;
    double seconds, length, bound;
    for (size_t i = 0; list && (name = atsp_result_phase(result, i, &seconds, &length, &bound)); i++)
        if (!append(list, Py_BuildValue("sddd", name, seconds, length, bound))) Py_CLEAR(list);
    return list;
}

static PyObject *load_of(const atsp_result *result, size_t route) {
    size_t count = atsp_result_load_dimensions(result);
    double *load = PyMem_Malloc(count * sizeof *load);
    if (!load) return PyErr_NoMemory();
    PyObject *list = check(atsp_result_peak_load(result, route, load, count)) ? float_list(load, count) : NULL;
    PyMem_Free(load);
    return list;
}

static PyObject *route_of(const atsp_result *result, size_t route) {
    size_t offset, count;
    double length, start, end;
    if (!check(atsp_result_route(result, route, &offset, &count, &length, &start, &end))) return NULL;
    return Py_BuildValue("nndddN", (Py_ssize_t)offset, (Py_ssize_t)count, length, start, end, load_of(result, route));
}

static PyObject *routes_of(const atsp_result *result) {
    PyObject *list = PyList_New(0);
    for (size_t i = 0; list && i < atsp_result_route_count(result); i++)
        if (!append(list, route_of(result, i))) Py_CLEAR(list);
    return list;
}

static double part_of(const atsp_result *result, const char *name) {
    double part = NAN;
    atsp_result_part(result, name, &part);
    return part;
}

static PyObject *violations_of(const atsp_result *result) {
    PyObject *list = PyList_New(0);
    const char *words;
    int32_t city;
    double amount;
    for (size_t i = 0; list && (words = atsp_result_violation(result, i, &city, &amount)); i++)
        if (!append(list, Py_BuildValue("sid", words, city, amount))) Py_CLEAR(list);
    return list;
}

/* None where the tour and its length say all, which keeps a small plain call cheap. */
static PyObject *details_of(const atsp_result *result, const atsp_instance *instance) {
    double arcs = part_of(result, "arcs");
    bool is_plain = arcs == atsp_result_length(result) && !atsp_instance_vehicle_count(instance) &&
                    !atsp_result_has_start_times(result) && !atsp_result_skipped_count(result) &&
                    !atsp_result_load_dimensions(result) && !atsp_result_violation(result, 0, NULL, NULL);
    if (is_plain) return Py_NewRef(Py_None);
    return Py_BuildValue("N(ddddd)NNN", routes_of(result), arcs, part_of(result, "time"), part_of(result, "lateness"),
                         part_of(result, "skips"), part_of(result, "fixed"), violations_of(result),
                         times_of(result, atsp_result_end_times), times_of(result, atsp_result_lateness));
}

PyObject *fields_of(const atsp_result *result, const atsp_instance *instance) {
    int64_t exact;
    double length = atsp_result_length(result);
    bool is_exact = length == floor(length) && atsp_result_length_i64(result, &exact) == ATSP_OK;
    return Py_BuildValue(
        "NNddNsLdNNNN", cities_of(result, atsp_result_size(result), atsp_result_tour),
        is_exact ? PyLong_FromLongLong(exact) : PyFloat_FromDouble(length), atsp_result_lower_bound(result),
        atsp_result_gap(result), PyBool_FromLong(atsp_result_is_optimal(result)),
        atsp_stop_reason_name(atsp_result_stop_reason(result)), (long long)atsp_result_iterations(result),
        atsp_result_seconds(result), times_of(result, atsp_result_start_times),
        cities_of(result, atsp_result_skipped_count(result), atsp_result_skipped), phases_of(result),
        details_of(result, instance));
}
