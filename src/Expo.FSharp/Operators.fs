/// F#'s operators and functions, extended to a model's variables and expressions. For other types they mean what they always do.
[<AutoOpen>]
module Expo.FSharp.ModelOperators

// The compiler advises against new meanings for = and >=, but its own can only give a bool.
#nowarn "86"

/// A variable or a parameter as an expression, and anything else as it is.
let inline widen x = Dispatch.WidenBy(x, (null: Dispatch))

/// A relation if either side is an expression, and otherwise a bool.
let inline (<=) x y = Dispatch.AtMostBy(x, y, (null: Dispatch))

/// A relation if either side is an expression, and otherwise a bool.
let inline (>=) x y = Dispatch.AtLeastBy(x, y, (null: Dispatch))

/// A relation if either side is an expression, and otherwise a bool.
let inline (=) x y = Dispatch.EqualBy(x, y, (null: Dispatch))

/// A condition, which is no constraint, if either side is an expression; and otherwise a bool.
let inline (.<) x y = Dispatch.BelowBy(x, y, (null: Dispatch))

/// A condition, which is no constraint, if either side is an expression; and otherwise a bool.
let inline (.>) x y = Dispatch.AboveBy(x, y, (null: Dispatch))

/// x to the power y.
let inline ( ** ) x y = Dispatch.PowerBy(x, y, (null: Dispatch))

let inline (~-) x = -(widen x)
let inline abs x = abs (widen x)
let inline sqrt x = sqrt (widen x)
let inline exp x = exp (widen x)
let inline log x = log (widen x)
let inline log10 x = log10 (widen x)
let inline sin x = sin (widen x)
let inline cos x = cos (widen x)
let inline tan x = tan (widen x)
let inline asin x = asin (widen x)
let inline acos x = acos (widen x)
let inline atan x = atan (widen x)
let inline sinh x = sinh (widen x)
let inline cosh x = cosh (widen x)
let inline tanh x = tanh (widen x)

/// Sums that also take variables.
[<RequireQualifiedAccess>]
module List =
    let inline sum (items: _ list) = List.sumBy widen items
    let inline sumBy term (items: _ list) = List.sumBy (term >> widen) items

/// Sums that also take variables.
[<RequireQualifiedAccess>]
module Array =
    let inline sum (items: _[]) = Array.sumBy widen items
    let inline sumBy term (items: _[]) = Array.sumBy (term >> widen) items

/// Sums that also take variables.
[<RequireQualifiedAccess>]
module Seq =
    let inline sum (items: seq<_>) = Seq.sumBy widen items
    let inline sumBy term (items: seq<_>) = Seq.sumBy (term >> widen) items
