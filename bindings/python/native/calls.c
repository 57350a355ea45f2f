/* The GIL, callbacks and exceptions around a call into the library. All callbacks run on the
   thread that made the call. */
#include "native.h"
#include <time.h>

#ifndef _WIN32
#include <pthread.h>
#include <unistd.h>
#endif

/* The call that the library is working on. Python code may begin other calls, and with greenlets
   they need not end in order. So each callback sets this again before it returns to the library. */
#ifdef _MSC_VER
static __declspec(thread) Call *current;
#else
static _Thread_local Call *current;
#endif

static const double FIRST_INEXACT_INTEGER = 9007199254740992.0;

/* How long a cost function is still asked after Ctrl-C. A solve needs it to measure its tour. */
static const double GRACE_SECONDS = 0.5;

static double now(void) {
#ifdef _WIN32
    return (double)clock() / CLOCKS_PER_SEC;
#else
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
#endif
}

void begin_call(Call *call) {
    *call = (Call){0};
    current = call;
}

void release_gil(Call *call) {
    if (!call->released) call->released = PyEval_SaveThread();
}

/* When Python exits, it ends a daemon thread that wants the GIL by unwinding its stack, which the
   library's frames do not survive. So the thread waits for the exit, as it does from Python 3.14. */
#ifdef _WIN32
#define WAITING_AT_EXIT(statement) statement
#else
static void wait_for_exit(void *unused) {
    for ((void)unused;;) pause();
}
#define WAITING_AT_EXIT(statement)             \
    pthread_cleanup_push(wait_for_exit, NULL); \
    statement;                                 \
    pthread_cleanup_pop(0)
#endif

void take_gil(Call *call) {
    if (!call->released) return;
    WAITING_AT_EXIT(PyEval_RestoreThread(call->released));
    call->released = NULL;
}

static Call *enter_callback(void) {
    take_gil(current);
    return current;
}

/* `function(*arguments)`. It takes the reference of `arguments`, which may be NULL. */
static PyObject *call_python(PyObject *function, PyObject *arguments) {
    if (!arguments) return NULL;
    PyObject *volatile answer;
    WAITING_AT_EXIT(answer = PyObject_CallObject(function, arguments));
    Py_DECREF(arguments);
    return answer;
}

/* Moves the exception that is set into the call, unless that has one. */
static void keep_exception(Call *call) {
    PyObject *type, *exception, *traceback;
    bool is_first = !call->exception;
    PyErr_Fetch(&type, &exception, &traceback);
    PyErr_NormalizeException(&type, &exception, &traceback);
    if (traceback) PyException_SetTraceback(exception, traceback);
    bool has_grace = is_first && PyErr_GivenExceptionMatches(type, PyExc_KeyboardInterrupt);
    call->answers_until = has_grace ? now() + GRACE_SECONDS : 0;
    if (is_first) call->exception = Py_NewRef(exception);
    Py_XDECREF(type);
    Py_XDECREF(exception);
    Py_XDECREF(traceback);
}

bool check(atsp_status status) {
    if (status == ATSP_OK) return true;
    const char *text = atsp_last_error();
    PyObject *message = PyUnicode_DecodeUTF8(text, (Py_ssize_t)strlen(text), "replace");
    PyObject *errors = message ? PyImport_ImportModule("atsp._errors") : NULL;
    PyObject *type = errors ? PyObject_CallMethod(errors, "type_of", "s", atsp_status_name(status)) : NULL;
    if (type) PyErr_SetObject(type, message);
    Py_XDECREF(type);
    Py_XDECREF(errors);
    Py_XDECREF(message);
    return false;
}

bool end_call(Call *call, atsp_status status) {
    take_gil(call);
    PyObject *exception = call->exception;
    if (!exception) return check(status);
    PyErr_Restore(PyObject_Type(exception), exception, PyException_GetTraceback(exception));
    return false;
}

static double cost_of(PyObject *answer, PyObject *convert) {
    if (answer == Py_None) return INFINITY;
    if (PyFloat_Check(answer)) return PyFloat_AsDouble(answer);
    if (PyIndex_Check(answer)) {
        double whole = PyFloat_AsDouble(answer);
        if (fabs(whole) < FIRST_INEXACT_INTEGER) return whole;
    }
    PyObject *converted = call_python(convert, PyTuple_Pack(1, answer));
    double cost = converted ? PyFloat_AsDouble(converted) : NAN;
    Py_XDECREF(converted);
    return cost;
}

/* It keeps the GIL until the next poll: beside a busy thread, taking it anew costs 5 ms a call. */
double call_cost(void *user, int32_t from, int32_t to) {
    Call *call = enter_callback();
    double cost = NAN;
    while (!call->exception || now() < call->answers_until) {
        PyObject *answer = call_python(PyTuple_GetItem(user, 0), Py_BuildValue("ii", from, to));
        if (answer) cost = cost_of(answer, PyTuple_GetItem(user, 1));
        Py_XDECREF(answer);
        if (!PyErr_Occurred()) break;
        cost = NAN;
        keep_exception(call);
    }
    current = call;
    return cost;
}

/* True if the solve should stop. */
static bool leave_callback(Call *call) {
    if (PyErr_Occurred()) keep_exception(call);
    current = call;
    release_gil(call);
    return call->exception != NULL;
}

/* Calls `function`, and leaves the callback. True if the solve should stop. */
static bool notify(Call *call, PyObject *function, PyObject *arguments) {
    PyObject *answer = NULL;
    if (call->exception) Py_XDECREF(arguments);
    else answer = call_python(function, arguments);
    bool asks_to_stop = answer == Py_True;
    Py_XDECREF(answer);
    return leave_callback(call) || asks_to_stop;
}

int32_t call_progress(void *user, double length, double lower_bound, double seconds) {
    Call *call = enter_callback();
    return notify(call, user, Py_BuildValue("ddd", length, lower_bound, seconds));
}

int32_t call_tour(void *user, const int32_t *cities, size_t count, double length) {
    Call *call = enter_callback();
    return notify(call, user, Py_BuildValue("Nd", city_list(cities, count), length));
}

void call_log(void *user, const char *text) {
    Call *call = enter_callback();
    notify(call, user, Py_BuildValue("(s)", text));
}

int32_t call_poll(void *user) {
    (void)user;
    Call *call = enter_callback();
    PyErr_CheckSignals();
    return leave_callback(call);
}
