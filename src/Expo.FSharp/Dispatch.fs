namespace Expo.FSharp

open System.ComponentModel
open Expo.Modeling

/// The overloads among which the compiler chooses for an operator. One that takes objnull last is chosen only if no other fits.
[<EditorBrowsable(EditorBrowsableState.Never); AllowNullLiteral; Sealed>]
type Dispatch =
    static member inline Widen(x: Variable<'T>, _: Dispatch) = x :> Expression<'T>
    static member inline Widen(x: Parameter<'T>, _: Dispatch) = x :> Expression<'T>
    static member inline Widen(x: 'a, _: objnull) = x

    static member inline Power(x: Expression<'T>, y: Expression<'T>, _: Dispatch) = Functions.Pow<'T>(x, y)
    static member inline Power(x: Expression<'T>, y: 'T, _: Dispatch) = Functions.Pow<'T>(x, y)
    static member inline Power(x: 'T, y: Expression<'T>, _: Dispatch) = Functions.Pow<'T>(x, y)
    static member inline Power(x: ^a, y: ^b, _: objnull) : ^a = x ** y

    static member inline AtMost(x: Expression<'T>, y: Expression<'T>, _: Dispatch) = Expression<'T>.op_LessThanOrEqual (x, y)
    static member inline AtMost(x: Expression<'T>, y: 'T, _: Dispatch) = Expression<'T>.op_LessThanOrEqual (x, y)
    static member inline AtMost(x: 'T, y: Expression<'T>, _: Dispatch) = Expression<'T>.op_LessThanOrEqual (x, y)
    static member inline AtMost(x: 'a, y: 'a, _: objnull) = x <= y

    static member inline AtLeast(x: Expression<'T>, y: Expression<'T>, _: Dispatch) = Expression<'T>.op_GreaterThanOrEqual (x, y)
    static member inline AtLeast(x: Expression<'T>, y: 'T, _: Dispatch) = Expression<'T>.op_GreaterThanOrEqual (x, y)
    static member inline AtLeast(x: 'T, y: Expression<'T>, _: Dispatch) = Expression<'T>.op_GreaterThanOrEqual (x, y)
    static member inline AtLeast(x: 'a, y: 'a, _: objnull) = x >= y

    static member inline Below(x: Expression<'T>, y: Expression<'T>, _: Dispatch) = Expression<'T>.op_LessThan (x, y)
    static member inline Below(x: Expression<'T>, y: 'T, _: Dispatch) = Expression<'T>.op_LessThan (x, y)
    static member inline Below(x: 'T, y: Expression<'T>, _: Dispatch) = Expression<'T>.op_LessThan (x, y)
    static member inline Below(x: 'a, y: 'a, _: objnull) = x < y

    static member inline Above(x: Expression<'T>, y: Expression<'T>, _: Dispatch) = Expression<'T>.op_GreaterThan (x, y)
    static member inline Above(x: Expression<'T>, y: 'T, _: Dispatch) = Expression<'T>.op_GreaterThan (x, y)
    static member inline Above(x: 'T, y: Expression<'T>, _: Dispatch) = Expression<'T>.op_GreaterThan (x, y)
    static member inline Above(x: 'a, y: 'a, _: objnull) = x > y

    static member inline Equal(x: Expression<'T>, y: Expression<'T>, _: Dispatch) = Expression<'T>.op_Equality (x, y)
    static member inline Equal(x: Expression<'T>, y: 'T, _: Dispatch) = Expression<'T>.op_Equality (x, y)
    static member inline Equal(x: 'T, y: Expression<'T>, _: Dispatch) = Expression<'T>.op_Equality (x, y)
    static member inline Equal(x: 'a, y: 'a, _: objnull) = x = y

    static member inline WidenBy(x: ^a, by: ^D) : ^r = ((^D or ^a): (static member Widen: ^a * ^D -> ^r) (x, by))
    static member inline PowerBy(x: ^a, y: ^b, by: ^D) : ^r = ((^D or ^a or ^b): (static member Power: ^a * ^b * ^D -> ^r) (x, y, by))
    static member inline AtMostBy(x: ^a, y: ^b, by: ^D) : ^r = ((^D or ^a or ^b): (static member AtMost: ^a * ^b * ^D -> ^r) (x, y, by))
    static member inline AtLeastBy(x: ^a, y: ^b, by: ^D) : ^r = ((^D or ^a or ^b): (static member AtLeast: ^a * ^b * ^D -> ^r) (x, y, by))
    static member inline BelowBy(x: ^a, y: ^b, by: ^D) : ^r = ((^D or ^a or ^b): (static member Below: ^a * ^b * ^D -> ^r) (x, y, by))
    static member inline AboveBy(x: ^a, y: ^b, by: ^D) : ^r = ((^D or ^a or ^b): (static member Above: ^a * ^b * ^D -> ^r) (x, y, by))
    static member inline EqualBy(x: ^a, y: ^b, by: ^D) : ^r = ((^D or ^a or ^b): (static member Equal: ^a * ^b * ^D -> ^r) (x, y, by))
