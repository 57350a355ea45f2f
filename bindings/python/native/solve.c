/* Options, interrupts, solves, bounds and evaluations. */
#include "native.h"

static const char CAPSULE[] = "atsp_interrupt";

static void free_capsule(PyObject *capsule) { atsp_interrupt_free(PyCapsule_GetPointer(capsule, CAPSULE)); }

FUNCTION(new_interrupt) {
    atsp_interrupt *interrupt;
    PARSE("");
    if (!check(atsp_interrupt_new(&interrupt))) return NULL;
    PyObject *capsule = PyCapsule_New(interrupt, CAPSULE, free_capsule);
    if (!capsule) atsp_interrupt_free(interrupt);
    return capsule;
}

FUNCTION(set_interrupt) {
    PyObject *capsule;
    int is_set;
    PARSE("Op", &capsule, &is_set);
    atsp_interrupt *interrupt = PyCapsule_GetPointer(capsule, CAPSULE);
    if (!interrupt) return NULL;
    (is_set ? atsp_interrupt_set : atsp_interrupt_clear)(interrupt);
    return Py_NewRef(Py_None);
}

static bool set_named(atsp_options *options, const char *name, PyObject *value) {
    if (PyFloat_Check(value)) return check(atsp_options_set_double(options, name, PyFloat_AsDouble(value)));
    if (PyLong_Check(value)) {
        int overflows;
        long long whole = PyLong_AsLongLongAndOverflow(value, &overflows);
        if (!overflows) return check(atsp_options_set_int(options, name, whole));
    }
    PyObject *written = PyObject_Str(value);
    const char *text = written ? PyUnicode_AsUTF8AndSize(written, NULL) : NULL;
    bool has_worked = text && check(atsp_options_set_string(options, name, text));
    Py_XDECREF(written);
    return has_worked;
}

static bool add_tours(atsp_options *options, PyObject *tours,
                      atsp_status (*add)(atsp_options *, const int32_t *, size_t)) {
    Numbers tour;
    for (Py_ssize_t i = 0; i < PyList_Size(tours); i++)
        if (!to_numbers(PyList_GetItem(tours, i), &tour) || !check(add(options, tour.items, COUNT(tour, int32_t))))
            return false;
    return !PyErr_Occurred();
}

static bool set_option(atsp_options *options, const char *name, PyObject *value) {
    if (!strcmp(name, "start_tours")) return add_tours(options, value, atsp_options_add_start_tour);
    if (!strcmp(name, "partial_tour")) return add_tours(options, value, atsp_options_add_partial_tour);
    if (!strcmp(name, "progress")) return check(atsp_options_set_progress(options, call_progress, value));
    if (!strcmp(name, "on_tour")) return check(atsp_options_set_tour_callback(options, call_tour, value));
    if (!strcmp(name, "log")) return check(atsp_options_set_log(options, call_log, value));
    if (!strcmp(name, "deadline")) return check(atsp_options_set_deadline_in(options, PyFloat_AsDouble(value)));
    if (strcmp(name, "interrupt")) return set_named(options, name, value);
    atsp_interrupt *interrupt = PyCapsule_GetPointer(value, CAPSULE);
    return interrupt && check(atsp_options_set_interrupt(options, interrupt));
}

/* NULL on failure. The options borrow the functions in `chosen`. */
static atsp_options *make_options(PyObject *chosen, bool polls) {
    atsp_options *options;
    PyObject *key, *value;
    bool has_worked = check(atsp_options_new(&options)) && (!polls || check(atsp_options_set_poll(options, call_poll, NULL)));
    for (Py_ssize_t at = 0; has_worked && PyDict_Next(chosen, &at, &key, &value);) {
        const char *name = PyUnicode_AsUTF8AndSize(key, NULL);
        has_worked = name && set_option(options, name, value);
    }
    if (has_worked) return options;
    atsp_options_free(options);
    return NULL;
}

/* Appends the result's fields to `found`, even if it then raises what a callback has raised. */
FUNCTION(solve) {
    atsp_instance *instance;
    atsp_options *options;
    atsp_result *result;
    PyObject *chosen, *found;
    int polls;
    PARSE("O&O!pO!", to_instance, &instance, &PyDict_Type, &chosen, &polls, &PyList_Type, &found);
    if (!(options = make_options(chosen, polls))) return NULL;
    Call call;
    begin_call(&call);
    release_gil(&call);
    atsp_status status = atsp_solve(instance, options, &result);
    take_gil(&call);
    bool is_read = !result || append(found, fields_of(result, instance));
    atsp_result_free(result);
    atsp_options_free(options);
    return end_call(&call, status) && is_read ? Py_NewRef(Py_None) : NULL;
}

FUNCTION(bound) {
    atsp_instance *instance;
    atsp_options *options;
    PyObject *chosen;
    const char *kind;
    int polls;
    double value;
    PARSE("O&O!ps", to_instance, &instance, &PyDict_Type, &chosen, &polls, &kind);
    if (!(options = make_options(chosen, polls))) return NULL;
    Call call;
    begin_call(&call);
    release_gil(&call);
    atsp_status status = atsp_bound(instance, kind, options, &value);
    atsp_options_free(options);
    return end_call(&call, status) ? PyFloat_FromDouble(value) : NULL;
}

FUNCTION(evaluate) {
    atsp_instance *instance;
    atsp_options *options;
    atsp_result *result;
    PyObject *chosen;
    Numbers plan;
    PARSE("O&O!O&", to_instance, &instance, &PyDict_Type, &chosen, to_numbers, &plan);
    if (!(options = make_options(chosen, false))) return NULL;
    Call call;
    begin_call(&call);
    bool has_worked = end_call(&call, atsp_evaluate(instance, options, plan.items, COUNT(plan, int32_t), &result));
    PyObject *fields = has_worked ? fields_of(result, instance) : NULL;
    atsp_result_free(result);
    atsp_options_free(options);
    return fields;
}

PyMethodDef solve_methods[] = {
    METHOD(new_interrupt), METHOD(set_interrupt), METHOD(solve), METHOD(bound), METHOD(evaluate), {0},
};
