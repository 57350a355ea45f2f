"""
libatsp, a solver for the asymmetric travelling salesman problem. Cities count from 1.

```julia
using ATSP
best = solve([0 1 9; 9 0 2; 3 9 0]; time_limit = 1.0)
best.tour, best.length
```
"""
module ATSP

import Dates, Libdl
using LinearAlgebra: Adjoint, Transpose
using SparseArrays: AbstractSparseMatrix, findnz, sparse

export Instance, Interrupt, Vehicle, ATSPError, solve, evaluate, bound, tour_length
export set_path!, require_arc!, forbid_arc!, set_candidates!, interrupt!, clear!
export set_depot!, add_precedence!, set_window!, set_service_time!, set_travel_times!, add_group!, set_skip_cost!
export add_precedences!, add_window!, set_due!, add_break!, set_speed!
export add_vehicles!, set_demand!, set_supply!, add_pair!

include("locate.jl")
include("library.jl")
include("raw.jl")
include("instance.jl")
include("rules.jl")
include("vehicles.jl")
include("watching.jl")
include("options.jl")
include("result.jl")
include("solve.jl")

end
