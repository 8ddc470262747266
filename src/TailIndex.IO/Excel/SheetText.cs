using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace TailIndex.IO;

/// <summary>
/// A sheet as text, a line for each row, with its numbers and dates spelt so that they allow no doubt.
/// </summary>
internal sealed class SheetText(IExcelDataReader sheet, char decimalMark, IProgress<double>? progress) : TextReader
{
    public const char Separator = '\t';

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
        for (int i = 0; i < sheet.FieldCount; i++) _line.Append(Spell(sheet.GetValue(i))).Append(Separator);
        _line.Length = Math.Max(0, _line.Length - 1);
        _line.Append('\n');
        progress?.Report(ShareRead);
        return true;
    }

    private string Spell(object? cell) => cell switch
    {
        null => "",
        bool flag => flag ? "1" : "0",
        int whole => whole.ToString(CultureInfo.InvariantCulture),
        double number => Spell(number),
        TimeSpan duration => $"{Spell(duration.TotalSeconds)} s",

        // A time of day is a fraction of the day before the spreadsheet's first, in either of its two eras.
        DateTime time when time.Year < 1900 || time.Date == new DateTime(1904, 1, 1) =>
            time.ToString("HH:mm:ss.FFF", CultureInfo.InvariantCulture),
        DateTime time => Calendar.Text((time - DateTime.UnixEpoch).TotalSeconds, CalendarKind.Gregorian),
        _ => Quoted(
            Convert.ToString(cell, CultureInfo.InvariantCulture)!.ReplaceLineEndings(" ").Replace(Separator, ' ')),
    };

    /// <summary>With a fourth decimal, 1.234 cannot be taken for thousands.</summary>
    private string Spell(double number)
    {
        string text = number.ToString(CultureInfo.InvariantCulture);
        bool unclear = NumberText.TryParse(text, out _, out Marks marks) && marks == Marks.UnclearPoint;
        return (unclear ? text + "0" : text).Replace('.', decimalMark);
    }

    private static string Quoted(string text) => text.Contains('"') ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
}
