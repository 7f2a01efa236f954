namespace Expo;

/// <summary>What the user can supply of the derivatives.</summary>
internal enum Supply
{
    Hessian,
    Gradients,
    Values,
    Products,
}
