namespace TailIndex.IO;

/// <summary>How much a file may hold.</summary>
internal static class Limits
{
    public const int Rows = 500_000_000;

    /// <summary>Characters in one line, or in one row whose quoted cells span lines.</summary>
    public const int LineLength = 4_000_000;

    /// <summary>
    /// Cells of a NetCDF variable. Those that were never written take no room in a file, but time to read.
    /// </summary>
    public const long Cells = 100_000_000_000;

    /// <summary>What a workbook may unpack to. Excel's million rows of 50 columns come to about 2 GB.</summary>
    public const long WorkbookBytes = 2L << 30;

    /// <summary>
    /// Real sheets unpack to 5 to 30 times their size. Only a small workbook may grow by more than this.
    /// </summary>
    public const long WorkbookGrowth = 100, SmallWorkbookBytes = 16 << 20;

    /// <summary>Rows times columns of a sheet, empty or not.</summary>
    public const long SheetCells = 200_000_000;

    /// <summary>Refuses a table that is too long, or whose columns alone would not fit in memory.</summary>
    public static void CheckRows(string file, long rows, int columns)
    {
        if (rows > Rows) throw new InputException($"{file} has more than {Wording.Count(Rows, "row")}, the limit.");
        if (Allow(rows, columns)) return;
        throw new InputException(
            $"{file} has at least {Wording.Count(rows, "row")}, too many for the memory. {MemoryAdvice}");
    }

    /// <summary>Each column exists twice for a moment: as it was read, and without the skipped rows.</summary>
    public static bool Allow(double rows, int columns) =>
        rows <= Rows && 2 * sizeof(double) * rows * columns <= AvailableBytes;

    public static string MemoryAdvice =>
        $"This process may use at most {AvailableBytes >> 20} MB: allow it more, or use fewer rows or columns.";

    private static long AvailableBytes => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
}
