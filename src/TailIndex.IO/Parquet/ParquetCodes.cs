namespace TailIndex.IO;

// The numbers in these enumerations are those of the format's definition, parquet.thrift.

internal enum ParquetType
{
    Boolean,
    Int32,
    Int64,
    Int96,
    Float,
    Double,
    Bytes,
    FixedBytes,
}

internal enum ParquetEncoding
{
    Plain = 0,
    PlainDictionary = 2,
    RunLength = 3,
    BitPacked = 4,
    Delta = 5,
    DeltaLengths = 6,
    DeltaPrefixes = 7,
    Dictionary = 8,
    ByteStreamSplit = 9,
}

internal enum ParquetCodec
{
    None,
    Snappy,
    Gzip,
    Lzo,
    Brotli,
    Lz4Hadoop,
    Zstd,
    Lz4,
}

internal enum ParquetPage
{
    Data,
    Index,
    Dictionary,
    DataV2,
}
