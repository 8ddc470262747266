using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace TailIndex.IO;

/// <summary>
/// A sheet as text, a line for each row, with its numbers and dates spelt so that they allow no doubt.
/// </summary>
/// <param name="sheet">Before its first row.</param>
/// <param name="lostDays">By which the reader's dates are early.</param>
/// <param name="merged">Fills the sheet's merged cells.</param>
/// <param name="progress">Is told the share of the rows.</param>
internal sealed class SheetText(IExcelDataReader sheet, int lostDays, MergedLabels merged, IProgress<double>? progress)
    : TextReader
{
    public const char Separator = '\t';

    /// <summary>The reader gives a time of day on the day before the first of its era.</summary>
    private static readonly DateTime DayZero = new(1899, 12, 31), DayZeroOf1904 = new(1904, 1, 1);

    /// <summary>Before this day the reader adds one, for the 29 February 1900 that spreadsheets count.</summary>
    private static readonly DateTime March1900 = new(1900, 3, 1);

    private readonly StringBuilder _line = new();
    private int _taken, _rows;

    public double ShareRead => (double)_rows / sheet.RowCount;

    public override int Peek() => _taken < _line.Length || NextLine() ? _line[_taken] : -1;

    public override int Read() => Peek() < 0 ? -1 : _line[_taken++];

    public override int Read(char[] buffer, int index, int count)
    {
        if (Peek() < 0) return 0;
        count = Math.Min(count, _line.Length - _taken);
        _line.CopyTo(_taken, buffer, index, count);
        _taken += count;
        return count;
    }

    private bool NextLine()
    {
        if (!sheet.Read()) return false;
        (_taken, _rows) = (0, _rows + 1);
        _line.Clear();
        for (int i = 0; i < sheet.FieldCount; i++) _line.Append(merged.At(_rows - 1, i, Cell(i))).Append(Separator);
        _line.Length = Math.Max(0, _line.Length - 1);
        _line.Append('\n');
        progress?.Report(ShareRead);
        return true;
    }

    private string Cell(int column) => sheet.GetValue(column) switch
    {
        null => "",
        bool flag => flag ? "1" : "0",
        int whole => whole.ToString(CultureInfo.InvariantCulture),
        double number => Spell(number),
        TimeSpan duration => Spell(duration),
        DateTime time => Spell(time, sheet.GetNumberFormatString(column) ?? ""),
        var cell => Quoted(
            Convert.ToString(cell, CultureInfo.InvariantCulture)!.ReplaceLineEndings(" ").Replace(Separator, ' ')),
    };

    private static string Spell(TimeSpan duration) => $"{Spell(duration.TotalSeconds)} s";

    /// <summary>Only the format tells a date from a time of day, and that from minutes and seconds.</summary>
    private string Spell(DateTime time, ReadOnlySpan<char> format)
    {
        bool showsDate = format.ContainsAny("dDyY");
        if (time.Date == DayZero || (time.Date == DayZeroOf1904 && !showsDate))
        {
            return showsDate || format.ContainsAny('h', 'H') || !format.ContainsAny('s', 'S')
                ? time.ToString("HH:mm:ss.FFF", CultureInfo.InvariantCulture) : Spell(time.TimeOfDay);
        }
        if (lostDays > 0) time = time.AddDays(time >= DayZero && time < March1900 ? lostDays - 1 : lostDays);
        return Calendar.Text((time - DateTime.UnixEpoch).TotalSeconds, CalendarKind.Gregorian);
    }

    private static string Spell(double number) => Wording.Number(number).Replace('.', NumberText.StoredPoint);

    private static string Quoted(string text) => text.Contains('"') ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
}
