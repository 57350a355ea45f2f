/* atsp._native: the C API for the package around it, which checks and converts what users pass.
   It keeps to the stable ABI of Python 3.10, so that one wheel serves all later versions. */
#ifndef Py_LIMITED_API
#define Py_LIMITED_API 0x030A0000
#endif
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <atsp.h>
#include <math.h>
#include <string.h>

/* From Python 3.12 these take no reference, whatever Py_LIMITED_API says, and older versions then
   abort (CPython gh-134989). Return Py_NewRef(Py_None) instead. */
#undef Py_RETURN_NONE
#undef Py_RETURN_TRUE
#undef Py_RETURN_FALSE

#define FUNCTION(name) static PyObject *name(PyObject *Py_UNUSED(module), PyObject *arguments)
#define PARSE(...) \
    if (!PyArg_ParseTuple(arguments, __VA_ARGS__)) return NULL
#define METHOD(name) {#name, name, METH_VARARGS, NULL}

extern PyMethodDef instance_methods[], rule_methods[], solve_methods[];

/* A call into the library, on this thread. A callback's exception waits here until it returns. */
typedef struct {
    /* NULL while the thread holds the GIL. */
    PyThreadState *released;
    PyObject *exception;
    /* After an exception, the cost function answers until this time, for the best tour's sake. */
    double answers_until;
} Call;

void begin_call(Call *call);
void release_gil(Call *call);
void take_gil(Call *call);
/* False, with an exception set, if the call or one of its callbacks has failed. */
bool end_call(Call *call, atsp_status status);
/* The same for a call that reaches no callback. */
bool check(atsp_status status);

/* Ends a function with `value` if `expression` works. That runs without the GIL if it `is_long`. */
#define RETURN_AFTER(is_long, expression, value) \
    Call call;                                   \
    begin_call(&call);                           \
    if (is_long) release_gil(&call);             \
    return end_call(&call, expression) ? (value) : NULL

/* `user` is a tuple of the cost function, and one that makes a float of an unusual answer. */
double call_cost(void *user, int32_t from, int32_t to);
/* Each takes a Python function as `user`, but for the poll. */
int32_t call_progress(void *user, double length, double lower_bound, double seconds);
int32_t call_tour(void *user, const int32_t *cities, size_t count, double length);
void call_log(void *user, const char *text);
int32_t call_poll(void *user);

/* Converters for "O&". Numbers come as the bytes of a NumPy array; None gives NULL. */
typedef struct { const void *items; size_t bytes; } Numbers;
int to_instance(PyObject *capsule, void *instance);
int to_numbers(PyObject *bytes, void *numbers);
#define COUNT(numbers, type) ((numbers).bytes / sizeof(type))

/* The fields of atsp.Result, in their order. */
PyObject *fields_of(const atsp_result *result, const atsp_instance *instance);
PyObject *city_list(const int32_t *cities, size_t count);
/* Appends `item`, whose reference it takes. False if that is NULL, or on failure. */
bool append(PyObject *list, PyObject *item);
