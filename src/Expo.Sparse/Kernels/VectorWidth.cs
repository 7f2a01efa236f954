namespace Expo.Sparse.Kernels;

/// <summary>The vectors that the kernels use. Any width runs on any processor, if only in software.</summary>
internal enum VectorWidth
{
    Widest,
    Scalar,
    Bits128,
    Bits256,
    Bits512,
}
