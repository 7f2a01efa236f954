/// Functions, vectors and rows of data, in a form that suits pipelines. Its short names are in scope only where it is opened.
module Expo.FSharp.Formulas

open System
open System.Collections.Generic
open Expo.Modeling

/// A number as an expression.
let constant (number: 'T) = Expression<'T>.op_Implicit number

/// The first value where the condition holds, and otherwise the second.
let choose (condition: Relation<'T>) (whenTrue: Expression<'T>) (whenFalse: Expression<'T>) = Functions.If<'T>(condition, whenTrue, whenFalse)

let inline erfc (x: #Expression<'T>) = Functions.Erfc<'T> x
let inline normalCdf (x: #Expression<'T>) = Functions.NormalCdf<'T> x
let inline logNormalCdf (x: #Expression<'T>) = Functions.LogNormalCdf<'T> x
let inline log1p (x: #Expression<'T>) = Functions.Log1p<'T> x
let inline expm1 (x: #Expression<'T>) = Functions.Expm1<'T> x
let inline logistic (x: #Expression<'T>) = Functions.Logistic<'T> x
let inline softplus (x: #Expression<'T>) = Functions.Softplus<'T> x
let inline hypot (x: #Expression<'T>) (y: #Expression<'T>) = Functions.Hypot<'T>(x :> Expression<'T>, y :> Expression<'T>)

/// Vectors, as arrays of expressions.
[<RequireQualifiedAccess>]
module Vector =
    let ofSeq (items: seq<#Expression<'T>>) : Expression<'T>[] = [| for item in items -> item :> Expression<'T> |]
    let constant (numbers: seq<'T>) : Expression<'T>[] = [| for number in numbers -> constant number |]
    let dot a b = Functions.Dot<'T>(ofSeq a :> IReadOnlyList<Expression<'T>>, ofSeq b :> IReadOnlyList<Expression<'T>>)
    let cross a b = Functions.Cross<'T>(ofSeq a, ofSeq b)
    let norm x = Functions.Norm<'T>(ofSeq x)
    let squaredNorm x = Functions.SquaredNorm<'T>(ofSeq x)
    let logSumExp x = Functions.LogSumExp<'T>(ofSeq x)

/// The sum of two vectors.
let (.+) a b : Expression<'T>[] = Array.map2 (fun (x: Expression<'T>) (y: Expression<'T>) -> x + y) (Vector.ofSeq a) (Vector.ofSeq b)

/// The difference of two vectors.
let (.-) a b : Expression<'T>[] = Array.map2 (fun (x: Expression<'T>) (y: Expression<'T>) -> x - y) (Vector.ofSeq a) (Vector.ofSeq b)

/// A number times a vector.
let ( *. ) (factor: 'T) x : Expression<'T>[] = Vector.ofSeq x |> Array.map (fun (entry: Expression<'T>) -> constant factor * entry)

/// An expression times a vector.
let (.*) (factor: Expression<'T>) x : Expression<'T>[] = Vector.ofSeq x |> Array.map (fun (entry: Expression<'T>) -> factor * entry)

/// Functions that are traced once, or are plain code.
[<RequireQualifiedAccess>]
module VectorFunction =
    let trace inputs (formula: Expression<'T>[] -> Expression<'T>[]) = VectorFunction.Trace<'T>(inputs, formula)
    let external inputs outputs (code: 'T[] -> 'T[]) = VectorFunction.External<'T>(inputs, outputs, code)
    let call inputs (f: VectorFunction<'T>) = f.Call(Vector.ofSeq inputs)
    let evaluate (inputs: seq<'T>) (f: VectorFunction<'T>) = f.Evaluate(ReadOnlySpan(Array.ofSeq inputs))
    let jacobian (inputs: seq<'T>) (f: VectorFunction<'T>) = f.Jacobian(ReadOnlySpan(Array.ofSeq inputs))

/// Formulas over the rows of some columns of data.
[<RequireQualifiedAccess>]
module Rows =
    let private listed (columns: seq<'T[]>) = [| for column in columns -> column :> IReadOnlyList<'T> |]
    let sumBy columns (term: Expression<'T>[] -> Expression<'T>) (model: Model<'T>) = model.SumOverRows(listed columns, term)
    let constrain columns (relation: Expression<'T>[] -> Relation<'T>) (model: Model<'T>) = model.AddConstraintsOverRows(listed columns, relation)
