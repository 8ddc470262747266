using System.Runtime.CompilerServices;

namespace TailIndex.IO;

/// <summary>A cell in UTF-8, in a slot of fixed size that is copied whole. The last byte holds its length.</summary>
[InlineArray(Room)]
internal struct CellText
{
    public const int Room = 32;

    private byte _first;

    public int Length
    {
        readonly get => this[Room - 1];
        set => this[Room - 1] = (byte)value;
    }
}
