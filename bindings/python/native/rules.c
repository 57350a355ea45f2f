/* The rules of an instance, and its vehicles. */
#include "native.h"

static const char CAPSULE[] = "atsp_vehicle";

static int to_vehicle(PyObject *capsule, void *vehicle) {
    return (*(atsp_vehicle **)vehicle = PyCapsule_GetPointer(capsule, CAPSULE)) != NULL;
}

static void free_capsule(PyObject *capsule) { atsp_vehicle_free(PyCapsule_GetPointer(capsule, CAPSULE)); }

FUNCTION(new_vehicle) {
    int first, last;
    atsp_vehicle *vehicle;
    PARSE("ii", &first, &last);
    if (!check(atsp_vehicle_new(first, last, &vehicle))) return NULL;
    PyObject *capsule = PyCapsule_New(vehicle, CAPSULE, free_capsule);
    if (!capsule) atsp_vehicle_free(vehicle);
    return capsule;
}

/* Defines a function that parses a handle and `targets`, and passes the handle and `values` on. */
#define UNPACK(...) __VA_ARGS__
#define SETTER_OF(type, name, function, declarations, format, targets, values)    \
    FUNCTION(name) {                                                              \
        atsp_##type *handle;                                                      \
        UNPACK declarations;                                                      \
        PARSE("O&" format, to_##type, &handle, UNPACK targets);                   \
        RETURN_AFTER(false, function(handle, UNPACK values), Py_NewRef(Py_None)); \
    }
#define SETTER(name, declarations, format, targets, values) \
    SETTER_OF(instance, name, atsp_instance_##name, declarations, format, targets, values)
#define VEHICLE_SETTER(name, declarations, format, targets, values) \
    SETTER_OF(vehicle, vehicle_##name, atsp_vehicle_##name, declarations, format, targets, values)

#define CITIES(numbers) (numbers).items, COUNT(numbers, int32_t)
#define DOUBLES(numbers) (numbers).items, COUNT(numbers, double)

SETTER(set_path, (int a, b), "ii", (&a, &b), (a, b))
SETTER(set_depot, (int city), "i", (&city), (city))
SETTER(require_arc, (int a, b), "ii", (&a, &b), (a, b))
SETTER(forbid_arc, (int a, b), "ii", (&a, &b), (a, b))
SETTER(set_candidates, (Numbers tails, heads), "O&O&", (to_numbers, &tails, to_numbers, &heads),
       (COUNT(tails, int32_t), tails.items, heads.items))
SETTER(add_precedence, (int a, b), "ii", (&a, &b), (a, b))
SETTER(add_precedences, (Numbers a, b), "O&O&", (to_numbers, &a, to_numbers, &b), (CITIES(a), CITIES(b)))
SETTER(add_group, (Numbers group), "O&", (to_numbers, &group), (CITIES(group)))
SETTER(set_skip_cost, (int city; double cost), "id", (&city, &cost), (city, cost))

SETTER(set_window, (int city; double a, b), "idd", (&city, &a, &b), (city, a, b))
SETTER(add_window, (int city; double a, b), "idd", (&city, &a, &b), (city, a, b))
SETTER(set_service_time, (int city; double duration), "id", (&city, &duration), (city, duration))
SETTER(set_due, (int city; double due, weight), "idd", (&city, &due, &weight), (city, due, weight))
SETTER(add_break, (double a, b; int splits), "ddp", (&a, &b, &splits), (a, b, splits))
SETTER(set_travel_times, (atsp_instance * times), "O&", (to_instance, &times), (times))
SETTER(set_speed, (double speed), "d", (&speed), (speed))

SETTER(set_demand, (int city; Numbers load), "iO&", (&city, to_numbers, &load), (city, DOUBLES(load)))
SETTER(set_supply, (int city; Numbers load), "iO&", (&city, to_numbers, &load), (city, DOUBLES(load)))
SETTER(add_pair, (int a, b; Numbers load), "iiO&", (&a, &b, to_numbers, &load), (a, b, DOUBLES(load)))
SETTER(add_vehicles, (atsp_vehicle * vehicle; Py_ssize_t count), "O&n", (to_vehicle, &vehicle, &count),
       (vehicle, (size_t)count))

VEHICLE_SETTER(set_capacity, (Numbers load), "O&", (to_numbers, &load), (DOUBLES(load)))
VEHICLE_SETTER(set_shift, (double a, b), "dd", (&a, &b), (a, b))
VEHICLE_SETTER(set_max_length, (double length), "d", (&length), (length))
VEHICLE_SETTER(set_fixed_cost, (double cost), "d", (&cost), (cost))
VEHICLE_SETTER(set_must_be_used, (int must), "p", (&must), (must))
VEHICLE_SETTER(set_allowed, (Numbers cities), "O&", (to_numbers, &cities), (CITIES(cities)))
VEHICLE_SETTER(set_costs, (atsp_instance * costs), "O&", (to_instance, &costs), (costs))
VEHICLE_SETTER(set_travel_times, (atsp_instance * times), "O&", (to_instance, &times), (times))
VEHICLE_SETTER(set_service_times, (Numbers times), "O&", (to_numbers, &times), (DOUBLES(times)))
VEHICLE_SETTER(add_break, (double a, b; int splits), "ddp", (&a, &b, &splits), (a, b, splits))

PyMethodDef rule_methods[] = {
    METHOD(set_path), METHOD(set_depot), METHOD(require_arc), METHOD(forbid_arc), METHOD(set_candidates),
    METHOD(add_precedence), METHOD(add_precedences), METHOD(add_group), METHOD(set_skip_cost),
    METHOD(set_window), METHOD(add_window), METHOD(set_service_time), METHOD(set_due), METHOD(add_break),
    METHOD(set_travel_times), METHOD(set_speed), METHOD(set_demand), METHOD(set_supply), METHOD(add_pair),
    METHOD(add_vehicles), METHOD(new_vehicle), METHOD(vehicle_set_capacity), METHOD(vehicle_set_shift),
    METHOD(vehicle_set_max_length), METHOD(vehicle_set_fixed_cost), METHOD(vehicle_set_must_be_used),
    METHOD(vehicle_set_allowed), METHOD(vehicle_set_costs), METHOD(vehicle_set_travel_times),
    METHOD(vehicle_set_service_times), METHOD(vehicle_add_break),
    {0},
};
