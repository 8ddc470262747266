using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace TailIndex.IO;

/// <summary>
/// An .xlsx or .xls workbook. One of its sheets is spelt as text, so that its titles, dates and totals are treated
/// just as a text table's are.
/// </summary>
internal sealed class Workbook(Stream stream, bool isZip, IProgress<double>? progress) : ITableFile
{
    /// <summary>The rows of each sheet that are searched for the requested names.</summary>
    public const int HeadRows = 200;

    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static bool IsZip(ReadOnlySpan<byte> head) => head is [(byte)'P', (byte)'K', 3, 4, ..];

    public static bool IsCompound(ReadOnlySpan<byte> head) => head is [0xD0, 0xCF, 0x11, 0xE0, ..];

    public void ReadInto(TableBuilder table, InputFile file) => BinaryFormat.Guard(file.Name, "Excel", () =>
    {
        int lostDays = isZip ? XlsxArchive.Inspect(stream) : 0;
        using IExcelDataReader reader = Open();
        int chosen = Choose(Survey(reader, table.Requests(file), table.Options.Sheet), table, file);
        reader.Reset();
        for (int i = 0; i < chosen; i++) reader.NextResult();
        if (!Fits(reader))
        {
            throw new NotSupportedException($"sheet {Wording.Quote(reader.Name)} spans {reader.RowCount:N0} rows by " +
                $"{reader.FieldCount:N0} columns, and the limit is {Limits.SheetCells:N0} cells");
        }
        var merged = new MergedLabels(reader.MergeCells ?? [], table.Response(file));
        using var text = new SheetText(reader, lostDays, merged, progress);
        InputFile sheet = file with { Name = $"{file.Name} (sheet {Wording.Quote(reader.Name)})" };
        new TextTable(text, () => text.ShareRead) { Separator = SheetText.Separator }.ReadInto(table, sheet);
    });

    private IExcelDataReader Open()
    {
        stream.Position = 0;
        try
        {
            return ExcelReaderFactory.CreateReader(new BufferedStream(stream), new() { LeaveOpen = true });
        }
        catch (InvalidPasswordException e)
        {
            throw new NotSupportedException("it is protected by a password. Save it without one", e);
        }
    }

    private static bool Fits(IExcelDataReader sheet) => (long)sheet.RowCount * sheet.FieldCount <= Limits.SheetCells;

    /// <summary>Lists the sheets, up to the one that is asked for by name.</summary>
    private static List<Sheet> Survey(IExcelDataReader reader, ColumnRequests requests, string? wanted)
    {
        List<Sheet> sheets = [];
        do
        {
            bool hasNames = false;
            for (int row = 0; wanted is null && !hasNames && row < HeadRows && reader.Read(); row++)
            {
                string[] cells =
                    [.. Enumerable.Range(0, reader.FieldCount).Select(i => $"{reader.GetValue(i)}".Trim())];
                hasNames = !requests.ByNumber && requests.CountFoundIn(cells) == requests.Count;
            }
            sheets.Add(
                new(reader.Name, reader is { RowCount: > 0, FieldCount: > 0, VisibleState: "visible" }, hasNames));
        }
        while (reader.Name != wanted && reader.NextResult());
        return sheets;
    }

    /// <summary>The sheet that was asked for, or else the first with the requested columns.</summary>
    private static int Choose(List<Sheet> sheets, TableBuilder table, InputFile file)
    {
        if (table.Options.Sheet is { } wanted)
        {
            int at =
                sheets.FindIndex(sheet => sheet.Name.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase));
            if (at < 0 && int.TryParse(wanted, out int number) && number <= sheets.Count) at = number - 1;
            return at >= 0 ? at : throw new InputException($"{file.Name} has no sheet {Wording.Quote(wanted)}. " +
                $"Its sheets are {Wording.List([.. sheets.Select(sheet => sheet.Name)])}.");
        }
        List<Sheet> shown = sheets.FindAll(sheet => sheet.IsShown);
        List<Sheet> fitting = shown.Exists(sheet => sheet.HasNames) ? shown.FindAll(sheet => sheet.HasNames) : shown;
        if (fitting is []) throw new InputException($"{file.Name} has no visible sheet with cells in it.");
        if (fitting.Count > 1 && !fitting[0].HasNames && !table.Requests(file).ByNumber)
        {
            throw new InputException(
                $"No sheet of {file.Name} has all the requested columns near its top. To see the " +
                $"columns of one, name it with --sheet: {Wording.List([.. shown.Select(sheet => sheet.Name)])}.");
        }
        if (shown.Count > 1)
        {
            string[] others =
                [.. (fitting.Count > 1 ? fitting : shown).Except([fitting[0]]).Select(sheet => sheet.Name)];
            table.Note(file,
                $"{(fitting.Count > 1 ? "Warning: read only" : "Read")} sheet {Wording.Quote(fitting[0].Name)} " +
                $"of {file.Name}, not {Wording.List(others)}. Choose with --sheet.");
        }
        return sheets.IndexOf(fitting[0]);
    }

    private sealed record Sheet(string Name, bool IsShown, bool HasNames);
}
