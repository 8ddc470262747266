namespace TailIndex.Kernels.Gpu;

/// <summary>The kernels for one shape of ball. A device compiles each when it first runs it.</summary>
internal sealed record KernelSet(
    DeviceKernel Walk,
    DeviceKernel Sift,
    DeviceKernel Count,
    DeviceKernel List,
    DeviceKernel Describe,
    DeviceKernel Classify,
    DeviceKernel Fold,
    DeviceKernel Weigh,
    DeviceKernel Select)
{
    public static KernelSet For(Geometry geometry) => (int)geometry.Norm switch
    {
        0 => For<Zero>(geometry),
        1 => For<After<Zero>>(geometry),
        _ => For<After<After<Zero>>>(geometry),
    };

    private static KernelSet For<TNorm>(Geometry geometry) where TNorm : struct, INumber => geometry.Axes switch
    {
        1 => For<TNorm, After<Zero>>(geometry),
        2 => For<TNorm, After<After<Zero>>>(geometry),
        3 => For<TNorm, After<After<After<Zero>>>>(geometry),
        _ => For<TNorm, After<After<After<After<Zero>>>>>(geometry),
    };

    private static KernelSet For<TNorm, TAxes>(Geometry geometry)
        where TNorm : struct, INumber
        where TAxes : struct, INumber =>
        geometry.IsPeriodic ? Of<DeviceShape<TNorm, TAxes, After<Zero>>>() : Of<DeviceShape<TNorm, TAxes, Zero>>();

    private static KernelSet Of<TShape>() where TShape : struct, IDeviceShape => new(
        CountKernels<TShape>.Walk,
        CountKernels<TShape>.Sift,
        CountKernels<TShape>.Count,
        CandidateKernels<TShape>.List,
        CandidateKernels<TShape>.Describe,
        TileKernel<TShape>.Classify,
        ScanKernels<TShape>.Fold,
        ScanKernels<TShape>.Weigh,
        ScanKernels<TShape>.Select);
}
