/// A model, a fit and a plain function in F#. It exits with 0 if every answer checks.
module Expo.Examples.FSharp.Program

open Expo
open Expo.Modeling
open Expo.FSharp
open Expo.FSharp.Formulas

let near (expected: float) (actual: float) = abs (actual - expected) <= 1e-6

let firstModel () =
    let model = Model<float>()
    let x = model.AddVariable(start = 3.0, lower = 0.0, upper = 50.0, name = "x")
    let y = model.AddVariable(start = 1.0, name = "y")
    model.Minimize(x ** 2.0 + exp y)
    let area = model.AddConstraint(x * y >= 1.0, name = "area")
    let solution = model.Solve()
    printfn $"{solution}"
    solution.Status = Status.Solved && near (2.0 * solution[x]) (solution.Multiplier area * solution[y])

// The shares with the greatest entropy are equal.
let entropy () =
    let model = Model<float>()
    let shares = [ for k in 1..4 -> model.AddVariable(start = 0.1 * float k, lower = 0.0) ]
    let total = model.AddParameter(1.0, "total")
    model.Maximize(shares |> List.sumBy (fun share -> -share * log share))
    model.AddConstraint(List.sum shares = total) |> ignore
    model.AddConstraint(1.0 <= 2.0 ** shares[0] + sqrt total) |> ignore
    let solution = model.Solve()
    printfn $"{solution}"
    shares |> List.forall (fun share -> near 0.25 solution[share] && near 0.25 (solution.Sensitivity(total)[share]))

let fit () =
    let times = [| 0.0 .. 0.5 .. 5.0 |]
    let counts = times |> Array.map (fun t -> 3.0 * exp (-1.5 * t) + 0.5)
    let decay (p: Expression<float>[]) (t: Expression<float>) = p[0] * exp (-p[1] * t) + p[2]
    let fit = Optimizer.Fit(decay, times, counts, start = [ 1.0; 1.0; 0.0 ])
    printfn $"{fit}"
    Seq.forall2 near [ 3.0; 1.5; 0.5 ] fit.Parameters

let plainFunction () =
    let valley (x: float[]) = (1.0 - x[0]) ** 2.0 + 100.0 * (x[1] - x[0] ** 2.0) ** 2.0
    let solution = Optimizer.Minimize(valley, start = [ -1.2; 1.0 ])
    printfn $"{solution}"
    near 1.0 solution[0] && near 1.0 solution[1]

// A damped cart is pushed to a place, by a step that is traced once and has a table in it.
let functions () =
    let drag = LookupTable.Monotone([| -2.0; 0.0; 1.0; 2.0 |], [| -2.0; 0.0; 0.5; 2.0 |])
    let step = VectorFunction.trace 3 (fun v -> v[0..1] .+ 0.1 *. [| v[1]; v[2] - drag[v[1]] |])
    let wear = VectorFunction.external 1 1 (fun v -> [| cosh v[0] |])
    let model = Model<float>()
    let pushes = model.AddVariables 20
    let finish = pushes |> Array.fold (fun state push -> step |> VectorFunction.call [ yield! state; widen push ]) (Vector.constant [ 0.0; 0.0 ])
    model.AddEqualities(finish, Vector.constant [ 1.0; 0.0 ]) |> ignore
    model.Minimize(pushes |> Array.sumBy (fun push -> (wear |> VectorFunction.call [ push ])[0] + choose (push .> 5.0) (push - 5.0) (constant 0.0)))
    let solution = model.Solve()
    let replayed = pushes |> Array.fold (fun state push -> step |> VectorFunction.evaluate [ yield! state; solution[push] ]) [| 0.0; 0.0 |]
    solution.Status = Status.Solved && near 1.0 replayed[0] && near 0.0 replayed[1]

// Three of four trials succeed, so the odds are 3.
let overRows () =
    let model = Model<float>()
    let odds = model.AddVariable()
    model.Minimize(model |> Rows.sumBy [ [| 1.0; 1.0; 0.0; 1.0 |] ] (fun row -> softplus odds - row[0] * odds))
    near (log 3.0) (model.Solve()[odds])

// For other types, the operators are F#'s own.
let ordinaryCode () =
    [ 1; 2 ] = [ 1; 2 ] && Some "a" <= Some "b" && not (nan >= 0.0) && Array.sum [| 1; 2 |] = 3 && Seq.sumBy abs [ -1.0; 2.0 ] = 3.0

[<EntryPoint>]
let main _ =
    if [ firstModel; entropy; fit; plainFunction; functions; overRows; ordinaryCode ] |> List.forall (fun example -> example ()) then 0 else 1
