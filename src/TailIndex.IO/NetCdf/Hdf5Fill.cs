using System.Runtime.CompilerServices;
using PureHDF.VOL.Native;

namespace TailIndex.IO;

/// <summary>
/// What PureHDF gives for the parts of a dataset that were never written. In netCDF's no-fill mode they are undefined,
/// but it reads them as zeros, which would pass for data. It has no public way to ask for anything else.
/// </summary>
internal static class Hdf5Fill
{
    private const string Message = "PureHDF.VOL.Native.FillValueMessage, PureHDF";

    /// <summary>
    /// Whether the dataset is in no-fill mode: in plain HDF5 the zeros are meant. The mode has a private type, so it is
    /// taken from the record's text.
    /// </summary>
    public static bool IsOff(NativeDataset set) =>
        MessageOf(set).ToString()!.Contains("FillTime = Never", StringComparison.Ordinal);

    /// <summary>The value is in the file's order of bytes.</summary>
    public static void Set(NativeDataset set, byte[] value) => ValueOf(MessageOf(set)) = value;

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_InternalFillValue")]
    [return: UnsafeAccessorType(Message)]
    private static extern object MessageOf(NativeDataset set);

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "<Value>k__BackingField")]
    private static extern ref byte[]? ValueOf([UnsafeAccessorType(Message)] object message);
}
