# Vehicles, and the loads that they carry. A load is a number, or one for each dimension.

"""
    Vehicle(; first = nothing, last = nothing, options...)

A vehicle or a machine, for `add_vehicles!`. Its ends are no jobs, and one that is `nothing` is open.

- `capacity`, a number or one for each dimension of the loads;
- `shift`, as `(start, end)`, and `breaks`, each `(from, to)` or `(from, to, may_split_service)`;
- `max_length`, `fixed_cost` and `must_be_used`;
- `allowed`, the only cities that it may serve;
- its own `costs` and `travel_times`, each a matrix or an `Instance`, and `service_times` by city.
"""
mutable struct Vehicle <: Handle
    pointer::Ptr{Cvoid}

    function Vehicle(; first = nothing, last = nothing, options...)
        out = Ref(C_NULL)
        check(c_vehicle_new(path_end(first), path_end(last), out))
        return describe!(free_with(:atsp_vehicle_free, new(out[])); options...)
    end
end

function describe!(vehicle::Vehicle; capacity = nothing, shift = nothing, breaks = nothing, max_length = nothing,
                   fixed_cost = nothing, must_be_used = nothing, allowed = nothing, costs = nothing,
                   travel_times = nothing, service_times = nothing, unknown...)
    isempty(unknown) || refuse("a vehicle has no $(first(keys(unknown)))")
    capacity === nothing || check(c_vehicle_set_capacity(vehicle, numbers(capacity), length(capacity)))
    shift === nothing || check(c_vehicle_set_shift(vehicle, shift...))
    foreach(given -> add_vehicle_break!(vehicle, given...), something(breaks, ()))
    max_length === nothing || check(c_vehicle_set_max_length(vehicle, max_length))
    fixed_cost === nothing || check(c_vehicle_set_fixed_cost(vehicle, fixed_cost))
    must_be_used === nothing || check(c_vehicle_set_must_be_used(vehicle, must_be_used))
    allowed === nothing || check(c_vehicle_set_allowed(vehicle, city_list(allowed), length(allowed)))
    costs === nothing || take_costs!(c_vehicle_set_costs, vehicle, costs)
    travel_times === nothing || take_costs!(c_vehicle_set_travel_times, vehicle, travel_times)
    service_times === nothing || check(c_vehicle_set_service_times(vehicle, numbers(service_times), length(service_times)))
    return vehicle
end

numbers(load) = Float64[amount for amount in vec(collect(load))]

add_vehicle_break!(vehicle, from, to, may_split_service = true) = check(c_vehicle_add_break(vehicle, from, to, may_split_service))

take_costs!(setter, vehicle, costs::Instance) = checked(() -> setter(vehicle, costs), costs)
take_costs!(setter, vehicle, costs::AbstractMatrix) = borrowing(made -> take_costs!(setter, vehicle, made), costs)

"""
    add_vehicles!(instance, vehicle, count = 1)
    add_vehicles!(instance, count)

Adds `count` copies of a vehicle, or plain ones with the instance's own ends. Each gets one route.
"""
add_vehicles!(instance::Instance, vehicle::Vehicle, count::Integer = 1) =
    change!(c_instance_add_vehicles, instance, vehicle, max(count, 0))
add_vehicles!(instance::Instance, count::Integer) = add_vehicles!(instance, Vehicle(; ends(instance)...), count)

"Sets what is brought to `city` from the start of its route."
set_demand!(instance::Instance, city::Integer, load) =
    change!(c_instance_set_demand, instance, from_zero(city), numbers(load), length(load))

"Sets what is taken from `city` to the end of its route."
set_supply!(instance::Instance, city::Integer, load) =
    change!(c_instance_set_supply, instance, from_zero(city), numbers(load), length(load))

"Makes a plan visit both cities or neither, on one route and in this order, with `load` on board between them."
add_pair!(instance::Instance, pickup::Integer, delivery::Integer, load = ()) =
    change!(c_instance_add_pair, instance, from_zero(pickup), from_zero(delivery), numbers(load), length(load))
