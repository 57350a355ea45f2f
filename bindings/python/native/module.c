/* The module, its lists of names, and the conversions that its files share. */
#include "native.h"

int to_numbers(PyObject *bytes, void *numbers) {
    char *items = NULL;
    Py_ssize_t size = 0;
    if (bytes != Py_None && PyBytes_AsStringAndSize(bytes, &items, &size) < 0) return 0;
    *(Numbers *)numbers = (Numbers){items, (size_t)size};
    return 1;
}

bool append(PyObject *list, PyObject *item) {
    bool has_worked = item && PyList_Append(list, item) == 0;
    Py_XDECREF(item);
    return has_worked;
}

PyObject *city_list(const int32_t *cities, size_t count) {
    PyObject *list = PyList_New((Py_ssize_t)count);
    for (size_t i = 0; list && i < count; i++) {
        PyObject *city = PyLong_FromLong(cities[i]);
        if (!city || PyList_SetItem(list, (Py_ssize_t)i, city) < 0) Py_CLEAR(list);
    }
    return list;
}

static PyObject *listed(const char *(*text_at)(size_t)) {
    PyObject *list = PyList_New(0);
    for (size_t i = 0; list && text_at(i); i++)
        if (!append(list, PyUnicode_FromString(text_at(i)))) Py_CLEAR(list);
    return list;
}

FUNCTION(catalogue) {
    PARSE("");
    return Py_BuildValue("sNN(NNNN)", atsp_version(), listed(atsp_algorithm_name), listed(atsp_generator_name),
                         listed(atsp_option_name), listed(atsp_option_type), listed(atsp_option_default),
                         listed(atsp_option_help));
}

PyMODINIT_FUNC PyInit__native(void) {
    static PyMethodDef methods[] = {METHOD(catalogue), {0}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "atsp._native", .m_methods = methods};
    PyObject *module = PyModule_Create(&definition);
    PyMethodDef *parts[] = {instance_methods, rule_methods, solve_methods};
    for (size_t i = 0; module && i < sizeof parts / sizeof *parts; i++)
        if (PyModule_AddFunctions(module, parts[i]) < 0) Py_CLEAR(module);
    return module;
}
