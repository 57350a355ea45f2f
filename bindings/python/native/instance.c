/* Instances, as capsules. A capsule owns no Python object: whoever holds it keeps a borrowed matrix
   or a cost function alive. */
#include "native.h"

static const char CAPSULE[] = "atsp_instance";

int to_instance(PyObject *capsule, void *instance) {
    return (*(atsp_instance **)instance = PyCapsule_GetPointer(capsule, CAPSULE)) != NULL;
}

static void free_capsule(PyObject *capsule) { atsp_instance_free(PyCapsule_GetPointer(capsule, CAPSULE)); }

static PyObject *wrap(atsp_instance *instance) {
    PyObject *capsule = PyCapsule_New(instance, CAPSULE, free_capsule);
    if (!capsule) atsp_instance_free(instance);
    return capsule;
}

/* NumPy's array interface. The buffer protocol is in the stable ABI only from Python 3.11. */
typedef struct {
    int two, dimensions;
    char kind;
    int item_bytes, flags;
    Py_intptr_t *shape, *strides;
    void *cells;
} Array;
enum { ALIGNED_AND_NOT_SWAPPED = 0x100 | 0x200 };

/* None if the library cannot read the array where it lies. */
static PyObject *from_array(const Array *array, uint32_t flags) {
    int width = array->item_bytes;
    bool is_known = array->kind == 'i' ? width == 4 || width == 8 : array->kind == 'f' && width == 8;
    if (!is_known || array->dimensions != 2 || array->shape[0] != array->shape[1] ||
        (array->flags & ALIGNED_AND_NOT_SWAPPED) != ALIGNED_AND_NOT_SWAPPED)
        return Py_NewRef(Py_None);
    size_t n = (size_t)array->shape[0], stride = 0;
    if (array->strides && n > 1) {
        bool by_rows = array->strides[1] == width;
        Py_intptr_t inner = array->strides[by_rows], outer = array->strides[!by_rows];
        if (inner != width || outer < width * array->shape[0] || outer % width != 0)
            return Py_NewRef(Py_None);
        stride = (size_t)(outer / width);
        flags |= by_rows ? ATSP_ROW_MAJOR : ATSP_COLUMN_MAJOR;
    }
    atsp_instance *made;
    RETURN_AFTER(n > 100,
                 array->kind == 'f' ? atsp_instance_from_f64(n, array->cells, stride, flags, &made)
                 : width == 8       ? atsp_instance_from_i64(n, array->cells, stride, flags, &made)
                                    : atsp_instance_from_i32(n, array->cells, stride, flags, &made),
                 wrap(made));
}

FUNCTION(from_matrix) {
    PyObject *interface;
    int borrows;
    PARSE("Op", &interface, &borrows);
    const Array *array = PyCapsule_GetPointer(interface, NULL);
    return array ? from_array(array, borrows ? ATSP_BORROW : 0) : NULL;
}

FUNCTION(from_arcs) {
    Py_ssize_t n;
    Numbers tails, heads, costs;
    double other_cost;
    atsp_instance *made;
    PARSE("nO&O&O&d", &n, to_numbers, &tails, to_numbers, &heads, to_numbers, &costs, &other_cost);
    RETURN_AFTER(true,
                 atsp_instance_from_arcs((size_t)n, COUNT(costs, double), tails.items, heads.items, costs.items,
                                         other_cost, &made),
                 wrap(made));
}

FUNCTION(from_points) {
    Py_ssize_t n, dimensions;
    Numbers starts, ends;
    const char *metric;
    int are_strokes;
    atsp_instance *made;
    PARSE("nnO&O&sp", &n, &dimensions, to_numbers, &starts, to_numbers, &ends, &metric, &are_strokes);
    RETURN_AFTER(n > 1000,
                 (are_strokes ? atsp_instance_from_strokes : atsp_instance_from_points)(
                     (size_t)n, (size_t)dimensions, starts.items, ends.items, metric, &made),
                 wrap(made));
}

FUNCTION(from_function) {
    Py_ssize_t n;
    PyObject *cost;
    atsp_instance *made;
    PARSE("nO!", &n, &PyTuple_Type, &cost);
    RETURN_AFTER(false, atsp_instance_from_callback((size_t)n, call_cost, cost, 0, &made), wrap(made));
}

/* The texts of a tuple of bytes, valid while that is. Free the array with PyMem_Free. */
static const char **texts_of(PyObject *tuple) {
    Py_ssize_t count = PyTuple_Size(tuple);
    const char **texts = count < 0 ? NULL : PyMem_Malloc((size_t)count * sizeof *texts);
    if (!texts && count >= 0) PyErr_NoMemory();
    for (Py_ssize_t i = 0; texts && i < count; i++)
        if (!(texts[i] = PyBytes_AsString(PyTuple_GetItem(tuple, i)))) PyMem_Free((void *)texts), texts = NULL;
    return texts;
}

FUNCTION(read_file) {
    const char *path, **settings;
    PyObject *tuple;
    atsp_instance *made;
    PARSE("yO", &path, &tuple);
    if (!(settings = texts_of(tuple))) return NULL;
    size_t count = (size_t)PyTuple_Size(tuple) / 2;
    Call call;
    begin_call(&call);
    release_gil(&call);
    bool has_worked = end_call(&call, atsp_instance_read_file_with(path, settings, settings + count, count, &made));
    PyMem_Free((void *)settings);
    return has_worked ? wrap(made) : NULL;
}

FUNCTION(generate) {
    const char *generator;
    Py_ssize_t n;
    unsigned long long seed;
    atsp_instance *made;
    PARSE("snK", &generator, &n, &seed);
    RETURN_AFTER(true, atsp_instance_generate(generator, (size_t)n, seed, &made), wrap(made));
}

FUNCTION(copy) {
    atsp_instance *instance, *made;
    PARSE("O&", to_instance, &instance);
    RETURN_AFTER(atsp_instance_size(instance) > 100, atsp_instance_copy(instance, &made), wrap(made));
}

FUNCTION(write_file) {
    atsp_instance *instance;
    const char *path;
    PARSE("O&y", to_instance, &instance, &path);
    RETURN_AFTER(true, atsp_instance_write_file(instance, path), Py_NewRef(Py_None));
}

FUNCTION(set_names) {
    atsp_instance *instance;
    PyObject *tuple;
    const char **names;
    PARSE("O&O", to_instance, &instance, &tuple);
    if (!(names = texts_of(tuple))) return NULL;
    atsp_status status = atsp_instance_set_names(instance, names, (size_t)PyTuple_Size(tuple));
    PyMem_Free((void *)names);
    return check(status) ? Py_NewRef(Py_None) : NULL;
}

FUNCTION(size) {
    atsp_instance *instance;
    PARSE("O&", to_instance, &instance);
    return PyLong_FromSize_t(atsp_instance_size(instance));
}

FUNCTION(vehicle_count) {
    atsp_instance *instance;
    PARSE("O&", to_instance, &instance);
    return PyLong_FromSize_t(atsp_instance_vehicle_count(instance));
}

FUNCTION(ends) {
    atsp_instance *instance;
    int32_t first, last;
    PARSE("O&", to_instance, &instance);
    return check(atsp_instance_ends(instance, &first, &last)) ? Py_BuildValue("ii", first, last) : NULL;
}

FUNCTION(city_name) {
    atsp_instance *instance;
    int city;
    PARSE("O&i", to_instance, &instance, &city);
    return Py_BuildValue("z", atsp_instance_city_name(instance, city));
}

FUNCTION(note) {
    atsp_instance *instance;
    Py_ssize_t index;
    PARSE("O&n", to_instance, &instance, &index);
    return Py_BuildValue("z", atsp_instance_note(instance, (size_t)index));
}

FUNCTION(cost) {
    atsp_instance *instance;
    int from, to;
    double value;
    PARSE("O&ii", to_instance, &instance, &from, &to);
    RETURN_AFTER(false, atsp_instance_cost(instance, from, to, &value), PyFloat_FromDouble(value));
}

FUNCTION(tour_length) {
    atsp_instance *instance;
    Numbers tour;
    int64_t exact;
    double value;
    PARSE("O&O&", to_instance, &instance, to_numbers, &tour);
    size_t count = COUNT(tour, int32_t);
    bool is_exact;
    RETURN_AFTER(false,
                 (is_exact = atsp_instance_tour_length_i64(instance, tour.items, count, &exact) == ATSP_OK)
                     ? ATSP_OK
                     : atsp_instance_tour_length(instance, tour.items, count, &value),
                 is_exact ? PyLong_FromLongLong(exact) : PyFloat_FromDouble(value));
}

FUNCTION(metric) {
    atsp_instance *instance;
    const char *name;
    double value;
    PARSE("O&s", to_instance, &instance, &name);
    RETURN_AFTER(true, atsp_instance_metric(instance, name, &value), PyFloat_FromDouble(value));
}

PyMethodDef instance_methods[] = {
    METHOD(from_matrix), METHOD(from_arcs), METHOD(from_points), METHOD(from_function),
    METHOD(read_file), METHOD(generate), METHOD(copy), METHOD(write_file),
    METHOD(set_names), METHOD(size), METHOD(vehicle_count), METHOD(ends), METHOD(city_name),
    METHOD(note), METHOD(cost), METHOD(tour_length), METHOD(metric),
    {0},
};
