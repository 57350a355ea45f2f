"""
libatsp, a solver for the asymmetric travelling salesman problem. Cities count from 1.

```julia
using ATSP
best = solve([0 1 9; 9 0 2; 3 9 0]; time_limit = 1.0)
best.tour, best.length
```
"""
module ATSP

import Libdl
using LinearAlgebra: Adjoint, Transpose

export Instance, Interrupt, ATSPError, solve, bound, tour_length
export set_path!, require_arc!, forbid_arc!, set_candidates!, interrupt!, clear!

include("library.jl")
include("instance.jl")
include("options.jl")
include("solve.jl")

end
