# Constraints. Each function returns the instance.

# Calls `setter(instance, arguments...)`. A solve lets other tasks run, and they must not change what
# it is reading.
function change!(setter, instance::Instance, arguments...)
    instance.solves[] == 0 || refuse("an instance cannot be changed while it is being solved")
    checked(() -> setter(instance, arguments...), instance, arguments...)
    return instance
end

path_end(::Nothing) = ANY_CITY
path_end(city::Integer) = from_zero(city)

"Asks for an open path in place of a cycle. An end that is not given may be any city."
set_path!(instance::Instance; first = nothing, last = nothing) =
    change!(c_instance_set_path, instance, path_end(first), path_end(last))

"Makes a round trip start and end at `city`, in place of city 1."
set_depot!(instance::Instance, city::Integer) = change!(c_instance_set_depot, instance, from_zero(city))

"Makes every tour use the arc."
require_arc!(instance::Instance, from::Integer, to::Integer) =
    change!(c_instance_require_arc, instance, from_zero(from), from_zero(to))

"Keeps every tour off the arc."
forbid_arc!(instance::Instance, from::Integer, to::Integer) =
    change!(c_instance_forbid_arc, instance, from_zero(from), from_zero(to))

"Makes every tour visit `before` earlier than `after`, if it visits both."
add_precedence!(instance::Instance, before::Integer, after::Integer) =
    change!(c_instance_add_precedence, instance, from_zero(before), from_zero(after))

"Makes every visited city of `before` come earlier than every visited one of `after`."
add_precedences!(instance::Instance, before, after) =
    change!(c_instance_add_precedences, instance, city_list(before), length(before), city_list(after), length(after))

"Makes service at `city` start between `earliest` and `latest`. Who comes early waits."
set_window!(instance::Instance, city::Integer, earliest::Real, latest::Real) =
    change!(c_instance_set_window, instance, from_zero(city), earliest, latest)

"Gives `city` one more window. Its service starts in any of them."
add_window!(instance::Instance, city::Integer, earliest::Real, latest::Real) =
    change!(c_instance_add_window, instance, from_zero(city), earliest, latest)

"Makes each unit of time by which service at `city` ends after `time` add `weight` to any objective."
set_due!(instance::Instance, city::Integer, time::Real, weight::Real = 1) =
    change!(c_instance_set_due, instance, from_zero(city), time, weight)

"Pauses travel. Service pauses too if it may be split, and must otherwise lie wholly outside."
add_break!(instance::Instance, from::Real, to::Real; may_split_service::Bool = true) =
    change!(c_instance_add_break, instance, from, to, may_split_service)

"Sets how long the visit to `city` takes."
set_service_time!(instance::Instance, city::Integer, duration::Real) =
    change!(c_instance_set_service_time, instance, from_zero(city), duration)

"Copies the travel times from a matrix or an instance. They are otherwise the instance's own costs."
set_travel_times!(instance::Instance, times::Instance) = change!(c_instance_set_travel_times, instance, times)
set_travel_times!(instance::Instance, times::AbstractMatrix) = borrowing(made -> set_travel_times!(instance, made), times)

"Makes an arc take its cost divided by `speed`, where no travel times are given."
set_speed!(instance::Instance, speed::Real) = change!(c_instance_set_speed, instance, speed)

"Makes every tour visit exactly one of `cities`."
add_group!(instance::Instance, cities) = change!(c_instance_add_group, instance, from_zero(cities), length(cities))

"Lets a tour leave `city` out, which adds `cost` to its length."
set_skip_cost!(instance::Instance, city::Integer, cost::Real) =
    change!(c_instance_set_skip_cost, instance, from_zero(city), cost)

"Names the promising arcs of a large instance that has a cost function."
function set_candidates!(instance::Instance, tails, heads)
    length(tails) == length(heads) || refuse("there are $(length(tails)) tails and $(length(heads)) heads")
    return change!(c_instance_set_candidates, instance, length(tails), from_zero(tails), from_zero(heads))
end

"Names the cities, so that messages can use the names."
set_names!(instance::Instance, names) = change!(c_instance_set_names, instance, strings(names), length(names))
